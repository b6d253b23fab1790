"""`disable iff`, where the condition is more than the reset.

IEEE 1800, F.5.3: from the first cycle with the condition on, every Boolean counts in the attempt's favour. So a
property is first written over `DISABLED`, which stands for "the condition has held at some time in this attempt", and
`abandoned_on` then says the same with the condition itself.
"""

from __future__ import annotations

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    WINDOWS,
    Formula,
    Op,
    always,
    atom,
    build,
    delayed,
    fold,
    next_step,
    release,
    throughout,
    until,
    weak_until,
    within,
)

DISABLED = atom(" disabled")


def abandoned_on(condition: Formula, root: Formula) -> Formula:
    def cut(body: Formula, outcome: bool) -> Formula:
        return condition | body if outcome else ~condition & body

    # For each subformula: itself in a cycle without the condition, and its value once disabled, if that is fixed.
    def combine(node: Formula, args: list[tuple[Formula, Formula]]) -> tuple[Formula, Formula]:
        if node is DISABLED:
            return FALSE, TRUE
        ends = [end for _, end in args]
        end = build(node.op, ends, node.data)
        if not node.temporal or node.op not in _TEMPORAL:
            return build(node.op, [body for body, _ in args], node.data), end
        outcome = end is TRUE
        parts = [cut(body, each is TRUE) for body, each in args]
        if node.op is Op.NEXT:
            return next_step(parts[0]), end
        if node.op in WINDOWS:
            return _window(node, parts[0], condition, outcome), end
        first, last = parts[0], parts[-1]
        match node.op:
            case Op.EVENTUALLY:
                return until(TRUE if outcome else ~condition, last), end
            case Op.ALWAYS:
                return release(condition, last) if outcome else always(last), end
            case Op.RELEASE:
                return release(cut(first, outcome), last), end
            case Op.UNTIL:
                return until(cut(first, outcome), last), end
        return weak_until(first, cut(last, outcome)), end

    return condition | fold(root, combine)[0]


_TEMPORAL = WINDOWS | {Op.NEXT, Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE}


def _window(node: Formula, body: Formula, condition: Formula, outcome: bool) -> Formula:
    low, length = node.data.low.constant, node.data.high.constant - node.data.low.constant
    if node.op is Op.THROUGHOUT:
        rest = throughout(body, 0, length) | (release(condition, body) if outcome else FALSE)
    else:
        rest = within(body, 0, length) & (TRUE if outcome else weak_until(~condition, body))
    if outcome:
        return within(condition, 0, low) | delayed(rest, low)
    return throughout(~condition, 0, low) & delayed(rest, low)
