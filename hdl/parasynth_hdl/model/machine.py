"""Finite-state machines as explicit tables, and controllers: a circuit with its table if it has one."""

from __future__ import annotations

from dataclasses import dataclass

from .aig import Aig
from .formula import Formula


@dataclass(frozen=True)
class Edge:
    when: Formula  # Boolean, over the machine's inputs
    target: int
    high: frozenset[str] = frozenset()  # the Mealy outputs that are high while it is taken


@dataclass(frozen=True)
class State:
    high: frozenset[str]  # the Moore outputs that are high here
    edges: tuple[Edge, ...]  # exactly one applies to each input


@dataclass(frozen=True)
class Machine:
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    states: tuple[State, ...]
    starts: tuple[int, ...] = (0,)


@dataclass(frozen=True)
class Controller:
    """A synthesized process.

    `resets` has the latch values for each of its initial states; the first is also in the circuit's
    latches. No Moore output has a path of gates from an input. `machine` behaves as the circuit does,
    and is None for a symbolic result.
    """

    circuit: Aig
    resets: tuple[tuple[bool, ...], ...]
    machine: Machine | None = None

    @property
    def states(self) -> int | None:
        return len(self.machine.states) if self.machine else None
