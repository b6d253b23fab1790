"""Whether any run keeps some LTL formulas, decided within an amount of work that no clock affects.

The tableau is that of Clarke, Grumberg and Hamaguchi, "Another look at LTL model checking" (1994). The BDDs are
never reordered, so their sizes, which measure the work, are the same on every machine. Only warnings rest on this.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from dd import cudd

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import TRUE, Formula, Op, conjuncts, postorder

Bdd: TypeAlias = Any

_MOST_VARIABLES = 600
_LARGEST_BDD = 20_000
_WATCHED_NODES = 2_000
_CLUSTER_NODES = 300
_CALL_COST = 30  # of one operation, in BDD nodes


class OutOfWork(Exception):
    pass


class Work:
    """An allowance, in BDD nodes. What it spends also counts against the one that it is a part of."""

    def __init__(self, amount: int, whole: Work | None = None) -> None:
        self._left, self._whole = amount, whole

    def spend(self, amount: int) -> None:
        if amount > self._left:
            raise OutOfWork
        if self._whole is not None:
            self._whole.spend(amount)
        self._left -= amount


class Runs:
    """The runs of a circuit that keep the facts. Bits that the circuit lacks are free.

    Formulas are ground, and have only the operators of LTL. Every method may raise OutOfWork.
    """

    def __init__(self, facts: Iterable[Formula], work: Work, circuit: Aig | None = None) -> None:
        self._work = work
        self._bdd = cudd.BDD(memory_estimate=1 << 27, initial_cache_size=1 << 12)
        self._bdd.configure(reordering=False)
        self._true, self._false = self._bdd.true, self._bdd.false
        circuit = circuit or Aig()
        self._bits = circuit.inputs | circuit.probes | circuit.outputs
        self._gates = {literal: operands for operands, literal in circuit.gates.items()}
        self._latches = {f"l{latch.literal}": latch for latch in circuit.latches}
        self._literals = {LOW: self._false}
        self._meanings: dict[Formula, Bdd] = {}
        self._rules: dict[str, Bdd] = {}  # how a variable ties a cycle to the next, whose variables end in '
        self._fair: dict[str, Bdd] = {}  # what must hold again and again for a variable to tell the truth
        self._facts = [part for fact in facts for part in conjuncts(fact)]
        self._lasting: Bdd | None = None

    def allow(self, formula: Formula = TRUE) -> bool:
        """Whether one of the runs has the formula."""
        start = self._meaning(formula)
        if start == self._false:
            return False
        start, cone, endless = self._solve(start)
        resets = [(self._bdd.var(name), self._latches[name].reset) for name in cone if name in self._latches]
        at_reset = (each if reset else ~each for each, reset in resets if reset is not None)
        return bool(self._all([start, *at_reset, endless]) != self._false)

    def name_states_without(self, formula: Formula, bit: Formula) -> None:
        """From now on `bit` is high in the states of the circuit from which no run has the formula."""
        start, cone, endless = self._solve(self._meaning(formula))
        chosen = [name for name in cone if name not in self._latches]
        self._meanings[bit] = ~self._paid(cudd.and_exists(start, endless, chosen))

    def _solve(self, start: Bdd) -> tuple[Bdd, list[str], Bdd]:
        """The first cycles that fit, the variables that matter, and the cycles from which a run goes on."""
        start = self._all([start, *(self._meaning(each) for each in self._facts if each.op is not Op.ALWAYS)])
        always = [self._meaning(each.args[0]) for each in self._facts if each.op is Op.ALWAYS]
        if self._lasting is None:
            self._lasting = self._endless(self._all(always), self._cone(always))
        cone = self._cone([*always, start])
        return start, cone, self._endless(self._lasting, cone)

    def _endless(self, within: Bdd, cone: Sequence[str]) -> Bdd:
        """Emerson and Lei's fixpoint."""
        steps = self._schedule([self._rules[name] for name in cone if name in self._rules])
        conditions = [self._fair[name] for name in cone if name in self._fair] or [self._true]
        settled = turn = 0
        while settled < len(conditions) and within != self._false:
            reaching = self._paid(within & conditions[turn % len(conditions)])
            while reaching != within:
                if reaching == (reaching := self._paid(reaching | within & self._before(reaching, steps))):
                    break
            remaining = self._paid(within & self._before(reaching, steps))
            within, turn, settled = remaining, turn + 1, settled + 1 if remaining == within else 0
        return within

    def _schedule(self, rules: Sequence[Bdd]) -> list[tuple[Bdd, list[str]]]:
        """Clusters of rules, each with the variables of the next cycle that no later one reads."""
        clusters: list[Bdd] = []
        for rule in rules:
            if clusters and len(clusters[-1]) + len(rule) < _CLUSTER_NODES:
                rule = self._paid(clusters.pop() & rule)
            clusters.append(rule)
        clusters.insert(0, self._true)
        reads = [{name for name in self._bdd.vars if name[-1] == "'"}, *(each.support for each in clusters[1:])]
        readers = Counter(name for names in reads for name in names)
        steps = []
        for cluster, names in zip(clusters, reads, strict=True):
            readers.subtract(names)
            steps.append((cluster, [name for name in names if name[-1] == "'" and not readers[name]]))
        return steps

    def _before(self, cycles: Bdd, steps: Sequence[tuple[Bdd, list[str]]]) -> Bdd:
        cycles = self._primed(cycles)
        for cluster, finished in steps:
            self._work.spend(len(self._bdd.vars))
            cycles = self._paid(self._product(cycles, cluster, finished))
        return cycles

    def _product(self, cycles: Bdd, cluster: Bdd, hidden: Sequence[str]) -> Bdd:
        """One operation can grow exponentially and cannot be stopped, so a large one goes a variable at a time."""
        if len(cycles) < _WATCHED_NODES or cluster == self._true:
            return cudd.and_exists(cycles, cluster, hidden)
        cycles &= cluster
        for name in hidden:
            if len(cycles) > _LARGEST_BDD:
                raise OutOfWork
            cycles = self._bdd.exist([name], cycles)
        return cycles

    def _cone(self, functions: Iterable[Bdd]) -> list[str]:
        found: set[str] = set()
        pending = list(functions)
        while pending:
            for name in sorted({each.rstrip("'") for each in pending.pop().support} - found):
                found.add(name)
                if name in self._latches and name not in self._rules:
                    value = self._literal(self._latches[name].next)
                    self._rules[name] = self._paid(self._bdd.var(name + "'").equiv(value))
                pending += [each[name] for each in (self._rules, self._fair) if name in each]
        return sorted(found, key=self._bdd.level_of_var)

    def _meaning(self, root: Formula) -> Bdd:
        meanings = self._meanings
        for node in postorder(root) if root not in meanings else ():
            if node not in meanings:
                meanings[node] = self._paid(self._combined(node, [meanings[arg] for arg in node.args]))
        return meanings[root]

    def _combined(self, node: Formula, args: list[Bdd]) -> Bdd:
        match node.op:
            case Op.TRUE | Op.FALSE:
                return self._true if node is TRUE else self._false
            case Op.ATOM:
                return self._literal(self._bits[node.name]) if node.name in self._bits else self._variable()
            case Op.NOT:
                return ~args[0]
            case Op.AND:
                return self._all(args)
            case Op.OR:
                return ~self._all(~each for each in args)
            case Op.IMPLIES:
                return ~args[0] | args[1]
            case Op.IFF | Op.XOR:
                return args[0].equiv(args[1] if node.op is Op.IFF else ~args[1])
            case Op.NEXT:
                later = self._variable()
                self._rules[later.var] = later.equiv(self._primed(args[0]))
                return later
            case Op.EVENTUALLY:
                return self._until(self._true, args[0])
            case Op.ALWAYS:
                return ~self._until(self._true, ~args[0])
            case Op.UNTIL:
                return self._until(args[0], args[1])
            case Op.RELEASE:
                return ~self._until(~args[0], ~args[1])
            case Op.WEAK_UNTIL:
                return ~self._until(~args[1], ~args[0] & ~args[1])
        raise ValueError(f"{node.op.value} is no LTL operator")

    def _until(self, waiting: Bdd, goal: Bdd) -> Bdd:
        if goal in (self._true, self._false):
            return goal
        later = self._variable()
        now = self._paid(goal | waiting & later)
        self._rules[later.var], self._fair[later.var] = later.equiv(self._primed(now)), goal | ~now
        return now

    def _literal(self, wanted: int) -> Bdd:
        known, pending = self._literals, [wanted & ~1]
        while pending:
            plain = pending.pop()
            operands = self._gates.get(plain, ())
            if plain in known:
                continue
            if waiting := [each & ~1 for each in operands if each & ~1 not in known]:
                pending += [plain, *waiting]
            elif operands:
                known[plain] = self._all(~known[each ^ 1] if each & 1 else known[each] for each in operands)
            else:
                known[plain] = self._variable(f"l{plain}")
        return ~known[wanted ^ 1] if wanted & 1 else known[wanted]

    def _variable(self, name: str = "") -> Bdd:
        count = len(self._bdd.vars) // 2
        if count >= _MOST_VARIABLES:
            raise OutOfWork
        name = name or f"v{count}"
        self._bdd.declare(name, name + "'")
        return self._bdd.var(name)

    def _primed(self, function: Bdd) -> Bdd:
        renaming = {name: name + "'" for name in function.support}
        return self._bdd.let(renaming, function) if renaming else function

    def _all(self, functions: Iterable[Bdd]) -> Bdd:
        result = self._true
        for function in functions:
            result = self._paid(result & function)
        return result

    def _paid(self, function: Bdd) -> Bdd:
        size = len(function)
        if size > _LARGEST_BDD:
            raise OutOfWork
        self._work.spend(size + _CALL_COST)
        return function
