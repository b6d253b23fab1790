"""The range of a big operator as a condition on an index variable."""

from __future__ import annotations

from parasynth_hdl.model.formula import TRUE, Formula, Index, lower_index

from .operations import Operations
from .values import NotUniform, Symbolic, Value


def index_range(index: Index, below: Value, above: Value, operations: Operations, at: int) -> tuple[Symbolic, Formula]:
    """The variable that runs strictly between the bounds, and the condition that says so.

    A range with fixed bounds must leave out at most the first and the last index, or it is no statement about all.
    """
    size = operations.size
    low = below.low if isinstance(below, Symbolic) else below if below in (-1, 0) else None
    high = above.high if isinstance(above, Symbolic) else above if above in (size - 1, size) else None
    if size < 2 or not isinstance(low, int) or not isinstance(high, int) or high - low < 2:
        raise NotUniform
    condition = _is_above(index, below, operations, at) & _is_below(index, above, operations, at)
    return Symbolic(index, low + 1, high - 1), condition


def _is_above(index: Index, bound: Value, operations: Operations, at: int) -> Formula:
    if bound == -1:
        return TRUE
    if isinstance(bound, Symbolic) and bound.low < 0:
        # `i - 1 < j` is `i <= j`, in which both sides are indices.
        return ~lower_index(index, operations.index(operations.calculate("+", bound, 1, at)))
    return lower_index(operations.index(bound), index)


def _is_below(index: Index, bound: Value, operations: Operations, at: int) -> Formula:
    if bound == operations.size:
        return TRUE
    if isinstance(bound, Symbolic) and bound.high >= operations.size:
        return ~lower_index(operations.index(operations.calculate("-", bound, 1, at)), index)
    return lower_index(index, operations.index(bound))
