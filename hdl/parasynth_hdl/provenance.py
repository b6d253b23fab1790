"""The header of an emitted file: where it came from, and what was proved of it."""

from __future__ import annotations

from pathlib import PurePath

from .model.design import Design, TokenMode
from .model.spec import Kind, Role, Timing

_SUBJECTS = {
    Kind.RING: "a token ring",
    Kind.GUARDED: "a guarded system",
    Kind.MACHINE: "a machine",
    Kind.NETWORK: "a network of processes",
}
_LABEL_COLUMN = 24


def provenance_lines(design: Design) -> list[str]:
    """Plain text, which each format makes safe in its own way."""
    spec = design.spec
    source = f" from {PurePath(spec.position.file).name}" if spec.position else ""
    lines = [f"{spec.name}: {_SUBJECTS[spec.kind]}, synthesized by parasynth{source}."]
    if spec.parameters:
        lines.append("Parameters: " + ", ".join(f"{name} = {value}" for name, value in spec.parameters) + ".")
    if design.token is TokenMode.SKIP:
        lines.append("The token jumps to the next process that wants it.")
    if spec.timing is not Timing.SYNCHRONOUS:
        exclusive = ", and at most one may be high at a time" if spec.timing is Timing.INTERLEAVING else ""
        lines.append("Process i steps when en[i] is high or the token arrives.")
        lines.append(f"Each en[i] must be high again and again{exclusive}.")
    lines.append("")
    if assumptions := spec.with_role(Role.ASSUME):
        lines.append("Assumed of the environment: " + ", ".join(each.label for each in assumptions) + ".")
    if not design.claims:
        return [*lines, "This design records no check. `parasynth build` and `parasynth check` run one."]
    width = min(_LABEL_COLUMN, max(len(label) for label, _ in design.claims))
    return [*lines, "What was shown:", *(f"  {label:<{width}}  {claim}" for label, claim in design.claims)]
