"""Long counts written out with `X`, for whatever has no counters."""

from __future__ import annotations

from .errors import InputError
from .limits import MAX_DEPTH
from .model.formula import COUNTED, Formula, build, fold, has_counts, written_out
from .model.formula_text import formula_text

_QUOTED_LENGTH = 60


def unrolled(formula: Formula, purpose: str) -> Formula:
    """The same formula with no counted operator; its bounds must not depend on n.

    Raises InputError if it would be too deep. `purpose` says in the message who needs it so.
    """
    if not has_counts(formula):
        return formula
    if (long := too_long(formula)) is not None:
        cause = (
            f"{purpose} takes counts of up to {MAX_DEPTH:,} in all, and {formula_text(long, _QUOTED_LENGTH)} is longer"
        )
        raise InputError(cause)
    return fold(formula, _written_out)


def too_long(formula: Formula) -> Formula | None:
    """A subformula at which the counts, one inside another, add up to more than can be written out."""

    def combine(node: Formula, args: list[tuple[int, Formula | None]]) -> tuple[int, Formula | None]:
        total = max((each for each, _ in args), default=0) + (node.data.high.constant if node.op in COUNTED else 0)
        return total, next((found for _, found in args if found), node if total > MAX_DEPTH else None)

    return fold(formula, combine)[1]


def _written_out(node: Formula, args: list[Formula]) -> Formula:
    if node.op not in COUNTED:
        return build(node.op, args, node.data)
    assert not node.data.grows
    return written_out(node.op, args, node.data)
