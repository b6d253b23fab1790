"""Cuts a property into assertions. Each stands in generate loops, and is tried in every cycle or only in the first."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

from parasynth_hdl.model.formula import (
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Index,
    Op,
    atom,
    build,
    implies,
    names_in,
    postorder,
    same_index,
)

from ..variables import moved
from .properties import without_not

# For each operator, the operand from which `&` and `forall` can move out.
_DISTRIBUTES = dict.fromkeys((Op.ALWAYS, Op.NEXT, Op.DELAY, Op.THROUGHOUT, Op.WEAK_UNTIL, Op.UNTIL), 0)
_DISTRIBUTES |= {Op.IMPLIES: 1, Op.RELEASE: 1}


@dataclass(frozen=True)
class Statement:
    body: Formula
    variables: tuple[str, ...] = ()
    where: Formula = TRUE
    every_cycle: bool = False

    def looped_over(self, variable: str) -> Statement:
        is_read = variable in self.body.free | self.where.free
        return replace(self, variables=(variable, *self.variables)) if is_read else self

    def exclusive_signal(self) -> str | None:
        """The signal, if all it says is that no two processes have it at once."""
        if len(self.variables) != 2 or (bit := next(iter(names_in(self.body)), None)) is None:
            return None
        i, j = map(Index, self.variables)
        one, other = atom(bit, i), atom(bit, j)
        apart = self.where in (~same_index(i, j), ~same_index(j, i))
        return bit if apart and self.body in (~(one & other), ~one | ~other, implies(one, ~other)) else None


def statements(formula: Formula) -> list[Statement]:
    return [_timed(each) for each in _parts(formula, (f"loop {k}" for k in itertools.count()), at_top=True)]


def _has_open_quantifier(formula: Formula) -> bool:
    return any(node.op in INDEX_QUANTIFIERS and node.temporal for node in postorder(formula))


def _compares_indices(formula: Formula) -> bool:
    nodes = postorder(formula)
    return not formula.temporal and not names_in(formula) and all(each.op not in INDEX_QUANTIFIERS for each in nodes)


def _parts(formula: Formula, fresh: Iterator[str], *, at_top: bool) -> list[Statement]:
    node = without_not(formula)
    op, args = node.op, node.args
    if not at_top and not _has_open_quantifier(node):
        return [Statement(node)]
    if op is Op.AND and node.temporal:
        return [part for arg in args for part in _parts(arg, fresh, at_top=at_top)]
    if op is Op.FORALL:
        variable = next(fresh)
        inner = _parts(moved(args[0], node.data, Index(variable)), fresh, at_top=at_top)
        return [each.looped_over(variable) for each in inner]
    if op is Op.IMPLIES and _compares_indices(args[0]):
        return [replace(each, where=args[0] & each.where) for each in _parts(args[1], fresh, at_top=at_top)]
    if op is Op.IMPLIES and _has_open_quantifier(args[0]):
        return _parts(~args[0] | args[1], fresh, at_top=False)
    places = [k for k, arg in enumerate(args) if _has_open_quantifier(arg)] if op is Op.OR else []
    place = places[0] if len(places) == 1 else _DISTRIBUTES.get(op)
    if place is None:
        return [Statement(node)]
    return [
        replace(each, body=build(op, (*args[:place], each.body, *args[place + 1 :]), node.data))
        for each in _parts(args[place], fresh, at_top=False)
    ]


def _timed(statement: Statement) -> Statement:
    """`X G f` is `G X f`."""
    node, delays = without_not(statement.body), []
    while node.op in (Op.NEXT, Op.DELAY):
        delays.append(node)
        node = without_not(node.args[0])
    if node.op is not Op.ALWAYS:
        return statement
    body = node.args[0]
    for each in delays:
        body = build(each.op, (body,), each.data)
    return replace(statement, body=body, every_cycle=True)
