"""Long counts written out with `X`, for whatever has no counters."""

from __future__ import annotations

from .errors import InputError
from .limits import MAX_DEPTH
from .model.formula import COUNTED, WINDOWS, Formula, build, fold, has_counts, written_out
from .model.formula_text import formula_text

_QUOTED_LENGTH = 60


def unrolled(formula: Formula, purpose: str) -> Formula:
    """The same formula with no counted operator; its bounds must not depend on n.

    Raises InputError if it would be too deep. `purpose` says in the message who needs it so.
    """
    if not has_counts(formula):
        return formula
    if (long := too_long(formula)) is not None:
        deep = f"{formula_text(long, _QUOTED_LENGTH)} would be nested deeper than the limit of {MAX_DEPTH:,}"
        cause = f"{purpose} needs the counts written out with X, and {deep}"
        raise InputError(cause)
    return fold(formula, _written_out)


def too_long(formula: Formula) -> Formula | None:
    """A counted operator that is too deep, with all that is inside it, once it is written out."""

    def combine(node: Formula, args: list[tuple[int, Formula | None]]) -> tuple[int, Formula | None]:
        depth = max((each for each, _ in args), default=0) + _levels(node)
        too_deep = node.op in COUNTED and depth > MAX_DEPTH
        return depth, next((found for _, found in args if found), node if too_deep else None)

    return fold(formula, combine)[1]


def _levels(node: Formula) -> int:
    if node.op not in COUNTED:
        return 1
    low, high = (int(end.constant) for end in node.data)
    return 2 * high - low if node.op in WINDOWS else 3 * high - 2


def _written_out(node: Formula, args: list[Formula]) -> Formula:
    if node.op not in COUNTED:
        return build(node.op, args, node.data)
    assert not node.data.grows
    return written_out(node.op, args, node.data)
