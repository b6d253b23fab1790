"""Puts the counters and shift registers beside a circuit that a game has made."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import Formula
from parasynth_hdl.model.machine import Controller

from ..circuits.cones import live_variables, swept
from .rewriting import Bounds


def assembled(controller: Controller, bounds: Bounds, inputs: Sequence[str], outputs: Sequence[str]) -> Controller:
    """It has only these ports, and only the timers and taps that it reads."""
    source, circuit = controller.circuit, Aig()
    live = live_variables(source)
    read = {name for name, literal in source.inputs.items() if literal in live}
    bits = {name: circuit.add_input(name) for name in inputs}
    states = [circuit.add_latch("", latch.reset) for latch in source.latches]
    updates: dict[int, Formula] = {}  # by the latch's place
    for timer in bounds.timers.values():
        if marks := [mark for mark, bit in timer.marks.items() if bit.name in read]:
            counter = timer.counter(marks)
            for bit, update in counter.updates.items():
                updates[len(circuit.latches)] = update
                bits[bit.name] = circuit.add_latch("").literal
            bits.update({mark.name: circuit.encode(value, bits) for mark, value in counter.marks.items()})
    for line in bounds.lines.values():
        if taps := [cycles for cycles, tap in line.taps.items() if tap.name in read]:
            updates[line.add_to(circuit, bits, taps)] = line.source
    wires = {literal: bits[name] if name in read else LOW for name, literal in source.inputs.items()}
    wires |= {theirs.literal: latch.literal for theirs, latch in zip(source.latches, states, strict=True)}
    ours = circuit.copy_gates(source, wires)
    bits.update((name, ours[literal]) for name, literal in source.outputs.items())
    for theirs, latch in zip(source.latches, states, strict=True):
        latch.next = ours[theirs.next]
    for place, update in updates.items():
        circuit.latches[place].next = circuit.encode(update, bits)
    circuit.outputs = {name: bits[name] for name in outputs}
    added = (False,) * (len(circuit.latches) - len(states))
    machine = controller.machine
    if machine is not None and (machine.inputs, machine.outputs) != (tuple(inputs), tuple(outputs)):
        machine = None
    return swept(Controller(circuit, tuple(reset + added for reset in controller.resets), machine))
