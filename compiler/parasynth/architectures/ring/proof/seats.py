"""The seats of a token ring, and the circuit in each."""

from __future__ import annotations

import copy
from enum import Enum

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design

from ...proof.ring_signals import RingSignals


class Seat(Enum):
    """Which processes `SELF` stands for."""

    FIRST = "process 0"
    OTHER = "the other processes"
    ANY = "every process"


SEATS = (Seat.FIRST, Seat.OTHER)


def template_circuit(design: Design, seat: Seat) -> Aig:
    """The seat's template from its reset state, with every bit that a process could read."""
    position = SEATS.index(seat)
    shared = len(design.templates) == 1
    controller = design.templates[0 if shared else position].controller
    circuit = copy.deepcopy(controller.circuit)
    for latch, value in zip(circuit.latches, controller.resets[position if shared else 0], strict=True):
        latch.reset = value
    for bit in RingSignals(design.spec).readable_bits:
        if bit not in circuit.inputs and bit not in circuit.outputs:
            circuit.add_input(bit)
    return circuit
