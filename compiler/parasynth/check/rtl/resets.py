"""Which port is the reset, and what it does to the registers, whatever they held and the other inputs are."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.verilog.house_rules import looks_active_low

from ..circuit.cone import fresh_input
from .model import Rtl

State = Sequence[bool | None]  # None: either value

_PLAIN_NAME = re.compile(r"(i_?|io_|in_)?(n_?|[ahps]_?|sys_?)?(rst|reset)(_?[nb]|_l)?(_?i|_in)?", re.IGNORECASE)
_PART_OF_NAME = re.compile(r"(?<!bu)(?<!fi)rst|reset", re.IGNORECASE)


@dataclass(frozen=True)
class Reset:
    port: str
    literal: int
    active_low: bool

    @property
    def asserted(self) -> dict[int, int]:
        return {self.literal: LOW if self.active_low else HIGH}


class UnclearReset(InputError):
    ports: Sequence[str] = ()  # that may be the reset


def is_named_as_reset(port: str) -> bool:
    return _PLAIN_NAME.fullmatch(port) is not None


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


def state_after(circuit: Aig, before: State, held: Mapping[int, int], cycles: int) -> State:
    """What is certain after a reset of `cycles` cycles or more."""
    state = list(before)
    for _ in range(cycles):
        state, last = values_after(circuit, state, held), state
        if state == last:
            return state
    while True:
        later = zip(state, values_after(circuit, state, held), strict=True)
        if (either := [now if now == then else None for now, then in later]) == state:
            return state
        state = either


def settled_state(circuit: Aig, held: Mapping[int, int]) -> tuple[State, int]:
    """The state once a longer reset defines no more, and the cycles that this takes."""
    state: State = [None] * len(circuit.latches)
    cycles = 0
    while (following := values_after(circuit, state, held)).count(None) < state.count(None):
        state, cycles = following, cycles + 1
    return state, cycles


def find_reset(rtl: Rtl, port: str | None, active_low: bool | None, taken: Collection[int]) -> Reset | None:
    """`port` and `active_low` are what the user said. The inputs in `taken` have another job."""
    if port is not None:
        literal = rtl.input_bit(port, "--reset")
        if literal in taken:
            raise InputError(f"--reset {port}: that port is the clock, is tied, or is a signal of the spec")
    else:
        spare = {name: wire.literals[0] for name, wire in rtl.inputs.items() if len(wire.literals) == 1}
        spare = {name: literal for name, literal in spare.items() if literal not in taken}
        if (port := _only_candidate(rtl, spare)) is None:
            if active_low is not None:
                raise InputError(f"--reset-active: no port of `{rtl.name}` is named like a reset; give --reset PORT")
            return None
        literal = spare[port]
    return Reset(port, literal, _is_active_low(rtl, port, literal) if active_low is None else active_low)


def _only_candidate(rtl: Rtl, spare: Mapping[str, int]) -> str | None:
    """A reset is never raised again, so an input such as `count_reset` is not taken for one on its name alone."""
    asynchronous = {literal & ~1 for literal in rtl.asynchronous}
    found = [name for name in spare if is_named_as_reset(name)]
    found = found or [name for name in spare if spare[name] in asynchronous]
    if not found:
        anyway, count = _defined(rtl, {}), len(rtl.circuit.latches)
        # An input that defines a register at both levels is that register's data.
        more = {name: abs(_defined(rtl, {each: HIGH}) - _defined(rtl, {each: LOW})) for name, each in spare.items()}
        named = [name for name in spare if more[name] and _PART_OF_NAME.search(name)]
        strong = [name for name in spare if 2 * more[name] > count - anyway]
        found = [name for name in named if name in strong]
        # Left free, a reset would be held forever in a false counterexample.
        if not found and (doubtful := named or strong):
            cause = f"no port of `{rtl.name}` is plainly the reset, but `{doubtful[0]}` may be"
            doubt = UnclearReset(f"{cause}; give --reset {doubtful[0]}, or --no-reset")
            doubt.ports = doubtful
            raise doubt
    if len(found) > 1:
        cause = f"`{found[0]}` and `{found[1]}` both look like a reset"
        raise InputError(f"{cause}; choose one with --reset, and hold the other with --tie PORT=0 or 1")
    return found[0] if found else None


def _is_active_low(rtl: Rtl, port: str, literal: int) -> bool:
    levels = {bool(each & 1) for each in rtl.asynchronous if each & ~1 == literal}
    low, high = (_defined(rtl, {literal: level}) for level in (LOW, HIGH))
    acts_low = levels.pop() if len(levels) == 1 else looks_active_low(port) if low == high else low > high
    if looks_active_low(port) and not acts_low:
        cause = f"`{port}` is named as active low, but it resets the registers when it is high"
        raise InputError(f"{cause}; if that is meant, give --reset-active high")
    return acts_low


def _defined(rtl: Rtl, held: Mapping[int, int]) -> int:
    """How many registers become known."""
    state, _ = settled_state(rtl.circuit, held)
    return len(state) - state.count(None)
