"""Results and claims as lines for the terminal."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.bit_names import signal_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.spec import RECEIVE, SEND, Direction, Property, Spec
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.simulation.buses import vectors
from parasynth_hdl.simulation.waveform import waveform_text

from ..analysis.explanation import Conflict
from ..check.claims import status_of, summary
from ..check.findings import Claim, Status
from ..pipeline.result import Result
from ..verdict import Verdict

_MOST_WAVEFORM_ROWS = 40


def result_lines(spec: Spec, result: Result) -> list[str]:
    lines = [result.verdict.upper()]
    if result.design is not None:
        path = f" ({'; '.join(result.steps)})" if result.steps else ""
        lines.append(f"engine: {result.engine}, {result.seconds:.2f} s{path}")
        lines += _template_lines(result.design)
        if result.minimal:
            lines.append("minimal: one state fewer was refuted")
        if result.not_reproducible:
            lines.append(f"not reproducible: {'; '.join(result.not_reproducible)}")
    if result.reason:
        lines.append(f"{'proof' if result.verdict is Verdict.UNREALIZABLE else 'reason'}: {result.reason}")
    if result.conflict is not None:
        lines += _conflict_lines(spec, result.conflict)
    return lines


def _template_lines(design: Design) -> list[str]:
    guarded = design.guarded.each if design.guarded else ()
    lines = [f"template {each.name}: {_count(len(each.states), 'state', 'states')}" for each in guarded]
    for template in design.templates:
        controller = template.controller
        states = "" if controller.states is None else f"{_count(controller.states, 'state', 'states')}, "
        latches = _count(len(controller.circuit.latches), "latch", "latches")
        gates = _count(len(controller.circuit.gates), "AND gate", "AND gates")
        lines.append(f"template {template.name}: {states}{latches}, {gates}")
    registers = design.spec.registers
    own, shared = (sum(s.width or 1 for s in registers if s.per_process == each) for each in (True, False))
    held = [f"{_count(own, 'latch', 'latches')} a process"] * bool(own) + [_count(shared, "latch", "latches")] * bool(
        shared
    )
    lines += [f"registers: {', and '.join(held)}"] if held else []
    return lines


def _count(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"


def _conflict_lines(spec: Spec, conflict: Conflict) -> list[str]:
    subject = "These guarantees conflict" if len(conflict.guarantees) > 1 else "This guarantee cannot be kept"
    size = f" at n = {conflict.size}" if conflict.size is not None else ""
    doubt = "" if conflict.minimal else " (some may not be needed; a larger --timeout narrows them down)"
    lines = [f"{subject}{size}{doubt}:"]
    lines += [
        f"  {each.label} (line {each.position.line})" if each.position else f"  {each.label}"
        for each in conflict.guarantees
    ]
    lines += [f"In {each.label}, {each.hint}." for each in conflict.guarantees if each.hint]
    if conflict.play is not None:
        opponent = "a circuit that keeps the rest" if len(conflict.guarantees) > 1 else "a circuit"
        lines.append(f"The environment breaks {conflict.broken} like this, against {opponent}:")
        lines.append(_waveform(spec, conflict.play, conflict.guarantees))
    if conflict.realizable_as_mealy:
        lines.append(
            "The spec is realizable as Mealy, where outputs may read the same cycle's inputs: `semantics mealy;`"
        )
    return lines


def claim_lines(spec: Spec, claims: Sequence[Claim]) -> list[str]:
    """One line per label, then the first counterexample."""
    width = max(map(len, (*(each.label for each in claims), *(each.label for each in spec.statements))), default=0) + 1
    lines = []
    for claim in claims:
        note = f" ({claim.note})" if claim.note and (not claim.argument or claim.undecided) else ""
        lines.append(f"{claim.label + ':':<{width}} {summary(claim, spec)}{note}")
    for each in (each for each in spec.statements if each.fate):
        lines.append(f"{each.label + ':':<{width}} {each.fate} ({each.position.file}:{each.position.line})")
    lines += [f"longest wait for {claim.label}, in cycles: {claim.wait}" for claim in claims if claim.wait]
    failure = first_counterexample(claims)
    if failure is not None and failure.trace is not None:
        lines.append(f"Counterexample to {failure.label}:")
        lines.append(_waveform(spec, failure.trace, [each for each in spec.properties if each.label == failure.label]))
    return lines


def first_counterexample(claims: Sequence[Claim]) -> Claim | None:
    return next((claim for claim in claims if status_of(claim) is Status.FAILS and claim.trace is not None), None)


def _waveform(spec: Spec, trace: Trace, about: Sequence[Property]) -> str:
    """The signals that the properties mention, and the inputs, tokens and states that move; the VCD has all of them."""
    mentioned = set(names_in(*(each.formula for each in about)))
    driven = {signal.name for signal in spec.signals if signal.direction is not Direction.INPUT} | {SEND, RECEIVE}

    def matters(bit: str) -> bool:
        signal = signal_of(bit)
        moves = any(cycle[bit] for cycle in trace.cycles)
        return not about or bit in mentioned or signal in mentioned or (moves and signal not in driven)

    bits = [bit for bit in trace.cycles[0] if matters(bit)]
    if len(bits) > _MOST_WAVEFORM_ROWS:
        bits = [bit for bit in bits if any(cycle[bit] for cycle in trace.cycles)][:_MOST_WAVEFORM_ROWS] or bits[:1]
    buses = {signal.name for signal in spec.signals if not signal.per_process and (signal.width or signal.holds_index)}
    wide = {signal.name for signal in spec.signals if signal.per_process and signal.width}
    buses |= {name for name in vectors(bits) if signal_of(name) in wide and name.count("[") == 1}
    return waveform_text(trace, bits or None, buses, brief=True).rstrip("\n")
