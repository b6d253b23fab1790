"""The truth of a formula on one trace, straight from the definitions. It vets every counterexample."""

from __future__ import annotations

import bisect
import functools
import operator
from collections.abc import Callable

from parasynth_hdl.model.formula import COUNTED, WINDOWS, Formula, Op, fold
from parasynth_hdl.model.trace import Trace

from .fragments import normal_form


def shows(trace: Trace, formula: Formula) -> bool:
    """For a lasso: it has the formula. For a finite trace: its cycles prove the formula, whatever follows."""
    return bool(_Positions(trace).where(normal_form(formula)) & 1)


def first_violation(trace: Trace, formula: Formula) -> int | None:
    """The first cycle after which the formula is false whatever follows."""
    negation = normal_form(~formula)

    def is_broken(cycle: int) -> bool:
        return bool(_Positions(Trace(trace.cycles[: cycle + 1])).where(negation) & 1)

    last = len(trace.cycles) - 1
    return bisect.bisect_left(range(last), True, key=is_broken) if is_broken(last) else None


class _Positions:
    """Sets of cycles are integers, with bit `k` for cycle `k`. Nothing holds past the end of a finite trace."""

    def __init__(self, trace: Trace) -> None:
        self._trace = trace
        self._all = (1 << len(trace.cycles)) - 1

    def where(self, formula: Formula) -> int:
        # On a finite trace `!` is exact only above Boolean formulas, so an automaton is negated by translation.
        def combine(node: Formula, args: list[int]) -> int:
            if Op.AUTOMATON in (node.op, node.args[0].op if node.op is Op.NOT else None):
                return self._accepted(node)
            if node.op is Op.NEXT:
                return self._before(args[0])
            if node.op in COUNTED:
                return self._window(node, args[0]) if node.op in WINDOWS else self._counted_wait(node, *args)
            return self._fixpoint(node.op, args) if node.op in _UNROLLED else self._boolean(node, args)

        return fold(formula, combine)

    def _boolean(self, node: Formula, args: list[int]) -> int:
        match node.op:
            case Op.ATOM:
                name = node.name
                return sum(1 << k for k, cycle in enumerate(self._trace.cycles) if cycle[name])
            case Op.AND | Op.TRUE:
                return functools.reduce(operator.and_, args, self._all)
            case Op.OR | Op.FALSE:
                return functools.reduce(operator.or_, args, 0)
            case Op.NOT:
                return self._all ^ args[0]
            case Op.IMPLIES:
                return self._all ^ args[0] | args[1]
            case Op.XOR | Op.IFF:
                return args[0] ^ args[1] ^ (self._all if node.op is Op.IFF else 0)
        raise ValueError(f"{node.op.value} is no LTL operator")

    def _before(self, cycles: int) -> int:
        loop = self._trace.loop
        return cycles >> 1 | (0 if loop is None else (cycles >> loop & 1) << len(self._trace.cycles) - 1)

    def _earlier(self, cycles: int, steps: int) -> int:
        """`_before`, taken `steps` times."""
        loop, length = self._trace.loop, len(self._trace.cycles)
        if loop is None:
            return cycles >> min(steps, length)
        if steps > length:
            steps = length + (steps - length) % (length - loop)
        known = length
        while known < length + steps:
            cycles |= cycles >> loop << known
            known += known - loop
        return cycles >> steps & self._all

    def _window(self, node: Formula, cycles: int) -> int:
        low, high = (end.constant for end in node.data)
        join = operator.or_ if node.op is Op.WITHIN else operator.and_
        covered = 0
        while covered < high - low:
            steps = min(covered + 1, high - low - covered)
            cycles, covered = join(cycles, self._earlier(cycles, steps)), covered + steps
        return self._earlier(cycles, low)

    def _counted_wait(self, node: Formula, first: int, second: int) -> int:
        rest = None
        for _ in range(node.data.high.constant):
            event = second
            if node.op is Op.COUNTED_WAIT:
                event &= self._all if rest is None else self._before(rest)
                longer = self._fixpoint(Op.WEAK_UNTIL, [first, event])
            else:
                event |= 0 if rest is None else self._before(rest)
                longer = self._fixpoint(Op.UNTIL, [event, first & event])
            if longer == rest:
                break
            rest = longer
        return rest or 0

    def _fixpoint(self, op: Op, args: list[int]) -> int:
        greatest, unrolled = _UNROLLED[op]
        cycles = self._all if greatest else 0
        while cycles != (cycles := unrolled(args[0], args[-1], self._before(cycles))):
            pass
        return cycles

    def _accepted(self, node: Formula) -> int:
        from ...logic.proof.monitor_automata import buchi_table  # noqa: PLC0415 - loads Spot

        table = buchi_table(node)
        edges = [[(self.where(condition), target) for condition, target in each] for each in table.edges]
        live = [self._all] * len(edges)
        while True:
            reaching = [0] * len(edges)
            while True:
                goal = [each | (live[q] if q in table.accepting else 0) for q, each in enumerate(reaching)]
                wider = [
                    functools.reduce(operator.or_, (cycles & self._before(goal[q]) for cycles, q in each), 0)
                    for each in edges
                ]
                if wider == reaching:
                    break
                reaching = wider
            if reaching == live:
                return live[0]
            live = reaching


# For each operator: whether it is a greatest fixpoint, and its value from its operands and its next value.
_UNROLLED: dict[Op, tuple[bool, Callable[[int, int, int], int]]] = {
    Op.EVENTUALLY: (False, lambda a, b, later: a | later),
    Op.ALWAYS: (True, lambda a, b, later: a & later),
    Op.UNTIL: (False, lambda a, b, later: b | a & later),
    Op.WEAK_UNTIL: (True, lambda a, b, later: b | a & later),
    Op.RELEASE: (True, lambda a, b, later: b & (a | later)),
}
