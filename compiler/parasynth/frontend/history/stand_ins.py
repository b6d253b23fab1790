"""What the rewritings of history share. A stand-in is the atom that takes the place of a `previous` or a `since`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TypeAlias

from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Op, all_of, always, build, fold, forall, postorder

StandIns: TypeAlias = Mapping[Formula, tuple[Formula, ...]]  # each with its operands

BOOLEAN = frozenset({Op.NOT, Op.AND, Op.OR, Op.XOR, Op.IMPLIES, Op.IFF, *INDEX_QUANTIFIERS})


def above(formula: Formula, stand_ins: Collection[Formula]) -> set[Formula]:
    """The subformulas that contain one of them."""
    found: set[Formula] = set()
    for node in postorder(formula):
        if node in stand_ins or not found.isdisjoint(node.args):
            found.add(node)
    return found


def opened(formula: Formula, stand_ins: Collection[Formula]) -> Formula:
    """With each `G` that contains one moved inside the `forall` and the `&` that follow it."""
    wanted = above(formula, stand_ins)

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op is not Op.ALWAYS or node not in wanted:
            return build(node.op, args, node.data)
        body = args[0]
        variables: list[str] = []
        while body.op is Op.FORALL:
            body, variables = body.args[0], [body.data, *variables]
        result = all_of(map(always, body.args if body.op is Op.AND else [body]))
        for variable in variables:
            result = forall(variable, result)
        return result

    return fold(formula, combine)
