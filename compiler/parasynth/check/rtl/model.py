"""A flattened Verilog module, bit by bit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import Position
from parasynth_hdl.model.aig import Aig

# Starts the name of an input of `Rtl.circuit` that stands for an `x` or an undriven wire.
UNDEFINED = "(undefined)"


@dataclass(frozen=True)
class Wire:
    """A port or a named wire. Its bits come least significant first."""

    names: Sequence[str]  # as the source writes them: `req[3]`, or `valid`
    literals: Sequence[int]


@dataclass(frozen=True)
class Clocking:
    """When a register bit takes its next value."""

    clock: int
    rising: bool
    position: Position | None


@dataclass(frozen=True)
class Rtl:
    """The circuit has a latch for each register bit, with its hierarchical name and its initial value.

    The clock and the reset are inputs like any other. An asynchronous reset acts on what a register shows, and on
    its next value.
    """

    name: str
    circuit: Aig
    clockings: Sequence[Clocking]  # one for each latch
    inputs: Mapping[str, Wire]
    outputs: Mapping[str, Wire]
    wires: Mapping[str, Wire]  # those of the inner wires that were asked for and exist
