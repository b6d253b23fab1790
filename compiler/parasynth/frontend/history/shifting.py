"""`previous` in future terms: the whole formula is said one cycle earlier."""

from __future__ import annotations

from parasynth_hdl.model.formula import FALSE, Formula, Op, build, names_in, next_step, postorder

from .stand_ins import BOOLEAN, StandIns


def shifted_once(formula: Formula, stand_ins: StandIns) -> Formula:
    """An equivalent that looks back one cycle less. It is unchanged where it has an operator that cannot be shifted.

    Each subformula is put in two ways: as it is at reset, and as it is one cycle after any cycle. One that looks back
    only under an `X` is the same at reset as in any cycle, and stays in one piece.
    """
    first: dict[Formula, Formula] = {}
    later: dict[Formula, Formula | None] = {}
    exposed = set(stand_ins)
    for node in postorder(formula):
        if node in stand_ins:
            first[node], later[node] = FALSE, stand_ins[node][0]
        elif any(arg in first for arg in node.args):
            now = [first.get(arg, arg) for arg in node.args]
            shifted = [later[arg] if arg in first else _one_later(arg) for arg in node.args]
            then = [each for each in shifted if each is not None]
            if node.op is not Op.NEXT and not exposed.isdisjoint(node.args):
                exposed.add(node)
            if node.op in (Op.ALL_PATHS, Op.SOME_PATH) or (node.op in BOOLEAN and len(then) < len(now)):
                first[node], later[node] = build(node.op, now, node.data), None
            elif node.op is Op.AUTOMATON or len(then) < len(now):
                return formula
            else:
                rest = later[node] = build(node.op, then, node.data)
                in_one_piece = node not in exposed and node.op is not Op.NEXT
                unrolled = build(node.op, now, node.data) if in_one_piece else _at_reset(node, now, then, rest)
                if unrolled is None:
                    return formula
                first[node] = unrolled
    return first.get(formula, formula)


def _one_later(formula: Formula) -> Formula:
    """A condition on indices alone is the same in every cycle."""
    return next_step(formula) if names_in(formula) else formula


def _at_reset(node: Formula, now: list[Formula], then: list[Formula], rest: Formula) -> Formula | None:
    match node.op:
        case Op.NEXT:
            return then[0]
        case Op.ALWAYS:
            return now[0] & rest
        case Op.EVENTUALLY:
            return now[0] | rest
        case Op.UNTIL | Op.WEAK_UNTIL:
            return now[1] | now[0] & rest
        case Op.RELEASE:
            return now[1] & (now[0] | rest)
    return build(node.op, now, node.data) if node.op in BOOLEAN else None
