"""Negation normal form down to the counted operators. What has no count in it stays whole."""

from __future__ import annotations

from parasynth_hdl.model.formula import (
    COUNTED,
    WINDOWS,
    Formula,
    Op,
    any_of,
    build,
    moved,
    next_step,
    postorder,
    weak_until,
)

from ..negation import Polarities, polarities


def ends(node: Formula) -> tuple[int, int]:
    return node.data.low.constant, node.data.high.constant


def shaped(root: Formula) -> Formula:
    forms: dict[Formula, Polarities] = {}
    counting: set[Formula] = set()
    for node in postorder(root):
        if node.op in COUNTED or not counting.isdisjoint(node.args):
            counting.add(node)
            forms[node] = _both(node, [forms[arg] for arg in node.args])
        else:
            forms[node] = node, ~node
    return forms[root][0]


def _both(node: Formula, args: list[Polarities]) -> Polarities:
    if node.op is Op.NEXT:
        return _next(args[0][0]), _next(args[0][1])
    yes, no = polarities(node, args)
    return _weakened(yes) if node.op is Op.OR else yes, no


def _weakened(formula: Formula) -> Formula:
    """Beside `G[a:b] p`, `p U q` says no more than `p W q`, which is safety."""
    if formula.op is not Op.OR:
        return formula
    held = {arg.args[0] for arg in formula.args if arg.op is Op.THROUGHOUT}
    return any_of(weak_until(*arg.args) if arg.op is Op.UNTIL and arg.args[0] in held else arg for arg in formula.args)


def _next(formula: Formula) -> Formula:
    """Windows take the X in, so that all which follow one trigger are timed from that cycle."""
    later: dict[Formula, Formula] = {}
    for node in postorder(formula):
        if node.op in WINDOWS:
            later[node] = moved(node, 1)
        elif node.op in (Op.AND, Op.OR) and (timed := [later[arg] for arg in node.args if arg in later]):
            others = build(node.op, [arg for arg in node.args if arg not in later])
            later[node] = build(node.op, [next_step(others), *timed])
    return later.get(formula) or next_step(formula)
