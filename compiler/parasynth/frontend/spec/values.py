"""What a `.spec` expression can stand for, and how such values are indexed and compared."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Count,
    Formula,
    Index,
    all_of,
    any_of,
    atom,
    constant,
    exists,
    forall,
    iff,
    lower_index,
    points_at,
    same_index,
)
from parasynth_hdl.model.formula_text import index_text
from parasynth_hdl.model.grounding import index_width
from parasynth_hdl.model.spec import Signal

from ..expansion import COMPARISONS, Expansion
from ..source import counted, quoted


@dataclass(frozen=True)
class Size:
    """`times * n + offset`, where n is not fixed."""

    offset: int = 0
    times: int = 1


@dataclass(frozen=True)
class Bus:
    name: str
    bits: tuple[Formula, ...]  # least significant first


# A `Signal` is one that still needs a process index, or one that holds an index.
Value: TypeAlias = int | Formula | Index | Size | Bus | Signal


def describe(value: Value) -> str:
    if isinstance(value, int):
        return f"the number {value}"
    if isinstance(value, Formula):
        return "a formula" if value.args else f"the bit {quoted(repr(value))}"
    if isinstance(value, Index):
        return f"the index {quoted(index_text(value))}"
    if isinstance(value, Size):
        return "the size n, which is not fixed"
    if isinstance(value, Bus):
        return f"the {len(value.bits)}-bit bus {quoted(value.name)}"
    return f"the {'index-valued' if value.holds_index else 'per-process'} signal {quoted(value.name)}"


def free_variables(value: Value) -> frozenset[str]:
    if isinstance(value, Index) and value.var:
        return frozenset({value.var})
    if isinstance(value, Bus):
        return value.bits[0].free
    return value.free if isinstance(value, Formula) else frozenset()


class Values:
    """Operations on values, in a spec whose `size` is fixed or None. `at` places their errors."""

    def __init__(self, expansion: Expansion, size: int | None) -> None:
        self._expansion = expansion
        self._error = expansion.source.error
        self._size = size

    def of_signal(self, signal: Signal, process: Index | None, at: int) -> Value:
        if signal.holds_index or (signal.per_process and process is None):
            return signal
        if signal.width is None:
            return atom(signal.name, process)
        self._expansion.spend(signal.width // 4, at)
        return Bus(signal.name, tuple(atom(signal.name, process, bit) for bit in range(signal.width)))

    def formula(self, value: Value, at: int) -> Formula:
        if isinstance(value, Formula):
            return value
        if isinstance(value, Bus) and len(value.bits) == 1:
            return value.bits[0]
        advice = ""
        if isinstance(value, Signal) and value.per_process:
            advice = f"; pick one process, as in 'forall i: {value.name}[i]'"
        elif isinstance(value, Bus | Signal):
            advice = f"; pick a bit or compare it, as in '{value.name}[0]' or '{value.name} == 0'"
        raise self._error(f"expected a single bit or a formula, but this is {describe(value)}{advice}", at)

    def number(self, value: Value, at: int) -> int:
        if not isinstance(value, int):
            raise self._error(f"expected a number, but this is {describe(value)}", at)
        return value

    def bound(self, value: Value, at: int) -> int | Count:
        return Count(value.times, value.offset) if isinstance(value, Size) else self.number(value, at)

    def process(self, value: Value, at: int) -> Index:
        if isinstance(value, Index):
            return value
        if isinstance(value, Size):
            if value.times != 1:
                raise self._error("a multiple of n can only be a bound, as in 'F[0:2 * n]'", at)
            if value.offset >= 0:
                raise self._error("the index is out of range: the last process is n - 1", at)
            return Index(None, value.offset)
        if not isinstance(value, int):
            raise self._error(f"expected a process index, but this is {describe(value)}", at)
        if value < 0 or (self._size is not None and value >= self._size):
            last = "n - 1" if self._size is None else self._size - 1
            raise self._error(f"index {value} is out of range: the indices are 0 to {last}", at)
        return Index(None, value)

    def bits(self, value: Value, width: int, at: int) -> tuple[Formula, ...]:
        """The value as a bus of exactly this width."""
        if isinstance(value, int):
            if value < 0 or value >> width:
                raise self._error(f"{value} does not fit in {counted(width, 'bit')}", at)
            return tuple(constant(bool(value >> bit & 1)) for bit in range(width))
        bits = self._own_bits(value, at)
        if len(bits) != width:
            raise self._error(f"expected {counted(width, 'bit')}, but this is {describe(value)}", at)
        return bits

    def _own_bits(self, value: Value, at: int) -> tuple[Formula, ...]:
        if isinstance(value, Formula):
            return (value,)
        if isinstance(value, Bus):
            return value.bits
        if isinstance(value, Signal) and self._size is not None and value.width is None:
            if value.holds_index:
                return tuple(atom(value.name, None, bit) for bit in range(index_width(self._size)))
            self._expansion.spend(self._size, at)
            return tuple(atom(value.name, Index(None, process)) for process in range(self._size))
        raise self._error(f"expected a bit or a bus of fixed width, but this is {describe(value)}", at)

    def select(self, base: Value, index: Value, at: int) -> Value:
        """`base[index]`."""
        if isinstance(base, Signal) and base.per_process:
            return self.of_signal(base, self.process(index, at), at)
        if isinstance(base, Signal):
            # Only the lowest bit of an index exists at every size.
            width = index_width(self._size or 1)
            base = Bus(base.name, tuple(atom(base.name, None, bit) for bit in range(width)))
        if not isinstance(base, Bus):
            raise self._error(f"{describe(base)} is not a bus and takes no index", at)
        if isinstance(index, Index):
            return self._by_cases(index, lambda bit: self._bit(base, bit, at), at)
        return self._bit(base, self.number(index, at), at)

    def _bit(self, bus: Bus, bit: int, at: int) -> Formula:
        if not 0 <= bit < len(bus.bits):
            raise self._error(f"index {bit} is out of range: {quoted(bus.name)} has bits 0 to {len(bus.bits) - 1}", at)
        return bus.bits[bit]

    def _by_cases(self, index: Index, case: Callable[[int], Formula], at: int) -> Formula:
        if self._size is None:
            raise self._error(f"{describe(index)} ranges over any number of processes, but the bus is fixed", at)
        self._expansion.spend(4 * self._size, at)
        return any_of(same_index(index, Index(None, value)) & case(value) for value in range(self._size))

    def calculate(self, symbol: str, left: Value, right: Value, at: int) -> Value:
        if symbol in "+*" and isinstance(left, int):
            left, right = right, left
        if isinstance(left, int | Size) and isinstance(right, int | Size) and Size in (type(left), type(right)):
            return self._linear(symbol, left, right, at)
        if isinstance(left, Index):
            if symbol not in "+-" or not isinstance(right, int):
                raise self._error(f"only adding or subtracting a number works on {describe(left)}", at)
            return Index(left.var, self._expansion.calculate(symbol, left.offset, right, at))
        return self._expansion.calculate(symbol, self.number(left, at), self.number(right, at), at)

    def _linear(self, symbol: str, left: int | Size, right: int | Size, at: int) -> int | Size:
        a, b = (Size(each, 0) if isinstance(each, int) else each for each in (left, right))
        if symbol not in "+-*" or (symbol == "*" and b.times):
            raise self._error("n is not fixed, so it can only be added, subtracted or multiplied by a number", at)
        offset = self._expansion.calculate(symbol, a.offset, b.offset, at)
        times = self._expansion.calculate(symbol, a.times, b.offset if symbol == "*" else b.times, at)
        return Size(offset, times) if times else offset

    def compare(self, symbol: str, left: Value, right: Value, at: int) -> Formula:
        if isinstance(left, int) and isinstance(right, int):
            return constant(COMPARISONS[symbol](left, right))
        if symbol in ("==", "!="):
            holds = self._equal(left, right, at)
        else:
            holds = self._below(left, right, at) if symbol in ("<", ">=") else self._below(right, left, at)
        return ~holds if symbol in ("!=", "<=", ">=") else holds

    def _equal(self, left: Value, right: Value, at: int) -> Formula:
        if _holds_index(right) or (_is_numeric(left) and not _is_numeric(right)):
            left, right = right, left
        if _is_numeric(left):
            if self._beyond_last(left) or self._beyond_last(right):
                return FALSE
            return same_index(self.process(left, at), self.process(right, at))
        if isinstance(left, Signal) and left.holds_index:
            if isinstance(right, Signal) and right.holds_index:
                return exists("i", points_at(left.name, Index("i")) & points_at(right.name, Index("i")))
            if _is_numeric(right):
                return points_at(left.name, self.process(right, at))
        if isinstance(left, Signal) and left.width is None and right == 0:
            return forall("i", ~atom(left.name, Index("i")))
        if isinstance(right, Index):
            return self._by_cases(right, lambda number: self._equal(left, number, at), at)
        bits = self._own_bits(left, at)
        self._expansion.spend(len(bits), at)
        return all_of(map(iff, bits, self.bits(right, len(bits), at)))

    def _below(self, left: Value, right: Value, at: int) -> Formula:
        if _is_numeric(left) and _is_numeric(right):
            if self._beyond_last(left) != self._beyond_last(right):
                return TRUE if self._beyond_last(right) else FALSE
            return lower_index(self.process(left, at), self.process(right, at))
        width = len(self._own_bits(right if isinstance(left, int) else left, at))
        self._expansion.spend(4 * width, at)
        below = FALSE
        for a, b in zip(self.bits(left, width, at), self.bits(right, width, at), strict=True):
            below = self._expansion.checked((~a & b) | (iff(a, b) & below), at)
        return below

    def _beyond_last(self, value: Value) -> bool:
        if isinstance(value, Size):
            return value.times > 0 and value.offset >= 0
        return isinstance(value, int) and self._size is not None and value >= self._size


def _is_numeric(value: Value) -> bool:
    return isinstance(value, int | Index | Size)


def _holds_index(value: Value) -> bool:
    return isinstance(value, Signal) and value.holds_index
