"""A safety formula as a circuit, with no guesses, that raises an alarm in the cycle that breaks it.

It looks for the negation. A long wait delays the start of that search, and the rest is left to an automaton.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import SHORT_COUNT, WINDOWS, Formula, Op, all_of, any_of, moved, names_in, postorder

from ..circuit.cone import extensible
from ..temporal.counting import Counter, has_lasted
from ..temporal.delays import Delays
from ..temporal.fragments import is_boolean, normal_form, waiting_long
from .edge_logic import Conditions
from .subsets import Subsets
from .subsets import TooManyStates as TooManyStates


def alarm(aig: Aig, bits: Mapping[str, int], formula: Formula, first_cycle: int) -> int:
    """Raises TooManyStates, and then adds nothing."""
    forever = formula.op is Op.ALWAYS
    negation = normal_form(~(formula.args[0] if forever else formula))
    start = HIGH if forever else first_cycle
    if waiting_long(postorder(negation)):  # it is built in several parts, so first on a copy
        _Watch(extensible(aig), bits, first_cycle).seen(negation, start)
    return _Watch(aig, bits, first_cycle).seen(negation, start)


class _Watch:
    def __init__(self, aig: Aig, bits: Mapping[str, int], first_cycle: int) -> None:
        self._aig, self._bits = aig, bits
        self._delays = Delays(aig, first_cycle, lambda: aig.add_latch(""))
        self._lines: dict[tuple[int, int], int] = {}
        self._starts: dict[Formula, list[int]] = defaultdict(list)
        self._found: list[int] = []

    def seen(self, root: Formula, start: int) -> int:
        """High where the cycles since one of `start` prove the formula."""
        self._starts[root].append(start)
        while self._starts:
            nodes = postorder(*self._starts)
            waiting = waiting_long(nodes)
            for node in (node for node in reversed(nodes) if node in self._starts):
                start = self._aig.any_of(self._starts.pop(node))
                if node not in waiting or not self._passed_on(node, start):
                    self._found.append(Subsets(node).add_to(self._aig, self._bits, start))
        return self._aig.any_of(self._found)

    def _passed_on(self, node: Formula, start: int) -> bool:
        """Whether the search for its operands could take its place."""
        aig, body = self._aig, node.args[-1]
        if node.op is Op.OR:
            for arg in (any_of(filter(is_boolean, node.args)), *(arg for arg in node.args if arg.temporal)):
                self._starts[arg].append(start)
        elif node.op is Op.AND:
            return self._conjunction(node, start)
        elif node.op is Op.NEXT:
            self._starts[body].append(self._later(start, 1, node))
        elif node.op in WINDOWS and (wait := node.data.low.constant):
            self._starts[moved(node, -wait)].append(self._later(start, wait, node))
        elif node.op is Op.EVENTUALLY and start == HIGH:
            self._starts[body].append(HIGH)
        elif node.op is Op.EVENTUALLY or (node.op is Op.UNTIL and is_boolean(node.args[0])):
            latch = aig.add_latch("")
            active = aig.or_(start, latch.literal)
            latch.next = active if node.op is Op.EVENTUALLY else aig.and_(active, self._now(node.args[0]))
            self._starts[body].append(active)
        else:
            return False
        return True

    def _conjunction(self, node: Formula, start: int) -> bool:
        now, rest = all_of(filter(is_boolean, node.args)), [arg for arg in node.args if arg.temporal]
        start = self._delays.like(start, self._aig.and_(start, self._now(now)))
        if len(rest) == 1:
            self._starts[rest[0]].append(start)
            return True
        if any(arg.op not in WINDOWS for arg in rest):
            return False
        first, *others = sorted(rest, key=lambda arg: arg.data.low.constant)
        due = others[0].data.low.constant
        if due <= SHORT_COUNT or (first.data.low.constant < due and not is_boolean(first.args[0])):
            return False
        if first.data.low.constant == due:
            self._starts[all_of(moved(arg, -due) for arg in rest)].append(self._later(start, due, first))
            return True
        return self._timeout(first, others, now, start)

    def _timeout(self, quiet: Formula, others: list[Formula], now: Formula, start: int) -> bool:
        """In `G[a:b] p & X[k] f`, many waits overlap, but one counter knows for how long `p` has held."""
        aig, (low, high) = self._aig, (end.constant for end in quiet.data)
        due = min(high, others[0].data.low.constant)
        if quiet.op is Op.WITHIN:
            return False
        held = self._now(quiet.args[0])
        if low == 1 and _is_never(now & quiet.args[0]):  # a start ends every earlier wait
            armed, counter = aig.add_latch(""), Counter(aig, due - 1)
            running = aig.all_of([armed.literal, held, counter.at_top ^ 1])
            armed.next = aig.or_(start, running)
            counter.advance(running)
            start = aig.all_of([armed.literal, held, counter.at_top])
        else:
            begun = HIGH if (start, low) == (HIGH, 0) else self._later(start, due, quiet)
            start = aig.all_of([begun, held, has_lasted(aig, held, due - low)])
        left = [moved(quiet, -due, earliest=0)] if high > due else []
        self._starts[all_of([*left, *(moved(arg, -due) for arg in others)])].append(start)
        return True

    def _later(self, start: int, cycles: int, user: Formula) -> int:
        if cycles > MAX_SHIFT and start != HIGH and start not in self._delays.single:
            raise TooManyStates
        if cycles > SHORT_COUNT and (start ^ 1, cycles) in self._lines:
            return self._aig.and_(self._lines[start ^ 1, cycles] ^ 1, self._delays.later(HIGH, cycles, user))
        if (start, cycles) not in self._lines:
            self._lines[start, cycles] = self._delays.later(start, cycles, user)
        return self._lines[start, cycles]

    def _now(self, condition: Formula) -> int:
        return self._aig.encode(condition, self._bits)


def _is_never(condition: Formula) -> bool:
    conditions = Conditions(names_in(condition))
    return conditions.encode(condition, conditions.inputs) == LOW
