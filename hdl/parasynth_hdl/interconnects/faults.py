"""Checks of templates that several interconnects make."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator

from ..model.design import Design, Template
from ..model.formula import Formula, Op, names_in, postorder
from ..model.spec import Direction, Signal, Spec
from ..wiring.signals import template_places
from ..wiring.skeleton import CONNECTIVES


def port_faults(template: Template, readable: set[str], driven: set[str]) -> Iterator[str]:
    circuit = template.controller.circuit
    for names, fault in (
        (circuit.inputs.keys() - readable, "may not read"),
        (circuit.outputs.keys() - driven, "may not drive"),
        (driven - circuit.outputs.keys(), "does not drive"),
    ):
        if names:
            yield f"template {template.name!r} {fault} {min(names)!r}"


def ring_faults(design: Design, reads: str, drives: Iterable[Signal]) -> Iterator[str]:
    """Besides the spec's signals, each template may read `reads` and must drive `drives`."""
    spec, templates = design.spec, design.templates
    if len(templates) not in (1, 2):
        yield f"a ring has one or two templates, not {len(templates)}"
    if not all(signal.per_process for signal in spec.synthesized):
        yield "a ring cannot drive a signal that is shared"
    readable, driven = {*template_places(_known_early(spec)), reads}, {*template_places((*spec.synthesized, *drives))}
    for template in templates:
        yield from port_faults(template, readable, driven)


def _known_early(spec: Spec) -> list[Signal]:
    """The inputs, the registers, and what is wired from them alone."""
    known = {signal.name for signal in (*spec.with_direction(Direction.INPUT), *spec.registers)}
    waiting = {signal.name: names_in(*signal.wiring.bits) for signal in spec.signals if signal.wiring}
    while ready := [name for name, reads in waiting.items() if name not in known and known.issuperset(reads)]:
        known.update(ready)
    return [signal for signal in spec.signals if signal.name in known and not signal.holds_index]


def condition_faults(conditions: Collection[Formula], inputs: Collection[str]) -> Iterator[str]:
    """Each must be Boolean, over these bits."""
    for node in postorder(*conditions):
        if node.op is Op.ATOM:
            if node.name not in inputs or node.data[1:] != (None, None):
                yield f"a condition reads {node!r}, no input"
        elif node.op not in CONNECTIVES and node.op not in (Op.TRUE, Op.FALSE):
            yield f"a condition uses `{node.op.value}`"
