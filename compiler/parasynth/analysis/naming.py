"""How warnings name the properties that they are about."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.spec import Property, Role
from parasynth_hdl.model.wording import SpecWarning

_NOUNS = {Role.ASSUME: "assumption", Role.GUARANTEE: "guarantee", Role.PROVE: "`prove` line"}
CONTRADICTORY = "so any circuit meets the spec"


def named(*properties: Property) -> str:
    """Such as "the assumptions `up`, `down`". They all have one role."""
    labels = ", ".join(f"`{each.label}`" for each in properties)
    return f"the {_NOUNS[properties[0].role]}{'s' if len(properties) > 1 else ''} {labels}"


def about(subject: Property, cause: str) -> SpecWarning:
    return SpecWarning(cause, subject.position, subject.label)


def contradiction(assumptions: Sequence[Property]) -> SpecWarning:
    fault = "contradict each other" if len(assumptions) > 1 else "contradicts itself"
    return about(assumptions[0], f"{named(*assumptions)} {fault}, {CONTRADICTORY}")
