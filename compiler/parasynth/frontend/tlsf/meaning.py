"""What the sections of a TLSF file mean together, as assumptions and guarantees.

    INITIALLY -> PRESET && (G REQUIRE && ASSUME -> G ASSERT && GUARANTEE)
    INITIALLY -> PRESET && (ASSERT W !REQUIRE) && (G REQUIRE && ASSUME -> GUARANTEE)     if strict

INITIALLY joins the assumptions. What depends on it alone is an unconditional guarantee that repeats it.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.errors import Position
from parasynth_hdl.model.formula import (
    Formula,
    Op,
    all_of,
    always,
    implies,
    next_step,
    postorder,
    substitute,
    weak_until,
)
from parasynth_hdl.model.formula import delayed as later
from parasynth_hdl.model.spec import Property, Role

from ..labels import Labels

_ASSUMED = ("initially", "require", "assume")


@dataclass(frozen=True)
class Entry:
    section: str
    formula: Formula
    position: Position


def properties_of(entries: Sequence[Entry], strict: bool) -> tuple[Property, ...]:
    initially, required, assumed = (all_of(e.formula for e in entries if e.section == name) for name in _ASSUMED)
    labels = Labels()
    properties = []
    for entry in entries:
        section, formula = entry.section, entry.formula
        unconditional = section == "preset" or (strict and section == "assert")
        if section == "assert" and strict:
            formula = weak_until(formula, ~required)
        elif section in ("require", "assert"):
            formula = always(formula)
        # With no other assumptions, being under the assumptions is the same thing.
        unconditional = unconditional and (required & assumed).op is not Op.TRUE
        role = Role.ASSUME if section in _ASSUMED else Role.GUARANTEE
        formula = implies(initially, formula) if unconditional else formula
        properties.append(Property(role, labels.numbered(section), formula, entry.position, unconditional))
    return tuple(properties)


def retargeted(entries: Sequence[Entry], delayed: Collection[str]) -> list[Entry]:
    """The entries for the other kind of machine, in which the `delayed` signals come one step later.

    A Moore spec delays its inputs for a Mealy target, and a Mealy spec its outputs for a Moore target.
    If all the other signals stand under an X, they lose it instead, as in SyFCo.
    """
    roots = [entry.formula for entry in entries]
    nodes = postorder(*roots)
    bare = {*roots, *(arg for node in nodes if node.op not in (Op.NEXT, Op.DELAY) for arg in node.args)}
    others = {node for node in nodes if node.op is Op.ATOM and node.name not in delayed}
    if bare.isdisjoint(others):
        changes = {next_step(node): node for node in others}
        waits = (node for node in nodes if node.op is Op.DELAY and node.args[0] in others)
        changes |= {node: later(node.args[0], node.data.low.constant - 1) for node in waits}
    else:
        changes = {node: next_step(node) for node in nodes if node.op is Op.ATOM and node.name in delayed}
    return [replace(entry, formula=substitute(entry.formula, changes)) for entry in entries]
