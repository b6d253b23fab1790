"""Step formulas: Boolean combinations of conditions on this cycle and, under one `X`, on the next."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.formula import Formula, Op, build, names_in

from ...temporal.fragments import is_boolean


def present_conditions(steps: Sequence[Formula]) -> list[Formula]:
    """The largest Boolean parts that are under no `X`."""
    return list(dict.fromkeys(node for node in _outer_nodes(steps) if is_boolean(node)))


def encode_steps(
    aig: Aig, steps: Sequence[Formula], present: Callable[[Formula], int], following: Callable[[Formula], int]
) -> list[int]:
    """Their gates, given those of the conditions on either cycle."""
    literals: dict[Formula, int] = {}
    for node, operands in _outer_nodes(steps).items():
        if operands:
            literals[node] = (aig.all_of if node.op is Op.AND else aig.any_of)(literals[each] for each in operands)
        else:
            literals[node] = present(node) if is_boolean(node) else following(node.args[0])
    return [literals[step] for step in steps]


def add_late_judges(aig: Aig, bits: Mapping[str, int], steps: Sequence[Formula]) -> list[int]:
    """For each, a literal that is low if it failed a cycle ago. Latches hold its conditions, or their bits if fewer."""
    if not steps:
        return []
    conditions = present_conditions(steps)
    names = names_in(*conditions)
    begun = _delayed(aig, HIGH)
    if len(names) < len(conditions):
        earlier = {name: _delayed(aig, bits[name]) for name in names}
        held = {each: aig.encode(each, earlier) for each in conditions}
    else:
        held = {each: _delayed(aig, aig.encode(each, bits)) for each in conditions}
    judged = encode_steps(aig, steps, held.__getitem__, lambda each: aig.encode(each, bits))
    return [aig.or_(begun ^ 1, literal) for literal in judged]


def _delayed(aig: Aig, literal: int) -> int:
    latch = aig.add_latch("")
    latch.next = literal
    return latch.literal


def _outer_nodes(steps: Sequence[Formula]) -> dict[Formula, list[Formula]]:
    """Each after its operands, of which the Boolean ones are joined. A condition and an `X` have none."""
    nodes: dict[Formula, list[Formula]] = {}
    pending = list(reversed(steps))
    while pending:
        node, operands = pending[-1], []
        if node.temporal and node.op is not Op.NEXT and node not in nodes:
            now = [arg for arg in node.args if is_boolean(arg)]
            operands = ([build(node.op, now)] if now else []) + [arg for arg in node.args if arg.temporal]
        if waiting := [each for each in operands if each not in nodes]:
            pending += reversed(waiting)
        else:
            nodes.setdefault(pending.pop(), operands)
    return nodes
