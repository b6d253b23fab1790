"""Negation normal form, shaped so that as many disjunctions as possible have one temporal operand.

Formulas with no temporal operator are left as they are, and so are equivalences whose only temporal
operator is X. A W with temporal operands keeps its negation outside, because its dual repeats one of them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from parasynth_hdl.model.formula import (
    Formula,
    Op,
    all_of,
    always,
    any_of,
    eventually,
    fold,
    iff,
    next_step,
    postorder,
    until,
    weak_until,
)
from parasynth_hdl.unrolling import unrolled

from ...negation import Polarities, polarities

_UNBOUNDED = frozenset({Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.AUTOMATON})


def normal_form(formula: Formula) -> Formula:
    formula = unrolled(formula, "a game without timers")
    horizons = lookaheads(formula)
    return fold(formula, lambda node, args: _both_forms(node, args, horizons[node] is not None))[0]


def lookaheads(root: Formula) -> dict[Formula, int | None]:
    """For each subformula, how many steps ahead its truth is settled; None if there is no such bound."""
    steps: dict[Formula, int | None] = {}
    for node in postorder(root):
        known = [ahead for arg in node.args if (ahead := steps[arg]) is not None]
        bounded = node.op not in _UNBOUNDED and len(known) == len(node.args)
        steps[node] = max(known, default=0) + (node.op is Op.NEXT) if bounded else None
    return steps


def _both_forms(node: Formula, args: list[Polarities], bounded: bool) -> Polarities:
    if not node.temporal or node.op is Op.AUTOMATON:
        return node, ~node
    yes, no = zip(*args, strict=True)
    match node.op:
        case Op.AND:
            return _both(yes), _either(no)
        case Op.OR:
            return _either(yes), _both(no)
        case Op.IMPLIES:
            return _either((no[0], yes[1])), _both((yes[0], no[1]))
        case Op.IFF | Op.XOR:
            same, different = _equivalence(args[0], args[1], bounded), _equivalence(args[0], args[1][::-1], bounded)
            return (same, different) if node.op is Op.IFF else (different, same)
        case Op.EVENTUALLY:
            return _under_next(eventually, yes[0]), _under_next(_always, no[0])
        case Op.ALWAYS:
            return _under_next(_always, yes[0]), _under_next(eventually, no[0])
        case Op.WEAK_UNTIL:
            kept = weak_until(*yes)
            return kept, ~kept if any(arg.temporal for arg in yes) else until(no[1], _both(no))
    return polarities(node, args)


def _equivalence(a: Polarities, b: Polarities, bounded: bool) -> Formula:
    return iff(a[0], b[0]) if bounded else _both((_either((a[1], b[0])), _either((a[0], b[1]))))


def _under_next(operator: Callable[[Formula], Formula], operand: Formula) -> Formula:
    """F and G commute with X, which goes outside."""
    steps = 0
    while operand.op is Op.NEXT:
        operand, steps = operand.args[0], steps + 1
    return next_step(operator(operand), steps)


def _always(operand: Formula) -> Formula:
    """`G (F a | G b | G c)` is `G (F a | b) | G (F a | c)`: all that counts is the time after the last `a`."""
    if operand.op is Op.OR and all(arg.op in (Op.EVENTUALLY, Op.ALWAYS) for arg in operand.args):
        excuse = any_of(arg for arg in operand.args if arg.op is Op.EVENTUALLY)
        if lasting := [arg.args[0] for arg in operand.args if arg.op is Op.ALWAYS]:
            return any_of(always(_either((excuse, each))) for each in lasting)
    return always(operand)


def _both(operands: Sequence[Formula]) -> Formula:
    return _factored(all_of, operands, Op.NEXT)


def _either(operands: Sequence[Formula]) -> Formula:
    return _factored(any_of, operands, Op.NEXT, Op.EVENTUALLY)


def _factored(join: Callable[[Iterable[Formula]], Formula], operands: Sequence[Formula], *shared: Op) -> Formula:
    """Join the operands, writing `X a | X b` as `X (a | b)`, and likewise for each operator in `shared`."""
    steps = 0
    while len(operands) > 1 and all(operand.op is Op.NEXT for operand in operands):
        operands, steps = [operand.args[0] for operand in operands], steps + 1
    joined = join(operands)
    if joined.op is (Op.AND if join is all_of else Op.OR):
        parts = list(joined.args)
        for op in shared:
            inner = [part.args[0] for part in parts if part.op is op]
            if len(inner) > 1:
                wrap = next_step if op is Op.NEXT else eventually
                parts = [*(part for part in parts if part.op is not op), wrap(_factored(join, inner, *shared))]
        joined = join(parts)
    return next_step(joined, steps)
