"""Guards that take a formula apart, as in `f ~ a U _ : a`."""

from __future__ import annotations

from parasynth_hdl.model.formula import Formula, Op, build, constant

from ..expansion import CONNECTIVES
from ..source import Source
from ..syntax import Node


def match(source: Source, formula: Formula, pattern: Node) -> dict[str, Formula] | None:
    """What each name of the pattern stands for, or None if the formula has another shape."""
    bound: dict[str, Formula] = {}
    pairs = [(formula, pattern)]
    while pairs:
        part, shape = pairs.pop()
        if shape.kind == "name":
            bound[shape.text] = part
        elif shape.kind in ("true", "false"):
            if part is not constant(shape.kind == "true"):
                return None
        elif shape.kind in CONNECTIVES and (shape.kind not in "XFG" or len(shape.args) == 1):
            if part.op is not CONNECTIVES[shape.kind]:
                return None
            pairs += zip(_operands(part), shape.args, strict=True)
        elif shape.kind != "_":
            raise source.error("a pattern is made of names, '_', and Boolean and temporal operators", shape.at)
    return bound


def _operands(formula: Formula) -> tuple[Formula, ...]:
    """`a && b && c` is `(a && b) && c`."""
    if formula.op in (Op.AND, Op.OR):
        return build(formula.op, formula.args[:-1]), formula.args[-1]
    return formula.args
