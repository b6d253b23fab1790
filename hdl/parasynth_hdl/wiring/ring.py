"""A token ring apart from any format: its inner signals, its kinds of process, and the token's path."""

from __future__ import annotations

from dataclasses import dataclass

from ..circuits import cofactored
from ..model.aig import LOW, Aig
from ..model.design import WANT, Design, TokenMode
from ..model.formula import Op
from ..model.spec import ENABLE, RECEIVE, SEND, TOKEN, Direction, Signal, Timing
from .lanes import Lanes, V

# Where the ring is not synchronous, a process's latches change only while this is high.
STEP = "tok.step"


@dataclass(frozen=True)
class RingProcess:
    name: str  # of its template
    circuit: Aig
    reset: tuple[bool, ...]


def ring_processes(design: Design) -> tuple[RingProcess, RingProcess]:
    """Process 0 and the others. With one template they share one circuit.

    What steers the token is computed as if none arrived, so that no ring has a combinational loop.
    """
    circuits = [cofactored(each.controller.circuit, (SEND, WANT), {RECEIVE: LOW}) for each in design.templates]
    first, last = design.templates[0], design.templates[-1]
    others_reset = last.controller.resets[1 if len(circuits) == 1 else 0]
    return (
        RingProcess(first.name, circuits[0], first.controller.resets[0]),
        RingProcess(last.name, circuits[-1], others_reset),
    )


def token_signals(design: Design) -> tuple[Signal, ...]:
    """The per-process bits that the ring adds to the spec's."""
    names = [TOKEN, SEND, RECEIVE]
    if design.token is TokenMode.SKIP:
        names.append(WANT)
    if is_scheduled(design):
        names.append(STEP)
    return tuple(Signal(name, Direction.LOCAL, per_process=True) for name in names)


def driven_signals(design: Design) -> tuple[Signal, ...]:
    """What each template drives."""
    return (*design.spec.synthesized, *(s for s in token_signals(design) if s.name in (TOKEN, SEND, WANT)))


def is_scheduled(design: Design) -> bool:
    return design.spec.timing is not Timing.SYNCHRONOUS


def drive_token_path(design: Design, lanes: Lanes[V]) -> None:
    """Only a process that steps can send, and the receiver steps with it."""
    offer = lanes.read(SEND)
    if is_scheduled(design):
        offer = lanes.combine(Op.AND, [offer, lanes.read(ENABLE)])
    if design.token is TokenMode.SKIP:
        want = lanes.read(WANT)
        received = lanes.combine(Op.AND, [lanes.travel(offer, want), lanes.combine(Op.OR, [want, offer])])
    else:
        received = lanes.rotate(offer, -1)
    lanes.drive(RECEIVE, [received])
    if is_scheduled(design):
        lanes.drive(STEP, [lanes.combine(Op.OR, [lanes.read(ENABLE), lanes.read(RECEIVE)])])
