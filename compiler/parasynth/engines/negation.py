"""The engines' negation normal form. The checker has its own, so that no fault here can hide there."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.formula import Formula, Op, build, fold, until

Polarities = tuple[Formula, Formula]  # a formula and its negation

_DUALS = {
    Op.AND: Op.OR,
    Op.NEXT: Op.NEXT,
    Op.DELAY: Op.DELAY,
    Op.ALWAYS: Op.EVENTUALLY,
    Op.UNTIL: Op.RELEASE,
    Op.THROUGHOUT: Op.WITHIN,
    Op.COUNTED_WAIT: Op.COUNTED_BREAK,
    Op.ALL_PATHS: Op.SOME_PATH,
}
_DUALS |= {dual: op for op, dual in _DUALS.items()}


def negation_normal_form(root: Formula) -> Formula:
    return fold(root, polarities)[0]


def polarities(node: Formula, args: Sequence[Polarities]) -> Polarities:
    """One step, from those of the operands. A caller that wants another shape for some operators does those itself."""
    if node.op is Op.AUTOMATON or not args:
        return node, ~node
    yes, no = zip(*args, strict=True)
    match node.op:
        case Op.NOT:
            return no[0], yes[0]
        case Op.IMPLIES:
            return no[0] | yes[1], yes[0] & no[1]
        case Op.WEAK_UNTIL:
            return build(node.op, yes), until(no[1], no[0] & no[1])
        case Op.IFF | Op.XOR:
            same, different = (no[0] | yes[1]) & (yes[0] | no[1]), (yes[0] | yes[1]) & (no[0] | no[1])
            return (same, different) if node.op is Op.IFF else (different, same)
    return build(node.op, yes, node.data), build(_DUALS[node.op], no, node.data)
