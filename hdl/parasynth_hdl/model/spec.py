"""The typed specification that every reader produces and every design carries."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import StrEnum

from ..errors import Position
from .formula import PATH_QUANTIFIERS, Formula, Op, names_in
from .grounding import bit_name, index_width
from .guarded import GuardedTemplates
from .wording import SpecStatement, SpecText, SpecWarning

MAX_SIZE = 65536

# Every ring has these per-process bits. They are not in `Spec.signals`.
TOKEN, SEND, RECEIVE = "tok", "snd", "rcv"
# The input that schedules the processes of a ring that is not synchronous. It is the last port.
ENABLE = "en"


class Kind(StrEnum):
    RING = "ring"
    GUARDED = "guarded"
    MACHINE = "machine"
    NETWORK = "network"


class Timing(StrEnum):
    SYNCHRONOUS = "synchronous"
    INTERLEAVING = "interleaving"
    ASYNCHRONOUS = "asynchronous"


class Guards(StrEnum):
    CONJUNCTIVE = "conjunctive"
    DISJUNCTIVE = "disjunctive"


class Direction(StrEnum):
    INPUT = "input"
    OUTPUT = "output"
    LOCAL = "local"


class Role(StrEnum):
    ASSUME = "assume"
    GUARANTEE = "guarantee"
    PROVE = "prove"


@dataclass(frozen=True)
class Wiring:
    """A signal's definition, with no temporal operator.

    `bits` has one formula for each bit of the bus. In a per-process signal, `var` is free in them and
    stands for the process. With `lowest`, the signal is the least `var` for which `bits[0]` holds, in
    binary, and 0 if there is none.
    """

    bits: tuple[Formula, ...]
    var: str | None = None
    lowest: bool = False


@dataclass(frozen=True)
class Register:
    """A signal that starts as `reset`, and then has the value that `next` had in the cycle before.

    Both have one formula for each bit, with no temporal operator, and `reset` reads no signal. In a
    per-process signal, `var` is free in them and stands for the process.
    """

    next: tuple[Formula, ...]
    reset: tuple[Formula, ...]
    var: str | None = None


@dataclass(frozen=True)
class Signal:
    name: str
    direction: Direction
    per_process: bool = False
    width: int | None = None  # None for a single bit, and for a signal that holds an index
    wiring: Wiring | None = None
    position: Position | None = None
    register: Register | None = None  # never together with `wiring`
    width_parameter: str | None = None  # data: `width` is the default of this Verilog parameter, and all bits are alike

    @property
    def definition(self) -> tuple[Formula, ...]:
        """The formulas of its wiring or its register; none if the environment or synthesis drives it."""
        if self.register:
            return (*self.register.next, *self.register.reset)
        return self.wiring.bits if self.wiring else ()

    @property
    def holds_index(self) -> bool:
        return self.wiring is not None and self.wiring.lowest

    def bits(self, n: int) -> list[str]:
        """The names of its bits at size `n`, least significant first, process by process."""
        width = index_width(n) if self.holds_index else self.width
        processes = range(n) if self.per_process else (None,)
        bus = (None,) if width is None else range(width)
        return [bit_name(self.name, process, bit) for process in processes for bit in bus]

    def template_bits(self) -> list[str]:
        """The names of its bits inside one process: `req`, or `data[0]`, `data[1]`."""
        return [self.name] if self.width is None else [bit_name(self.name, None, bit) for bit in range(self.width)]


@dataclass(frozen=True)
class Property:
    role: Role
    label: str  # unique in its spec; readers make one up where the user gave none
    formula: Formula
    position: Position | None = None
    unconditional: bool = False  # holds even where an assumption fails, as TLSF's PRESET does
    with_history: Formula | None = field(default=None, compare=False)  # as written, if its past was put in future terms
    hint: str = field(default="", compare=False)  # from its reader, in case it cannot be kept
    routed: bool = field(default=False, compare=False)  # a guarantee about data, which stands here as a `prove` line

    @property
    def under_assumptions(self) -> bool:
        """False for a property that is taken as written, such as one that starts with `A` or `E`."""
        start = self.formula
        while start.op in (Op.FORALL, Op.EXISTS):
            start = start.args[0]
        return not self.unconditional and start.op not in PATH_QUANTIFIERS


@dataclass(frozen=True)
class Process:
    """One process of a network. It reads and drives whole signals."""

    name: str
    moore: bool
    reads: tuple[str, ...]
    drives: tuple[str, ...]
    position: Position | None = None


@dataclass(frozen=True)
class Clocking:
    """The clock and reset ports of a spec that declares them. They are the defaults for its Verilog."""

    clock: str = "clk"
    reset: str = "rst"
    active_low: bool = False


@dataclass(frozen=True)
class Spec:
    """On every path, all assumptions imply all guarantees.

    A ring or a guarded system has no `size`. A machine or a network has one, and its formulas are
    grounded at that size (1 if nothing in it is indexed).
    """

    name: str
    kind: Kind
    signals: tuple[Signal, ...]
    properties: tuple[Property, ...]
    moore: bool = True
    size: int | None = None
    timing: Timing = Timing.SYNCHRONOUS
    guards: Guards | None = None
    processes: tuple[Process, ...] = ()
    parameters: tuple[tuple[str, int], ...] = ()
    underscore_symbols: bool = False  # AIGER symbols read `req_0`, as SYNTCOMP's checkers expect
    position: Position | None = None
    written: GuardedTemplates | None = None  # guarded templates that the user wrote
    clocking: Clocking | None = None
    default_size: int | None = field(default=None, compare=False)  # of a spec for every size, if it names one
    text: SpecText | None = field(default=None, compare=False, repr=False)
    warnings: tuple[SpecWarning, ...] = field(default=(), compare=False)  # from its reader
    statements: tuple[SpecStatement, ...] = field(default=(), compare=False, repr=False)

    def signal(self, name: str) -> Signal:
        return next(signal for signal in self.signals if signal.name == name)

    def with_role(self, role: Role) -> tuple[Property, ...]:
        return tuple(each for each in self.properties if each.role is role)

    @property
    def claimed(self) -> tuple[Property, ...]:
        """The guarantees and `prove` lines: what a check gives an answer for."""
        return tuple(each for each in self.properties if each.role is not Role.ASSUME)

    def with_direction(self, direction: Direction) -> tuple[Signal, ...]:
        return tuple(signal for signal in self.signals if signal.direction is direction)

    @property
    def ports(self) -> tuple[Signal, ...]:
        """The inputs and outputs in the order declared, then `en` if the timing needs it."""
        declared = tuple(signal for signal in self.signals if signal.direction is not Direction.LOCAL)
        if self.timing is Timing.SYNCHRONOUS:
            return declared
        return (*declared, Signal(ENABLE, Direction.INPUT, per_process=True))

    @property
    def synthesized(self) -> tuple[Signal, ...]:
        """The outputs and locals that no wiring or register defines."""
        return tuple(s for s in self.signals if s.direction is not Direction.INPUT and not s.definition)

    @property
    def registers(self) -> tuple[Signal, ...]:
        return tuple(signal for signal in self.signals if signal.register)

    def cone(self, *formulas: Formula) -> set[str]:
        """The signals that the formulas read, themselves or through wiring and registers."""
        definitions = {signal.name: signal.definition for signal in self.signals}
        names = names_in(*formulas)
        for name in names:
            names.extend(names_in(*definitions.pop(name, ())))
        return set(names)
