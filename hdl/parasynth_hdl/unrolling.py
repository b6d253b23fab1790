"""Long counts written out with `X`, for whatever has no counters, and long runs of `X` as counts."""

from __future__ import annotations

from .errors import InputError
from .limits import MAX_DEPTH
from .model.formula import COUNTED, WINDOWS, Formula, Op, build, delayed, fold, has_counts, postorder, written_out
from .model.formula_text import formula_text

_QUOTED_LENGTH = 60
_LONGEST_RUN = 32  # of `X` that is left as it is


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


def rolled(root: Formula) -> Formula:
    """The other way: a long run of `X` becomes one `X[k]`, for which there are timers and shift registers."""
    runs: dict[Formula, tuple[int, Formula]] = {}  # for each `X`, how many follow one another, and what is under them
    for node in postorder(root):
        if node.op is Op.NEXT:
            length, body = runs.get(node.args[0], (0, node.args[0]))
            runs[node] = length + 1, body
    if all(length <= _LONGEST_RUN for length, _ in runs.values()):
        return root
    done: dict[Formula, Formula] = {}
    for node in postorder(root):
        length, body = runs.get(node, (0, node))
        args = [done[arg] for arg in node.args]
        done[node] = (
            delayed(done[body], length) if length > _LONGEST_RUN else build(node.op, args, node.data) if args else node
        )
    return done[root]
