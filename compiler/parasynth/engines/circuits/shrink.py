"""Makes controllers smaller with ABC, without changing what they do from any of their resets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.machine import Controller, Machine

from ...runtime.abc import run_abc
from ...runtime.deadline import NEVER, Deadline
from ...runtime.jobs import JobFailed
from ...runtime.work import spend
from .cones import inputs_read, swept
from .state_codes import encoded_controllers

_REWRITE = "balance; resub -K 6; rewrite; resub -K 8 -N 2; refactor -z; resub -K 10 -N 2; rewrite -z; dc2"
_RESTRUCTURE = "dch; if -a -K 4; mfs2; strash; dc2; resub -K 10 -N 2 -z"
# `rewrite` and `mfs2` each build a table first. On a small circuit that is all their time, for no gain.
_QUICK = "balance; resub -K 6; drw; resub -K 8 -N 2; refactor -z; resub -K 10 -N 2; drw -z; dc2"

# The script for circuits of up to so many gates.
_SCRIPTS = (
    (60, f"{_QUICK}; {_QUICK}"),
    (1_500, f"{_REWRITE}; {_RESTRUCTURE}; {_REWRITE}"),
    (20_000, _REWRITE),
    (200_000, "rewrite; resub"),
)
_FEWEST_GATES = 2  # ABC does not improve on so few
_MAX_SEQUENTIAL_GATES = 3_000
_WORK_PER_RUN, _WORK_PER_GATE = 20_000, 50


def shrink(controller: Controller, deadline: Deadline = NEVER) -> Controller:
    """The smallest form found by the deadline. No output comes to depend on an input that did not reach it before."""
    return _shrunk([controller], deadline)[0]


def table_controller(machine: Machine, deadline: Deadline = NEVER) -> Controller:
    """A small circuit for the machine."""
    candidates = _shrunk(encoded_controllers(machine)[:2], deadline)
    return replace(min(candidates, key=lambda candidate: candidate.circuit.size), machine=machine)


def _shrunk(controllers: Sequence[Controller], deadline: Deadline) -> list[Controller]:
    """In one run of ABC, whose start takes longer than a small circuit does."""
    best = list(map(swept, controllers))
    scripts = {number: script for number, each in enumerate(best) if (script := _script(each))}
    if not scripts or deadline.passed:
        return best
    spend(sum(_WORK_PER_RUN + _WORK_PER_GATE * len(best[number].circuit.gates) for number in scripts))
    commands = (f"read_aiger {{given{k}}}; {script}; write_aiger {{result{k}}}" for k, script in scripts.items())
    given = {f"given{number}": write_aiger(_given(best[number]), binary=True) for number in scripts}
    try:
        results = run_abc("; ".join(commands), given, [f"result{number}" for number in scripts], deadline).files
    except (TimeoutError, JobFailed):
        return best
    for number in scripts:
        if result := results[f"result{number}"]:
            smaller = _taken_back(best[number], read_aiger(result))
            best[number] = min(best[number], smaller, key=lambda each: each.circuit.size)
    return best


def _script(controller: Controller) -> str | None:
    gates = len(controller.circuit.gates)
    if gates <= _FEWEST_GATES:
        return None
    merging = "scorr; " * _is_sequential(controller)
    return next((f"strash; {merging}{script}" for limit, script in _SCRIPTS if gates <= limit), None)


def _is_sequential(controller: Controller) -> bool:
    """Merging latches relies on the reset, so with several ABC gets only the logic between the latches."""
    circuit = controller.circuit
    return len(controller.resets) == 1 and bool(circuit.latches) and len(circuit.gates) <= _MAX_SEQUENTIAL_GATES


def _given(controller: Controller) -> Aig:
    circuit = controller.circuit
    return _zero_reset(circuit, controller.resets[0]) if _is_sequential(controller) else _between_latches(circuit)


def _taken_back(controller: Controller, result: Aig) -> Controller:
    circuit = _with_ports_of(controller.circuit, result)
    resets = ((False,) * len(circuit.latches),) if _is_sequential(controller) else controller.resets
    return swept(Controller(circuit, resets, controller.machine))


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
