"""A guarantee about data binds the verdict, though the search does not see it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from parasynth_hdl.circuits import cone
from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Kind, Role, Signal, Spec
from parasynth_hdl.wiring.definitions import first_bit_of

from ...architectures.interface import Synthesis
from ...architectures.proof.first_data_bit import about_first_bit
from ...check.claims import status_of, summary
from ...check.findings import Claim, Status
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from ...runtime.progress import progress
from ...verdict import Verdict
from ..checking import check_design

_Search = Callable[[Spec, Deadline], Synthesis]


def keeping_data_guarantees(
    found: Synthesis, size: int | None, search: _Search, deadline: Deadline, options: Options
) -> Synthesis:
    """`found` if its routing keeps them. Else a machine is sought again, with one bit of the data in the game."""
    assert found.design is not None
    spec, jobs = found.design.spec, options.jobs
    claims = _data_claims(found.design, size, deadline, jobs)
    if not (unmet := _unmet(claims)):
        unproved = (each for each in claims if spec.size is None and not each.argument)
        return replace(found, steps=(*found.steps, *(f"{x.label} only {summary(x, spec)}" for x in unproved)))
    if spec.kind is Kind.MACHINE and not any(each.formula.branching for each in spec.properties):
        narrow = _one_bit_wide(spec)
        again = search(narrow, options.policy.fallbacks.with_data.deadline(deadline))
        if again.verdict is Verdict.UNREALIZABLE:
            # The environment wins at any width by giving all bits of a bus the same value.
            return replace(again, reason=f"{again.reason}, even if the control may read the data", refuted_spec=narrow)
        design = again.design and _blind_to_data(again.design, spec)
        if design and not _unmet(_data_claims(design, size, deadline, jobs)):
            return replace(again, design=design, minimal=False)
    said = "; ".join(f"{each.label}: {summary(each, spec)}" for each in unmet)
    reason = (
        f"a circuit keeps the guarantees about control, but not those about data ({said}); "
        "state what the routing needs of the control as a guarantee of its own"
    )
    return Synthesis(Verdict.UNKNOWN, found.engine, reason=reason)


def _unmet(claims: Sequence[Claim]) -> list[Claim]:
    return [each for each in claims if status_of(each) is not Status.HOLDS]


def _data_claims(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    progress("checking the guarantees about data")
    labels = [each.label for each in design.spec.properties if each.routed]
    owed = tuple(each for each in design.spec.properties if each.routed or each.role is not Role.PROVE)
    try:
        claims = check_design(replace(design.spec, properties=owed), design, size, deadline, jobs)
    except (TimeoutError, JobFailed):
        return [Claim(label) for label in labels]
    return [each for each in claims if each.label in labels]


def _one_bit_wide(spec: Spec) -> Spec:
    """Its data is one ordinary bit, and its guarantees about data are ordinary guarantees."""

    def narrowed(signal: Signal) -> Signal:
        return replace(first_bit_of(signal), width=1, width_parameter=None)

    properties = about_first_bit(spec).properties
    return replace(
        spec,
        signals=tuple(narrowed(each) if each.width_parameter else each for each in spec.signals),
        properties=tuple(replace(x, role=Role.GUARANTEE, routed=False) if x.routed else x for x in properties),
    )


def _blind_to_data(narrow: Design, spec: Spec) -> Design | None:
    """The design for `spec`, unless its control reads or holds data."""
    data = {signal.name for signal in spec.signals if signal.width_parameter}
    (template,) = narrow.templates
    source, circuit = template.controller.circuit, Aig()
    hidden = {literal for bit, literal in source.inputs.items() if signal_of(bit) in data}
    read = cone(source, [*source.outputs.values(), *(latch.next for latch in source.latches)])
    if not hidden.isdisjoint(read) or any(signal_of(bit) in data for bit in source.outputs):
        return None
    sources = {literal: LOW if literal in hidden else circuit.add_input(bit) for bit, literal in source.inputs.items()}
    sources |= {latch.literal: circuit.add_latch(latch.name, latch.reset).literal for latch in source.latches}
    copied = circuit.copy_gates(source, sources)
    for theirs, ours in zip(source.latches, circuit.latches, strict=True):
        ours.next = copied[theirs.next]
    circuit.outputs = {bit: copied[literal] for bit, literal in source.outputs.items()}
    controller = Controller(circuit, template.controller.resets)
    return replace(narrow, spec=spec, templates=(replace(template, controller=controller),))
