"""Collects what drives each bit of each variable, and resolves that into one definition."""

from __future__ import annotations

import functools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, atom

from ...rtl_model import Definition, Free, Model, Open, Origin, Register, Signal, Tick
from .. import words
from ..source import quoted
from ..verilog import layout
from ..verilog.operators import is_constant
from ..verilog.syntax import Node, kind, left_to_right
from .four_state import FourState

_PULLED = {"supply0": FALSE, "supply1": TRUE, "tri0": FALSE, "tri1": TRUE}
_WIRED = {"wand": all_of, "triand": all_of, "wor": any_of, "trior": any_of}


@dataclass(frozen=True)
class Reset:
    """What an asynchronous edge does to a bit."""

    active: Formula
    value: Formula
    written: Formula


@dataclass(frozen=True)
class Driver:
    value: Formula  # of a clocked one, the next value
    place: Node
    tick: Tick | None = None
    process: int | None = None
    written: Formula = TRUE
    blocking: bool = False
    resets: Sequence[Reset] = ()


@dataclass
class Variable:
    symbol: Node
    signal: Signal
    free: str | None = None  # "input", "anyseq" or "anyconst"
    drivers: dict[int, list[Driver]] = field(default_factory=lambda: defaultdict(list))  # by bit
    first: dict[int, Formula] = field(default_factory=dict)
    refusal: InputError | None = None


def new_signal(model: Model, name: str, of: Node, width: int, position: Position) -> Signal:
    key = f"{name} {len(model.signals)}"
    indices = list(left_to_right(of.fixedRange)) if of.isUnpackedArray or (of.isIntegral and width > 1) else [0]
    model.signals[key] = Signal(
        name,
        tuple(atom(key, None, bit) for bit in range(width)),
        position,
        list(_bit_names(name, of)),
        indices[::-1] if of.isIntegral else indices,
        not of.isIntegral,
        of.isSigned,
    )
    return model.signals[key]


def _bit_names(name: str, of: Node) -> Iterator[str]:
    of, width = of.canonicalType, layout.width_of(of) or 0
    if of.isUnpackedArray or (of.isPackedArray and width > 1):
        indices, inner = list(left_to_right(of.fixedRange)), list(_bit_names("", of.arrayElementType))
        yield from (f"{name}[{index}]{bit}" for index in (indices[::-1] if of.isIntegral else indices) for bit in inner)
    else:
        yield from (f"{name}[{bit}]" if width > 1 else name for bit in range(width))


def resolved(variable: Variable, logic: FourState) -> Iterator[tuple[Formula, Definition]]:
    """Raises InputError for two drivers, since ports join nets in both directions."""
    signal, symbol = variable.signal, variable.symbol
    net = symbol.netType.name if kind(symbol) == "Net" else ""
    undriven = Origin(f"{quoted(signal.name)}, which nothing drives,", signal.position, is_undriven=True)
    for place, (bit, name) in enumerate(zip(signal.bits, signal.names, strict=True)):
        drivers, first = variable.drivers.get(place, []), variable.first.get(place)
        if net in _WIRED and drivers and not variable.free:
            yield bit, variable.refusal or _WIRED[net](each.value for each in drivers)
        elif len(drivers) + (variable.free == "input") > 1 and not all(each.tick for each in drivers):
            raise InputError(f"`{name}` has more than one driver", logic.parsed.position(drivers[-1].place))
        elif variable.refusal:
            yield bit, variable.refusal
        elif drivers and (variable.free or net in _PULLED):
            yield bit, InputError(f"`{name}` is driven, and is declared as {variable.free or net}", signal.position)
        elif drivers and drivers[0].tick:
            first = FALSE if first is None and not symbol.type.isFourState else first
            yield bit, _register(name, bit, drivers, first, logic)
        elif drivers:
            yield bit, drivers[0].value
        elif variable.free == "anyconst":
            yield bit, Register(name, bit, logic.new(Free(name)), None)
        elif variable.free:
            yield bit, Free(name)
        elif first is not None and not is_constant(first):
            yield bit, Register(name, bit, first, None)
        else:
            yield bit, first or _PULLED.get(net) or Open(undriven, name)


def _register(name: str, bit: Formula, drivers: list[Driver], first: Formula | None, logic: FourState) -> Definition:
    one, *others = drivers
    value, written = one.value, one.written
    for other in others:
        assert one.tick is not None and other.tick is not None
        cause = f"`{name}` has more than one driver"
        if (other.tick.clock, other.tick.rising) != (one.tick.clock, one.tick.rising) or other.blocking or one.blocking:
            return InputError(f"{cause}, and they differ in their clocks or use '='", other.tick.position)
        race = Origin(f"a race between two processes that write {quoted(name)}", other.tick.position, is_x=False)
        wins = other.written & (~written | logic.new(Open(race)))
        value, written = words.either(wins, other.value, value), written | other.written
    resets = [each for driver in drivers for each in driver.resets if each.written is not FALSE]
    stored = Register(name, value, first, one.tick, one.process, one.blocking, tuple(each.active for each in resets))
    if not resets:
        return stored
    return functools.reduce(functools.partial(_shown, name, one.tick, logic), reversed(resets), logic.new(stored))


def _shown(name: str, tick: Tick | None, logic: FourState, stored: Formula, reset: Reset) -> Formula:
    acts = logic.decided(reset.active)
    if not is_constant(reset.value):
        # A load happens at the edge, and does not follow its source while the level lasts.
        acts &= ~logic.named(Register("", acts, FALSE, tick))
    return words.either(acts & reset.written, reset.value, stored)
