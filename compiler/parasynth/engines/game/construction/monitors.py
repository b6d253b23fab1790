"""The latches that watch a formula's pieces, and the condition on them that is equivalent to the formula.

Every latch starts low. Monitors that would behave alike share their latches.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field

from parasynth_hdl.model.formula import Formula, Op, all_of, fold, names_in, postorder

from ...bdds import (
    Bdd,
    Manager,
    assign,
    conjoin,
    couple,
    declare_beside,
    disjoin,
    from_formula,
    is_empty,
    is_full,
    trust_order,
)
from .conditions import LOST, Condition, Kind, Leaf, join, negated, restricted
from .pieces import Decomposition, Group, split_disjunction
from .shaping import normal_form

# A failure that depends on more variables than this gets its latch at the top of the order.
_LOCAL_SUPPORT = 6
_WIDE_SUPPORT = 12
# Sifting takes time that is quadratic in the variables, and has little to gain on a function with so few nodes.
_NODES_PER_SIGNAL = 6


@dataclass
class Watch:
    """A formula holds on the plays that make no `fatal` move and meet all `conditions`."""

    fatal: list[Bdd] = field(default_factory=list)
    conditions: list[Condition] = field(default_factory=list)


class Monitors:
    def __init__(self, manager: Manager, decomposition: Decomposition) -> None:
        self.latches: dict[str, Bdd] = {}  # each one's next value
        self._manager = manager
        self._pasts = decomposition.pasts
        self._past_uses = Counter(name for past in self._pasts.values() for name in names_in(past.formula))
        self._readers: Counter[str] = Counter()
        self._registers: dict[Bdd, Bdd] = {}
        self._loops: dict[tuple[Bdd, Bdd, Bdd], Bdd] = {}
        self._failures: dict[Bdd, Bdd] = {}
        self._determinised: dict[Formula, Watch] = {}
        self._started = self._register(manager.true)
        trust_order(manager, _NODES_PER_SIGNAL * len(manager.vars))
        for name in self._pasts:
            self._bit(name)

    def watch(self, group: Group) -> Watch:
        watch = self._watch_universal(all_of(group.universal))
        for piece in group.general:
            general = self._watch_general(piece)
            watch.fatal += general.fatal
            watch.conditions += general.conditions
        watch.conditions += (negated(self._condition(self.watch(other))) for other in group.refuted)
        return watch

    def previous(self, signal: str) -> Bdd:
        return self._register(self._manager.var(signal))

    def _condition(self, watch: Watch) -> Condition:
        """The watch, with a latch that remembers a fatal move."""
        fatal = disjoin(self._manager, watch.fatal)
        if is_empty(fatal):
            return join(True, watch.conditions)
        # A goal that only fatal moves meet would cost the solver a colour, and a spec can have thousands of them.
        if (rest := restricted(join(True, watch.conditions), self._started & ~fatal)) == LOST:
            return LOST
        if fatal not in self._failures:
            local = len(fatal.support) <= _LOCAL_SUPPORT
            failed = self._failures[fatal] = self._new_latch(fatal if local else self._manager.true)
            self.latches[failed.var] = failed | fatal
        return join(True, [Leaf(Kind.KEPT, ~self._failures[fatal]), rest])

    def _new_latch(self, near: Bdd) -> Bdd:
        """Its variable goes beside the one in `near` that the fewest other latches are about."""
        name = f"\0latch{len(self.latches)}"
        self.latches[name] = self._manager.false
        self._readers.update(support := near.support)
        anchor = min(support, key=lambda each: (self._readers[each], -self._manager.level_of_var(each)), default=None)
        return declare_beside(self._manager, name, anchor)

    def _register(self, function: Bdd, reader: Bdd | None = None) -> Bdd:
        """The function's value one step ago, and low at first. A function of many signals goes beside its `reader`."""
        if is_empty(function):
            return function
        if function not in self._registers:
            variables = {name: self._manager.var(name) for name in function.support}
            if variables and all(variable in self._registers for variable in variables.values()):
                earlier = {name: self._registers[variable] for name, variable in variables.items()}
                return self._started & assign(function, earlier)
            wide = reader is not None and len(variables) > _WIDE_SUPPORT
            latch = self._registers[function] = self._new_latch(reader if wide else function)
            self.latches[latch.var] = function
            if len(variables) == 1:
                couple(self._manager, function.var, latch.var)
        return self._registers[function]

    def _boolean(self, formula: Formula) -> Bdd:
        return from_formula(self._manager, formula, self._bit)

    def _bit(self, name: str) -> Bdd:
        past = self._pasts.get(name)
        if past is None:
            return self._manager.var(name)
        # A latch for each signal can be shared, which pays unless the formula is their only user.
        if sum(self._past_uses[signal] == 1 for signal in names_in(past.formula)) > 1:
            return self._earlier(self._boolean(past.formula), past.steps)
        return from_formula(self._manager, past.formula, lambda bit: self._earlier(self._manager.var(bit), past.steps))

    def _earlier(self, function: Bdd, steps: int) -> Bdd:
        for _ in range(steps):
            function = self._register(function)
        return function

    def _watch_universal(self, root: Formula) -> Watch:
        """Hand each subformula the moves on which it is demanded, now and for the next step."""
        watch = Watch()
        now: dict[Formula, Bdd] = defaultdict(lambda: self._manager.false, {root: ~self._started})
        later: dict[Formula, Bdd] = defaultdict(lambda: self._manager.false)
        for node in reversed(postorder(root)):
            if node not in now and node not in later:
                continue
            if not node.temporal:
                holds = self._boolean(node)
                watch.fatal.append((now[node] | self._register(later[node], holds)) & ~holds)
            elif node.op is Op.AND:
                for arg in node.args:
                    now[arg] |= now[node]
                    later[arg] |= later[node]
            elif node.op is Op.NEXT:
                later[node.args[0]] |= now[node] | self._register(later[node])
            elif node.op is Op.OR:
                excuse, (demand,) = split_disjunction(node)
                now[demand] |= (now[node] | self._register(later[node])) & ~self._boolean(excuse)
            else:
                self._watch_loop(node, now, later[node], watch)
        return watch

    def _watch_loop(self, node: Formula, now: dict[Formula, Bdd], later: Bdd, watch: Watch) -> None:
        if node.op is Op.ALWAYS:
            now[node.args[0]] |= self._active(now[node], later, self._manager.false)
            return
        stop = self._boolean(node.args[0 if node.op is Op.RELEASE else -1])
        # A demand that is renewed on every move that does not stop it needs no memory.
        # For F, what happens on the first move makes no difference.
        relevant = self._started if node.op is Op.EVENTUALLY else self._manager.true
        renewed = node.op is not Op.RELEASE and is_full(relevant.implies(now[node] | stop))
        active = ~stop if renewed else self._active(now[node], later, stop)
        if node.op is Op.RELEASE:
            now[node.args[1]] |= active
        elif node.op is not Op.EVENTUALLY:
            now[node.args[0]] |= active & ~stop
        if node.op is Op.EVENTUALLY or node.op is Op.UNTIL:
            once = not renewed and is_empty((now[node] | later) & self._started)
            watch.conditions.append(Leaf(Kind.SETTLES, ~active) if once else Leaf(Kind.RECURS, ~active | stop))

    def _active(self, now: Bdd, later: Bdd, stop: Bdd) -> Bdd:
        """The moves on which a demand is in force that lasts up to and including the next `stop`."""
        first = ~self._started
        if is_empty(stop) and (is_full(first.implies(now | later)) or is_full(first | now)):
            return self._started | now
        key = (now, later, stop)
        if key not in self._loops:
            latch = self._new_latch((now | later) & ~stop)
            self._loops[key] = now | latch
            self.latches[latch.var] = (now | latch) & ~stop | later
        return self._loops[key]

    def _watch_general(self, piece: Formula) -> Watch:
        if piece not in self._determinised:
            opposite = self._determinised.get(normal_form(~piece))
            self._determinised[piece] = (
                self._watch_automaton(piece) if opposite is None else Watch([], [negated(self._condition(opposite))])
            )
        return self._determinised[piece]

    def _watch_automaton(self, piece: Formula) -> Watch:
        from ....logic.search.deterministic import deterministic_automaton  # noqa: PLC0415 - loads Spot

        manager = self._manager
        automaton, signals = deterministic_automaton(piece)
        near = conjoin(manager, map(manager.var, signals.values()))
        bits = [self._new_latch(near) for _ in range((automaton.states - 1).bit_length())]
        codes = [
            conjoin(manager, (bit if state >> place & 1 else ~bit for place, bit in enumerate(bits)))
            for state in range(automaton.states)
        ]
        moves = [
            (edge, codes[edge.source] & from_formula(manager, edge.label, lambda name: manager.var(signals[name])))
            for edge in automaton.transitions
        ]
        for place, bit in enumerate(bits):
            self.latches[bit.var] = disjoin(manager, (taken for edge, taken in moves if edge.target >> place & 1))

        def combine(node: Formula, args: list[Condition]) -> Condition:
            if node.op is Op.ATOM:
                marked = disjoin(manager, (taken for edge, taken in moves if node.name in edge.marks))
                return Leaf(Kind.SETTLES if automaton.weak else Kind.RECURS, marked)
            return negated(args[0]) if node.op is Op.NOT else join(node.op in (Op.AND, Op.TRUE), args)

        return Watch([~disjoin(manager, (taken for _, taken in moves))], [fold(automaton.acceptance, combine)])
