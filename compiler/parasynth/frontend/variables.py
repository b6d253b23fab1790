"""Index variables in the formulas that readers build."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from parasynth_hdl.model.formula import INDEX_QUANTIFIERS, Formula, Index, Op, build, fold, postorder


def unused_variables(*formulas: Formula) -> Iterator[str]:
    """Names that are neither free nor bound in the formulas."""
    taken = {variable for node in postorder(*formulas) for variable in node.free}
    names = itertools.chain("ijk", (f"i{number}" for number in itertools.count(2)))
    return (name for name in names if name not in taken)


def moved(formula: Formula, variable: str, index: Index) -> Formula:
    """With `index` for the free `variable`. A quantifier that would capture it gets another name."""
    if variable not in formula.free or index == Index(variable):
        return formula
    spare = next(name for name in unused_variables(formula) if name != index.var)

    def rename(node: Formula, args: list[Formula]) -> Formula:
        if node.op in INDEX_QUANTIFIERS and node.data == index.var != variable:
            return build(node.op, [_replaced(args[0], node.data, Index(spare))], spare)
        return build(node.op, args, node.data)

    return _replaced(fold(formula, rename), variable, index)


def _replaced(formula: Formula, variable: str, index: Index) -> Formula:
    def term(old: Index) -> Index:
        return Index(index.var, index.offset + old.offset) if old.var == variable else old

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if variable not in node.free:
            return node
        if node.op in (Op.ATOM, Op.POINTS_AT):
            return build(node.op, (), node.data._replace(process=term(node.data.process)))
        return build(node.op, args, node.data if args else tuple(map(term, node.data)))

    return fold(formula, combine)
