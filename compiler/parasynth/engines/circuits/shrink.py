"""Makes controllers smaller with ABC, without changing what they do from any of their resets."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.imports import deferred
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.machine import Controller, Machine

from ...runtime.abc import run_abc
from ...runtime.deadline import NEVER, Deadline
from ...runtime.jobs import JobFailed
from ...runtime.work import spend
from .cones import inputs_read, swept

with deferred():
    from .state_codes import encoded_controllers

_REWRITE = "balance; resub -K 6; rewrite; resub -K 8 -N 2; refactor -z; resub -K 10 -N 2; rewrite -z; dc2"
_RESTRUCTURE = "dch; if -a -K 4; mfs2; strash; dc2; resub -K 10 -N 2 -z"

# The script for circuits of up to so many gates.
_SCRIPTS = (
    (1_500, f"{_REWRITE}; {_RESTRUCTURE}; {_REWRITE}"),
    (20_000, _REWRITE),
    (200_000, "rewrite; resub"),
)
_MAX_SEQUENTIAL_GATES = 3_000
_WORK_PER_RUN, _WORK_PER_GATE = 20_000, 50


def shrink(controller: Controller, deadline: Deadline = NEVER) -> Controller:
    """The smallest form found by the deadline. No output comes to depend on an input that did not reach it before."""
    controller = swept(controller)
    gates = len(controller.circuit.gates)
    script = next((script for limit, script in _SCRIPTS if gates <= limit), None)
    if script is None or gates == 0 or deadline.passed:
        return controller
    spend(_WORK_PER_RUN + _WORK_PER_GATE * gates)
    try:
        smaller = swept(_optimised(controller, script, deadline))
    except (TimeoutError, JobFailed):
        return controller
    return smaller if smaller.circuit.size < controller.circuit.size else controller


def table_controller(machine: Machine, deadline: Deadline = NEVER) -> Controller:
    """A small circuit for the machine."""
    candidates = [shrink(candidate, deadline) for candidate in encoded_controllers(machine)[:2]]
    return replace(min(candidates, key=lambda candidate: candidate.circuit.size), machine=machine)


def _optimised(controller: Controller, script: str, deadline: Deadline) -> Controller:
    source = controller.circuit
    # Merging latches relies on the reset, so with several ABC gets only the logic between the latches.
    sequential = len(controller.resets) == 1 and bool(source.latches) and len(source.gates) <= _MAX_SEQUENTIAL_GATES
    given = _zero_reset(source, controller.resets[0]) if sequential else _between_latches(source)
    commands = f"read_aiger {{given}}; strash; {'scorr; ' * sequential}{script}; write_aiger {{result}}"
    run = run_abc(commands, {"given": write_aiger(given, binary=True)}, ["result"], deadline)
    if not run.files["result"]:
        raise JobFailed(f"ABC wrote no circuit: {run.log.strip()[-200:]}")
    circuit = _with_ports_of(source, read_aiger(run.files["result"]))
    resets = ((False,) * len(circuit.latches),) if sequential else controller.resets
    return Controller(circuit, resets, controller.machine)


def _zero_reset(source: Aig, reset: tuple[bool, ...]) -> Aig:
    circuit = Aig()
    sources = {literal: circuit.add_input(f"i{literal}") for literal in source.inputs.values()}
    for latch, high in zip(source.latches, reset, strict=True):
        sources[latch.literal] = circuit.add_latch(f"l{latch.literal}").literal ^ high
    ours = circuit.copy_gates(source, sources)
    for latch, theirs, high in zip(circuit.latches, source.latches, reset, strict=True):
        latch.next = ours[theirs.next] ^ high
    circuit.outputs = {f"o{place}": ours[literal] for place, literal in enumerate(source.outputs.values())}
    return circuit


def _between_latches(source: Aig) -> Aig:
    """Each latch becomes a last input and a last output."""
    circuit = Aig()
    read = [*source.inputs.values(), *(latch.literal for latch in source.latches)]
    ours = circuit.copy_gates(source, {literal: circuit.add_input(f"i{literal}") for literal in read})
    driven = [*source.outputs.values(), *(latch.next for latch in source.latches)]
    circuit.outputs = {f"o{place}": ours[literal] for place, literal in enumerate(driven)}
    return circuit


def _with_ports_of(source: Aig, result: Aig) -> Aig:
    """ABC's result under the original names, with its surplus inputs and outputs turned back into latches."""
    circuit = Aig()
    read = [*result.inputs.values(), *(latch.literal for latch in result.latches)]
    driven = [*result.outputs.values(), *(latch.next for latch in result.latches)]
    ports = dict(zip(source.inputs, read, strict=False))
    sources = {literal: circuit.add_input(name) for name, literal in ports.items()}
    sources.update((literal, circuit.add_latch("").literal) for literal in read[len(ports) :])
    ours = circuit.copy_gates(result, sources)
    for latch, literal in zip(circuit.latches, driven[len(source.outputs) :], strict=True):
        latch.next = ours[literal]
    outputs = dict(zip(source.outputs, driven, strict=False))
    circuit.outputs = {name: ours[literal] for name, literal in outputs.items()}
    # ABC may route an output through an input that makes no difference to it. Tying that low cuts the path.
    before = inputs_read(source)
    for name, inputs in inputs_read(circuit).items():
        if cut := {ports[each] for each in inputs - before[name]}:
            kept = {theirs: literal for theirs, literal in sources.items() if theirs not in cut}
            circuit.outputs[name] = circuit.copy_gates(result, kept)[outputs[name]]
    return circuit
