"""What a circuit's outputs depend on, by the structure of its gates."""

from __future__ import annotations

from parasynth_hdl.circuits import ConeCopier, gate_operands
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.machine import Controller


def live_variables(circuit: Aig) -> set[int]:
    """The inputs, latches and gates from which a path leads to an output, as positive literals."""
    operands: dict[int, tuple[int, ...]] = {literal: pair for pair, literal in circuit.gates.items()}
    operands.update((latch.literal, (latch.next,)) for latch in circuit.latches)
    live: set[int] = set()
    stack = list(circuit.outputs.values())
    while stack:
        if (literal := stack.pop() & ~1) not in live:
            live.add(literal)
            stack += operands.get(literal, ())
    return live - {0}


def live_size(circuit: Aig) -> int:
    return len(live_variables(circuit).difference(circuit.inputs.values()))


def inputs_read(circuit: Aig) -> dict[str, frozenset[str]]:
    """For each output, the inputs that reach it within a cycle."""
    masks = {literal: 1 << place for place, literal in enumerate(circuit.inputs.values())}
    for (a, b), literal in circuit.gates.items():
        masks[literal] = masks.get(a & ~1, 0) | masks.get(b & ~1, 0)
    return {
        output: frozenset(name for place, name in enumerate(circuit.inputs) if masks.get(literal & ~1, 0) >> place & 1)
        for output, literal in circuit.outputs.items()
    }


def swept(controller: Controller) -> Controller:
    """Without the gates and latches that no output depends on."""
    source, circuit = controller.circuit, Aig()
    live = live_variables(source)
    copier = ConeCopier(circuit, gate_operands(source))
    for name, literal in source.inputs.items():
        copier.define(literal, circuit.add_input(name))
    kept = [place for place, latch in enumerate(source.latches) if latch.literal in live]
    for number, place in enumerate(kept):
        latch = circuit.add_latch(f"state[{number}]", controller.resets[0][place])
        copier.define(source.latches[place].literal, latch.literal)
    for literal in filter(live.__contains__, source.gates.values()):
        copier.copy(literal)
    for latch, place in zip(circuit.latches, kept, strict=True):
        latch.next = copier.copy(source.latches[place].next)
    circuit.outputs = {name: copier.copy(literal) for name, literal in source.outputs.items()}
    resets = tuple(tuple(reset[place] for place in kept) for reset in controller.resets)
    return Controller(circuit, resets, controller.machine)
