"""A user's SystemVerilog after elaboration: for each bit what defines it, and the statements made about the bits.

Bits are atoms, and logic is Boolean formulas over them, so one model serves two states and a simulator's three.
"""

from __future__ import annotations

import enum
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op
from parasynth_hdl.model.wording import SpecWarning

Bits = tuple[Formula, ...]  # least significant first


@dataclass(frozen=True)
class Sources:
    files: Sequence[Path]
    top: str | None = None  # None: the only module that no other instantiates
    parameters: Mapping[str, str] = field(default_factory=dict)
    include_dirs: Sequence[Path] = ()
    defines: Sequence[str] = ()  # NAME or NAME=VALUE


@dataclass(frozen=True)
class Tick:
    clock: Formula
    rising: bool
    position: Position = field(compare=False)


@dataclass(frozen=True)
class Register:
    name: str
    next: Formula
    first: Formula | None  # None: an `x`
    tick: Tick | None  # None: whichever clock there is
    process: int | None = None  # None if it reads sampled values, as `$past` does
    blocking: bool = False  # it is assigned with `=`
    asynchronous: Bits = ()  # each is high while it resets the register without the clock


@dataclass(frozen=True)
class Free:
    """Any value in each cycle, and never an `x`."""

    name: str


@dataclass(frozen=True)
class Origin:
    """Of values that the sources leave open."""

    what: str
    position: Position
    is_x: bool = True
    is_undriven: bool = False
    refusal: str | None = None  # any value will do for a proof, but a counterexample that needs one is refused


@dataclass(frozen=True)
class Open:
    origin: Origin
    name: str = ""


@dataclass(frozen=True)
class IsX:
    bits: Bits  # any of them


@dataclass(frozen=True)
class Observed:
    is_x: Formula  # the user asks for it


@dataclass(frozen=True)
class Spoiled:
    value: Formula
    is_x: Formula


@dataclass(frozen=True)
class Decided:
    value: Formula  # an `x` counts as 0


@dataclass(frozen=True)
class Blend:
    condition: Formula
    then: Formula
    otherwise: Formula


# An error stands for a bit that cannot be modelled. It is raised if something that is checked depends on the bit.
Definition = Formula | Register | Free | Open | IsX | Observed | Spoiled | Decided | Blend | InputError


@dataclass(frozen=True)
class Signal:
    name: str  # with the path from the top module
    bits: Bits
    position: Position
    names: Sequence[str]  # of the bits, as the source writes them
    indices: Sequence[int]  # of its outer dimension, in the order of the bits
    is_unpacked: bool = False  # then its leftmost element comes first
    is_signed: bool = False


class Role(enum.Enum):
    ASSERT = "assert"
    ASSUME = "assume"
    COVER = "cover"


@dataclass(frozen=True)
class Statement:
    """One instance of an assertion, an assumption or a cover."""

    role: Role
    label: str
    position: Position
    text: tuple[int, int]  # the same for all instances of the same text
    path: str = ""
    attempt: Formula = TRUE  # in LTL. Of a cover, it says that no match starts here.
    disable: Formula = FALSE  # of `disable iff`, which is part of the attempt
    once: bool = False  # it has one attempt, in the first cycle
    ticks: Sequence[Tick] = ()
    process: int | None = None  # the clocked process of an immediate assertion
    is_reached: bool = True  # constants do not keep control from it
    refusal: InputError | None = None
    skipped: str | None = None  # why
    idle_waits: Sequence[str] = ()
    in_checker: bool = False  # it comes from the checker that was named before the design


@dataclass(frozen=True)
class Hazard:
    """While it holds, synthesis may do otherwise than a simulator."""

    when: Formula
    what: str
    position: Position


@dataclass
class Module:
    """The top of an elaboration."""

    name: str
    position: Position
    parameters: dict[str, int] = field(default_factory=dict)
    inputs: dict[str, Signal] = field(default_factory=dict)
    outputs: dict[str, Signal] = field(default_factory=dict)
    signals: dict[str, Signal] = field(default_factory=dict)  # all, by their paths
    renamed: dict[str, str] = field(default_factory=dict)  # in Verilog that we wrote: the port for a spec's signal
    size: int | None = None  # of a checker with a parameter that counts its clients
    per_process: Sequence[str] = ()  # the ports with an element for each


@dataclass
class Model:
    definitions: dict[Formula, Definition] = field(default_factory=dict)  # by atom
    signals: dict[str, Signal] = field(default_factory=dict)  # by the name of their atoms
    statements: list[Statement] = field(default_factory=list)
    hazards: list[Hazard] = field(default_factory=list)
    warnings: list[SpecWarning] = field(default_factory=list)

    def signal_of(self, bit: Formula) -> Signal | None:
        return self.signals.get(bit.data.name) if bit.op is Op.ATOM else None

    def bits_named(self, formula: Formula) -> list[Formula]:
        """The bits of signals that its text reads, now or through `$past`."""
        seen, pending, found = {formula}, [formula], []
        for node in pending:
            if self.signal_of(node) is not None:
                found.append(node)
                continue
            parts = _parts(self.definitions[node]) if node.op is Op.ATOM else node.args
            pending += (new := [each for each in dict.fromkeys(parts) if each not in seen])
            seen.update(new)
        return found


def _parts(definition: Definition) -> Sequence[Formula]:
    match definition:
        case Formula():
            return (definition,)
        case IsX(bits):
            return bits
        case Observed(part) | Spoiled(part) | Decided(part) | Register(next=part):
            return (part,)
        case Blend(condition, then, otherwise):
            return condition, then, otherwise
    return ()
