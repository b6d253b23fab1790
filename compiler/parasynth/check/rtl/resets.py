"""What reset does to the registers, whatever they held and whatever the other inputs are."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig

from ..circuit.cone import fresh_input

State = Sequence[bool | None]  # None: either value


def values_after(circuit: Aig, state: State, held: Mapping[int, int]) -> list[bool | None]:
    """The latches one cycle later, with the inputs of `held` at constants."""
    scratch = Aig()
    sources = {
        literal: held[literal] if literal in held else fresh_input(scratch) for literal in circuit.inputs.values()
    }
    for latch, value in zip(circuit.latches, state, strict=True):
        sources[latch.literal] = fresh_input(scratch) if value is None else HIGH if value else LOW
    copied = scratch.copy_gates(circuit, sources)
    return [{LOW: False, HIGH: True}.get(copied[latch.next]) for latch in circuit.latches]


def settled_state(circuit: Aig, held: Mapping[int, int]) -> tuple[State, int]:
    """The state once a longer reset defines no more, and the cycles that this takes."""
    state: State = [None] * len(circuit.latches)
    cycles = 0
    while (following := values_after(circuit, state, held)).count(None) < state.count(None):
        state, cycles = following, cycles + 1
    return state, cycles
