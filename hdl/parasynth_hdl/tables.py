"""From a machine's table to a plain circuit, whose latches hold the state's number in binary."""

from __future__ import annotations

from .model.aig import Aig
from .model.machine import Controller, Machine


def machine_controller(machine: Machine) -> Controller:
    """An unoptimised circuit. An output that no edge raises has no path from an input."""
    circuit = Aig()
    inputs = {name: circuit.add_input(name) for name in machine.inputs}
    width = (len(machine.states) - 1).bit_length()
    codes = [tuple(bool(number >> bit & 1) for bit in range(width)) for number in range(len(machine.states))]
    latches = [circuit.add_latch(f"state[{bit}]", reset) for bit, reset in enumerate(codes[machine.starts[0]])]

    raises: dict[str, list[int]] = {name: [] for name in machine.outputs}
    sets: list[list[int]] = [[] for _ in latches]
    for state, code in zip(machine.states, codes, strict=True):
        here = circuit.all_of(latch.literal ^ (not value) for latch, value in zip(latches, code, strict=True))
        for name in state.high:
            raises[name].append(here)
        for edge in state.edges:
            taken = circuit.and_(here, circuit.encode(edge.when, inputs))
            for name in edge.high:
                raises[name].append(taken)
            for terms, value in zip(sets, codes[edge.target], strict=True):
                if value:
                    terms.append(taken)

    for latch, terms in zip(latches, sets, strict=True):
        latch.next = circuit.any_of(terms)
    circuit.outputs = {name: circuit.any_of(terms) for name, terms in raises.items()}
    return Controller(circuit, tuple(codes[start] for start in machine.starts), machine)
