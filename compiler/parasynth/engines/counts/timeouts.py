"""Finds `F[a:b] p | X[k] f`, which is `G[a:b] !p -> X[k] f`. Many such waits overlap, but one timer serves all."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.formula import FALSE, SHORT_COUNT, TRUE, WINDOWS, Formula, Op, all_of

from .pushing import ends

_FEWEST_CYCLES = 4


@dataclass(frozen=True)
class Timeout:
    """A disjunction: the event comes from `low` to `high`, or the late window holds, or one of the others does."""

    event: Formula
    low: int
    high: int
    late: Formula
    others: tuple[Formula, ...]

    @property
    def due(self) -> int:
        """The cycle from which the late window is timed."""
        return min(ends(self.late)[0], self.high + 1)


def timeout_in(node: Formula) -> Timeout | None:
    for late in (arg for arg in node.args if arg.op in WINDOWS) if node.op is Op.OR else ():
        start = ends(late)[0]
        for excuse in (arg for arg in node.args if arg is not late):
            if excuse.op is Op.WITHIN and not excuse.args[0].temporal:
                (low, high), event, instead = ends(excuse), excuse.args[0], FALSE
            elif (short := _written_out_excuse(excuse)) and start - short[1] <= SHORT_COUNT:
                low, high, event, instead = short
            else:
                continue
            others = (instead, *(arg for arg in node.args if arg is not excuse and arg is not late))
            found = Timeout(event, low, high, late, others)
            if low <= SHORT_COUNT and found.due - low > _FEWEST_CYCLES and high - start <= SHORT_COUNT:
                return found
    return None


def _written_out_excuse(excuse: Formula) -> tuple[int, int, Formula, Formula] | None:
    """For `!(t & G[a:b] p)` with a window too short to be an operator: a, b, `!p` and `!t`."""
    rest, cycles = ~excuse, []
    while rest.temporal:
        parts = rest.args if rest.op is Op.AND else (rest,)
        later = [part for part in parts if part.temporal]
        if len(later) > 1 or later[0].op is not Op.NEXT:
            return None
        cycles.append(all_of(part for part in parts if not part.temporal))
        rest = later[0].args[0]
    low = len(cycles)
    while low and cycles[low - 1] is rest:
        low -= 1
    if any(each is not TRUE for each in cycles[1:low]):
        return None
    return low, len(cycles), ~rest, ~cycles[0] if low else FALSE
