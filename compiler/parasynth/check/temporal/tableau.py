"""An LTL formula as a circuit that guesses why the formula holds on a path.

Each temporal subformula has a latch, high while it is still owed, and fresh inputs choose between
disjuncts. A path has the formula exactly if some choices keep `valid` high and make each `fair` literal
high infinitely often. After Claessen, Een and Sterin, "A circuit approach to LTL model checking" (2013).

A long bound has a counter. Of two overlapping windows one implies the other, so one counter is enough. The wait
before a window is different: it has a counter only where it is demanded once, and otherwise a shift register.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.formula import COUNTED, WINDOWS, Formula, Op, any_of, postorder

from ..circuit.cone import fresh_input
from .counting import Counter, equals, has_lasted
from .delays import Delays
from .fragments import is_boolean, normal_form, waiting_long, waits_long
from .lookahead import Lookahead

_MOST_COPIES = 8  # of a subformula, one for each single demand


@dataclass(frozen=True)
class Tableau:
    """All its latches reset to 0, and it starts in the first cycle."""

    valid: tuple[int, ...]
    fair: tuple[int, ...]  # functions of latches alone
    done: int  # of latches alone: nothing more is owed, so the cycles so far prove the formula


def add_tableau(aig: Aig, bits: Mapping[str, int], formula: Formula, prompt: bool = True) -> Tableau:
    """Unless `prompt`, a choice that cannot be kept may lower `valid` some cycles late, which saves guesses."""
    return _Builder(aig, bits).build(normal_form(formula), prompt)


class _Builder:
    def __init__(self, aig: Aig, bits: Mapping[str, int]) -> None:
        self._aig = aig
        self._bits = bits
        self._demands: dict[Formula, list[int]] = defaultdict(list)
        self._valid: list[int] = []
        self._fair: list[int] = []
        self._owed: list[int] = []
        begun = aig.add_latch("")
        begun.next = HIGH
        self._start = begun.literal ^ 1
        delays = Delays(aig, self._start, self._debt)
        self._single, self._like, self._later = delays.single, delays.like, delays.later

    def build(self, root: Formula, prompt: bool) -> Tableau:
        self._demands[root].append(self._start)
        nodes = postorder(root)
        waiting, lookahead = waiting_long(nodes), Lookahead(self._aig, self._bits, () if prompt else nodes)
        for node in reversed(nodes):
            demands = self._demands.pop(node, [])
            apart = node in waiting and len(demands) <= _MOST_COPIES and self._single.issuperset(demands)
            for demand in demands if apart or not demands else [self._aig.any_of(demands)]:
                if cycles := lookahead.cycles(node):
                    self._valid.append(
                        self._aig.or_(self._later(demand, cycles, node) ^ 1, lookahead.held(node, cycles))
                    )
                else:
                    self._meet(node, demand)
        done = self._aig.any_of([self._start, *self._owed]) ^ 1
        return Tableau(tuple(each for each in self._valid if each != HIGH), tuple(self._fair), done)

    def _meet(self, node: Formula, demand: int) -> None:
        """Make `node` hold in the cycles in which `demand` is high."""
        if is_boolean(node):
            self._require(node, demand)
        elif node.op is Op.AND:
            for arg in node.args:
                self._require(arg, demand)
        elif node.op is Op.OR:
            self._choose(node.args, demand)
        elif node.op is Op.NEXT:
            self._require(node.args[0], self._later(demand, 1, node))
        elif node.op in WINDOWS:
            self._open_window(node, self._later(demand, node.data.low.constant, node))
        elif node.op in COUNTED:
            self._count_events(node, demand)
        elif node.op is Op.ALWAYS and demand in (self._start, HIGH):
            self._owed.append(HIGH)
            self._require(node.args[0], HIGH)
        elif node.op in (Op.AUTOMATON, Op.NOT):
            self._run_automaton(node, demand)
        else:
            self._carry(node, demand)

    def _require(self, node: Formula, demand: int) -> None:
        if is_boolean(node):
            self._valid.append(self._aig.or_(demand ^ 1, self._aig.encode(node, self._bits)))
        else:
            self._demands[node].append(demand)

    def _debt(self) -> Latch:
        latch = self._aig.add_latch("")
        self._owed.append(latch.literal)
        return latch

    def _attempt(self, node: Formula, demand: int) -> int:
        """The cycles of `demand` in which `node` is taken to hold. A Boolean one needs no guess."""
        now = [arg for arg in (node.args if node.op is Op.AND and node.temporal else (node,)) if is_boolean(arg)]
        taken = self._aig.all_of([demand, *(self._aig.encode(arg, self._bits) for arg in now)])
        if not is_boolean(node):
            taken = self._aig.and_(taken, fresh_input(self._aig))
            self._demands[node].append(taken)
        return self._like(demand, taken)

    def _choose(self, options: Sequence[Formula], demand: int) -> None:
        *guessed, last = (option for option in options if not is_boolean(option))
        demand = self._unless(any_of(filter(is_boolean, options)), demand)
        if len(guessed) == 1 and demand not in self._single:
            for excuse, late in ((guessed[0], last), (last, guessed[0])):
                if _ends_before(excuse, late):
                    return self._time_out(excuse, late, demand)
        for option in guessed:
            demand = self._unless(option, demand)
        return self._require(last, demand)

    def _unless(self, option: Formula, demand: int) -> int:
        return self._like(demand, self._aig.and_(demand, self._attempt(option, demand) ^ 1))

    def _time_out(self, excuse: Formula, late: Formula, demand: int) -> None:
        """`F[a:b] p | X[k] f` needs no guess: when `f` is due, it is known whether `p` came."""
        aig, (low, high), due = self._aig, (end.constant for end in excuse.data), late.data.low.constant
        absent = aig.encode(excuse.args[0], self._bits) ^ 1
        missed = aig.and_(absent, has_lasted(aig, absent, high - low))
        for _ in range(due - high):
            latch = aig.add_latch("")
            latch.next, missed = missed, latch.literal
        # A window that starts at once cannot have passed before its time.
        self._open_window(
            late, aig.and_(missed, HIGH if (demand, low) == (HIGH, 0) else self._later(demand, due, late))
        )

    def _open_window(self, node: Formula, demand: int) -> None:
        """`demand` is high in the first cycle of the window."""
        aig, body, length = self._aig, node.args[0], node.data.high.constant - node.data.low.constant
        if length == 0:
            return self._require(body, demand)
        latch = self._debt()
        active = aig.or_(demand, latch.literal)
        if node.op is Op.THROUGHOUT:  # the latest window counts
            counter = Counter(aig, length, restart=demand)
            self._require(body, active)
            latch.next = aig.and_(active, counter.at_top ^ 1)
        else:  # the earliest window counts
            counter = Counter(aig, length)
            latch.next = aig.and_(active, self._like(demand, self._attempt(body, active)) ^ 1)
            self._valid.append(aig.and_(latch.next, counter.at_top) ^ 1)
        return counter.advance(latch.next)

    def _count_events(self, node: Formula, demand: int) -> None:
        aig, (first, second), latch = self._aig, node.args, self._debt()
        active = aig.or_(demand, latch.literal)
        seen = self._attempt(second, active)
        unseen = aig.and_(active, seen ^ 1)
        if node.op is Op.COUNTED_WAIT:
            counter = Counter(aig, node.data.high.constant - 1, restart=demand)
            self._require(first, unseen)
            latch.next = aig.and_(active, aig.and_(seen, counter.at_top) ^ 1)
            counter.advance(latch.next, seen)
        else:
            counter = Counter(aig, node.data.high.constant - 1)
            latch.next = aig.and_(active, self._like(demand, self._attempt(first, seen)) ^ 1)
            counter.advance(latch.next, unseen)
            self._valid.append(aig.and_(unseen, counter.at_top) ^ 1)
            self._fair.append(latch.literal ^ 1)

    def _carry(self, node: Formula, demand: int) -> None:
        """`F`, `G`, `U`, `W` and `R`, which stay owed until something ends them."""
        latch = self._debt()
        active = self._aig.or_(demand, latch.literal)
        first, last = node.args[0], node.args[-1]
        if node.op in (Op.ALWAYS, Op.RELEASE):
            self._require(last, active)
            ended = self._attempt(first, active) if node.op is Op.RELEASE else LOW
        else:
            ended = self._attempt(last, active)
        self._like(demand, ended)
        latch.next = self._aig.and_(active, ended ^ 1)
        if node.op in (Op.UNTIL, Op.WEAK_UNTIL):
            self._require(first, latch.next)
        if node.op in (Op.UNTIL, Op.EVENTUALLY):
            self._fair.append(latch.literal ^ 1)

    def _run_automaton(self, node: Formula, demand: int) -> None:
        """Guess one run. An automaton stands under Boolean operators only, so it starts once. Code 0 is "off"."""
        from ...logic.proof.monitor_automata import buchi_table  # noqa: PLC0415 - loads Spot

        aig, table = self._aig, buchi_table(node)
        latches = [self._debt() for _ in range(len(table.edges).bit_length())]
        for latch in latches:
            latch.next = fresh_input(aig)
        codes = range(len(table.edges) + 1)
        off, *here = (equals(aig, [latch.literal for latch in latches], code) for code in codes)
        stays_off, *there = (equals(aig, [latch.next for latch in latches], code) for code in codes)
        self._fair.append(aig.any_of([off, *(here[state] for state in table.accepting)]))
        here[0] = aig.or_(here[0], demand)
        moves = [
            aig.all_of([here[state], aig.encode(condition, self._bits), there[target]])
            for state, edges in enumerate(table.edges)
            for condition, target in edges
        ]
        self._valid.append(aig.any_of([aig.all_of([off, demand ^ 1, stays_off]), *moves]))


def _ends_before(excuse: Formula, late: Formula) -> bool:
    if excuse.op is not Op.WITHIN or not is_boolean(excuse.args[0]) or not waits_long(late):
        return False
    return bool(0 <= late.data.low.constant - excuse.data.high.constant <= MAX_SHIFT)
