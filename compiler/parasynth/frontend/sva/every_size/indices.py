"""Index variables in formulas: comparing, replacing and naming them."""

from __future__ import annotations

import itertools
from collections.abc import Collection
from typing import NamedTuple

from parasynth_hdl.model.formula import (
    FALSE,
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    always,
    build,
    constant,
    forall,
    implies,
    lower_index,
    names_in,
    same_index,
)

from ...variables import moved

FIRST, LAST = Index(None, 0), Index(None, -1)


class Number(NamedTuple):
    """The integer `base + offset`, where the base is a variable, FIRST or LAST. It does not wrap."""

    base: Index
    offset: int = 0


SIZE = Number(LAST, 1)


def lower(a: Index, b: Index) -> Formula:
    if a in (b, LAST) or b == FIRST:
        return FALSE
    if a == FIRST:
        return ~same_index(b, FIRST)
    return ~same_index(a, LAST) if b == LAST else lower_index(a, b)


def below(a: Number, b: Number) -> Formula | None:
    """None where no comparison of indices says it."""
    gap = b.offset - a.offset
    if a.base == b.base:
        return constant(gap > 0)
    if gap in (0, 1):
        return lower(a.base, b.base) if gap == 0 else ~lower(b.base, a.base)
    if gap > 0:
        return TRUE if a.base == FIRST or b.base == LAST else None
    return FALSE if b.base == FIRST or a.base == LAST else None


def equal(a: Number, b: Number) -> Formula | None:
    if a.offset == b.offset:
        return same_index(
            *sorted((a.base, b.base), key=lambda each: (each.var is None, each.offset if each.var is None else 0))
        )
    return FALSE if TRUE in (below(a, b), below(b, a)) else None


def plainly_named(root: Formula, taken: Collection[str] = (), depth: int = 0) -> Formula:
    """Bound variables become i, j, k and so on, from the outside in."""
    done: dict[tuple[Formula, int], Formula] = {}

    def visit(node: Formula, level: int) -> Formula:
        if (node, level) not in done:
            if node.op in INDEX_QUANTIFIERS:
                name = plain_name(level, taken)
                body = visit(moved(node.args[0], node.data, Index(name)), level + 1)
                done[node, level] = build(node.op, (body,), name)
            else:
                done[node, level] = build(node.op, [visit(arg, level) for arg in node.args], node.data)
        return done[node, level]

    return visit(root, depth)


def plain_name(level: int, taken: Collection[str]) -> str:
    names = itertools.chain("ijk", (f"i{number}" for number in itertools.count(3)))
    return next(itertools.islice((name for name in names if name not in taken), level, None))


def quantifiers_first(root: Formula) -> Formula:
    """`G forall i: f` becomes `forall i: G f`, which is how the arguments for every size expect it."""
    if root.op is Op.AND:
        return all_of(map(quantifiers_first, root.args))
    if root.op is Op.FORALL:
        return forall(root.data, quantifiers_first(root.args[0]))
    if root.op is Op.IMPLIES and not names_in(root.args[0]):
        return implies(root.args[0], quantifiers_first(root.args[1]))
    if root.op is Op.NOT and root.args[0].op is Op.EXISTS:
        return quantifiers_first(_for_none(root.args[0]))
    if root.op is not Op.ALWAYS:
        return root
    body = root.args[0]
    if body.op is Op.NOT and body.args[0].op is Op.EXISTS:
        body = _for_none(body.args[0])
    if body.op is Op.FORALL:
        return forall(body.data, quantifiers_first(always(body.args[0])))
    if body.op is Op.IMPLIES and not names_in(body.args[0]):
        return implies(body.args[0], quantifiers_first(always(body.args[1])))
    if body.op is Op.AND and any(each.op is Op.FORALL for each in body.args):
        return all_of(quantifiers_first(always(each)) for each in body.args)
    return root


def _for_none(some: Formula) -> Formula:
    body = some.args[0]
    parts = body.args if body.op is Op.AND else (body,)
    where = all_of(each for each in parts if not names_in(each))
    rest = all_of(each for each in parts if names_in(each))
    return forall(some.data, implies(where, _for_none(rest) if rest.op is Op.EXISTS else ~rest))
