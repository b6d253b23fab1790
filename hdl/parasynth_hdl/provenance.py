"""The header of an emitted file: where it came from, and what was proved of it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import PurePath

from .interconnects.table import interconnect_of
from .model.design import Design, Integrity
from .model.monitors import Monitors
from .model.spec import Role

_LABEL_COLUMN = 24


def provenance_lines(design: Design, monitors: Monitors | None = None) -> list[str]:
    """Plain text, which each format makes safe in its own way."""
    spec, interconnect = design.spec, interconnect_of(design)
    source = f" from {PurePath(spec.position.file).name}" if spec.position else ""
    lines = [f"{spec.name}: {interconnect.subject}, synthesized by parasynth{source}."]
    if spec.parameters:
        lines.append("Parameters: " + ", ".join(f"{name} = {value}" for name, value in spec.parameters) + ".")
    lines += interconnect.notes()
    lines.append("")
    if assumptions := spec.with_role(Role.ASSUME):
        lines.append("Assumed of the environment: " + ", ".join(each.label for each in assumptions) + ".")
    if design.claims:
        lines += _by_label("What was shown:", design.claims)
        if design.integrity is Integrity.UNKNOWN:
            lines.append("That is quoted from a design file with no digest, which may have been edited since.")
    elif design.integrity is Integrity.EDITED:
        lines.append("The design file was edited after its check. `parasynth check` runs a new one.")
    else:
        lines.append("This design records no check. `parasynth build` and `parasynth check` run one.")
    lines += [f"Warning: {warning}." for warning in design.warnings]
    if monitors and monitors.notes:
        lines += _by_label("What the monitors leave out:", monitors.notes)
    return lines


def _by_label(title: str, rows: Sequence[tuple[str, str]]) -> list[str]:
    width = min(_LABEL_COLUMN, max(len(label) for label, _ in rows))
    return [title, *(f"  {label:<{width}}  {text}" for label, text in rows)]
