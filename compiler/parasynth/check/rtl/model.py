"""A flattened Verilog module, bit by bit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig

from ...rtl_model import Origin
from ...suggestions import did_you_mean

# Starts the name of an input of `Rtl.circuit` that stands for an `x` or an undriven wire.
UNDEFINED = "(undefined)"


@dataclass(frozen=True)
class Wire:
    """A port or a named wire. Its bits come least significant first."""

    names: Sequence[str]  # as the source writes them: `req[3]`, or `valid`
    literals: Sequence[int]
    indices: Sequence[int]  # of its outer dimension, in the same order


@dataclass(frozen=True)
class Edge:
    """When a register bit takes its next value."""

    clock: int
    rising: bool
    asynchronous: bool  # whether it also changes without the clock


@dataclass(frozen=True)
class Ports:
    """What can be connected to in a module."""

    name: str
    inputs: Mapping[str, Wire]
    outputs: Mapping[str, Wire]
    wires: Mapping[str, Wire]  # those of the inner wires that were asked for and exist
    inner_names: Sequence[str]  # all that can be asked for
    parameters: Mapping[str, int]
    renamed: Mapping[str, str] = field(default_factory=dict, kw_only=True)  # the port for a spec's signal


@dataclass(frozen=True)
class Rtl(Ports):
    """The circuit has a latch for each register bit, with its hierarchical name and its initial value.

    The clock and the reset are inputs like any other. An asynchronous reset acts on what a register shows, and on
    its next value.
    """

    circuit: Aig
    asynchronous: Sequence[int]  # each is high while it resets some register without the clock
    edges: Sequence[Edge] = ()  # one for each latch, in the Verilog that we wrote
    origins: Mapping[str, Origin] = field(default_factory=dict)  # of the inputs that are no ports, in a user's

    def input_names(self) -> dict[int, str]:
        """Of each input bit, by its literal."""
        return {each: bit for wire in self.inputs.values() for bit, each in zip(wire.names, wire.literals, strict=True)}

    def input_bit(self, name: str, flag: str) -> int:
        """The literal of the one-bit input that the user named with `flag`."""
        bits = {bit: each for each, bit in self.input_names().items()}
        if name not in bits:
            raise InputError(f"{flag} {name}: `{self.name}` has no such one-bit input{did_you_mean(name, bits)}")
        return bits[name]

    def named_bits(self) -> dict[str, int]:
        """The ports, then the wires that were asked for, then the registers."""
        wires = (*self.inputs.values(), *self.outputs.values(), *self.wires.values())
        bits = {name: literal for wire in wires for name, literal in zip(wire.names, wire.literals, strict=True)}
        return bits | {
            latch.name: latch.literal for latch in self.circuit.latches if latch.name and latch.name not in bits
        }
