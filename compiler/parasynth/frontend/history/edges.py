"""`previous` in future terms with no `X`, where it speaks only of cycles in which something changes.

`G (p -> X q)` is `G (p -> p W (!p & q))` if `p` implies `q`. That covers `rose` and `fell` as triggers, and `stable`
as a demand (compare Paun and Chechik, "On closure under stuttering", 2003).
"""

from __future__ import annotations

import itertools

from parasynth_hdl.model.formula import (
    FALSE,
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Op,
    all_of,
    build,
    conjuncts,
    eventually,
    fold,
    implies,
    postorder,
    substitute,
    weak_until,
)

from ...logic.proof.satisfiability import entails
from .stand_ins import BOOLEAN, StandIns, opened

_MOST_AT_ONCE = 6


def without_edges(formula: Formula, stand_ins: StandIns) -> Formula:
    """An equivalent with no `previous`, or the formula itself."""

    # In what this returns, stand-ins are left only where they mean the cycle before the subformula's own.
    def combine(node: Formula, parts: list[Formula | None]) -> Formula | None:
        args = [each for each in parts if each is not None]
        if len(args) < len(parts):
            return None
        if node.op in BOOLEAN or node.op in (Op.ALL_PATHS, Op.SOME_PATH) or not any(map(looks_back, args)):
            return build(node.op, args, node.data)
        if node.op is Op.ALWAYS:
            return _weak_until(args[0], FALSE, stand_ins)
        if node.op is Op.EVENTUALLY:
            return (never := _weak_until(~args[0], FALSE, stand_ins)) and ~never
        if node.op in (Op.UNTIL, Op.WEAK_UNTIL) and not looks_back(args[1]):
            comes = eventually(args[1]) if node.op is Op.UNTIL else TRUE
            return (weak := _weak_until(args[0], args[1], stand_ins)) and weak & comes
        return None

    def looks_back(part: Formula) -> bool:
        return not stand_ins.keys().isdisjoint(postorder(part))

    if any(looks_back(operand) for (operand,) in stand_ins.values()):
        return formula
    rewritten = fold(opened(formula, stand_ins), combine)
    return formula if rewritten is None else substitute(rewritten, dict.fromkeys(stand_ins, FALSE))


def _weak_until(kept: Formula, goal: Formula, stand_ins: StandIns) -> Formula | None:
    later = []
    for part in conjuncts(kept):
        nodes = postorder(part)
        read = [node for node in nodes if node in stand_ins]
        bound = {node.data for node in nodes if node.op in INDEX_QUANTIFIERS}
        if len(read) > _MOST_AT_ONCE or (read and part.branching) or any(bound & each.free for each in read):
            return None
        if not read:
            later.append(weak_until(part, goal))
        for values in itertools.product((FALSE, TRUE), repeat=len(read)) if read else ():
            pairs = dict(zip(read, values, strict=True))
            before = all_of(stand_ins[x][0] if value is TRUE else ~stand_ins[x][0] for x, value in pairs.items())
            after = substitute(part, pairs)
            if not entails(before, after | goal):
                return None
            if after is not TRUE:
                later.append(weak_until(implies(before, weak_until(before, ~before & after | goal)), goal))
    first = all_of(part for part in conjuncts(kept) if not stand_ins.keys().isdisjoint(postorder(part)))
    return (goal | first) & all_of(later)
