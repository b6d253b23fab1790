"""A value as the kind that its place needs, and the parts of a value."""

from __future__ import annotations

from collections.abc import Callable

from parasynth_hdl.limits import MAX_WIDTH
from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Count,
    Formula,
    Index,
    any_of,
    atom,
    exists,
    forall,
    same_index,
)
from parasynth_hdl.model.grounding import index_width
from parasynth_hdl.model.spec import Signal

from ... import words
from ...expansion import Expansion
from ...source import counted, quoted
from ...variables import moved, unused_variables
from ...words import Word
from .kinds import (
    DATA_BITS,
    EACH,
    Bus,
    PerProcess,
    Size,
    Tally,
    Value,
    describe,
    formulas_in,
    is_data,
    is_per_process,
    mapped,
    pointing,
)

_DATA_USES = "data can only be routed, stored, combined bit by bit, and compared with '=='"


class Values:
    """In a spec whose `size` is fixed or None. `at` places the errors."""

    def __init__(self, expansion: Expansion, size: int | None) -> None:
        self.expansion = expansion
        self._error = expansion.source.error
        self.size = size
        self.overflows: list[str] = []  # for each bus that is equated with a number that may not fit it

    def of_signal(self, signal: Signal, process: Index | None, at: int) -> Value:
        if signal.holds_index or (signal.per_process and process is None):
            return signal
        if signal.width is None:
            return atom(signal.name, process)
        width = DATA_BITS if signal.width_parameter else signal.width
        self.expansion.spend(width // 4, at)
        return Bus(signal.name, tuple(atom(signal.name, process, bit) for bit in range(width)), signal.width_parameter)

    def of_process(self, value: Value, process: Index | None, at: int) -> Value:
        """One process's part of a per-process value. Any other value is the same for all."""
        if isinstance(value, Signal):
            return self.of_signal(value, process if value.per_process else None, at)
        if isinstance(value, PerProcess) and process is not None:
            return mapped(value.each, lambda bit: self.moved(bit, process, at))
        return value

    def moved(self, formula: Formula, process: Index, at: int) -> Formula:
        self.expansion.spend(4, at)
        return moved(formula, str(EACH.var), process)

    def for_some(self, holds: Formula, at: int) -> Formula:
        """It holds of some process, for which `EACH` stands."""
        variable = next(unused_variables(holds))
        return exists(variable, self.moved(holds, Index(variable), at))

    def for_all(self, holds: Formula, at: int) -> Formula:
        variable = next(unused_variables(holds))
        return forall(variable, self.moved(holds, Index(variable), at))

    def formula(self, value: Value, at: int) -> Formula:
        if isinstance(value, Formula):
            return value
        if isinstance(value, Bus) and len(value.bits) == 1:
            return value.bits[0]
        advice = ""
        if isinstance(value, Signal | PerProcess) and is_per_process(value):
            advice = f"; pick one process, as in 'forall i: {value.name}[i]'"
        elif is_data(value):
            advice = f"; {_DATA_USES}"
        elif isinstance(value, Bus | Signal) and value.name:
            advice = f"; pick a bit or compare it, as in '{value.name}[0]' or '{value.name} == 0'"
        elif isinstance(value, Bus | Word | Tally):
            advice = "; compare it. '==' binds tighter than '&', '|' and '? :', so those need brackets"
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
        if value < 0 or (self.size is not None and value >= self.size):
            last = "n - 1" if self.size is None else self.size - 1
            raise self._error(f"index {value} is out of range: the indices are 0 to {last}", at)
        return Index(None, value)

    def assigned(self, value: Value, signal: Signal, at: int) -> tuple[Formula, ...]:
        """The bits that the signal gets. A computed number wraps; a constant or a bus must fit."""
        if signal.width_parameter:
            if value == 0:
                return (FALSE,) * DATA_BITS
            if isinstance(value, Bus) and value.width_parameter == signal.width_parameter:
                return value.bits
            raise self._error(
                f"expected 0 or data of width {signal.width_parameter}, but this is {describe(value)}", at
            )
        width, word = signal.width or 1, self.word(value, at)
        if isinstance(value, int):
            self.require_fit(~value if -(1 << width - 1) <= value < 0 else value, width, at)
        elif isinstance(value, Word) and signal.width is None:
            own = f"; in '{signal.name}[n] = ...', a per-process signal is one process's bit" * signal.per_process
            raise self._error(f"expected 1 bit, but this is a computed number: compare it, or take '[0]'{own}", at)
        elif len(word.bits) > width and not isinstance(value, Word | Tally):
            advice = f"; take a part of it, as in '[{width - 1}:0]'" if width > 1 else ""
            raise self._error(f"expected {counted(width, 'bit')}, but this is {describe(value)}{advice}", at)
        return word.resized(width)

    def require_fit(self, value: int, width: int, at: int) -> None:
        if value < 0 or value >> width:
            raise self._error(f"{value} does not fit in {counted(width, 'bit')}", at)

    def word(self, value: Value, at: int) -> Word:
        if isinstance(value, int):
            return words.number(value)
        if isinstance(value, Word):
            return value
        if isinstance(value, Tally):
            self.expansion.spend(20 * (self.size or 0), at)
            return words.population(self.counted_bits(value, at))
        if isinstance(value, Index):
            return words.unsigned([self._index_bit(value, bit, at) for bit in range(index_width(self.size or 1))])
        return words.unsigned(self.own_bits(value, at))

    def _index_bit(self, index: Index, bit: int, at: int) -> Formula:
        return self.by_cases(index, lambda process: TRUE if process >> bit & 1 else FALSE, at)

    def counted_bits(self, tally: Tally, at: int) -> list[Formula]:
        if self.size is None:
            raise self._error("n is not fixed, so a count of processes can only be compared with a constant or n", at)
        return [self.moved(tally.holds, Index(None, process), at) for process in range(self.size)]

    def own_bits(self, value: Value, at: int) -> tuple[Formula, ...]:
        if isinstance(value, Formula):
            return (value,)
        if isinstance(value, Bus) and not value.width_parameter:
            return value.bits
        if isinstance(value, Signal) and value.holds_index and self.size is not None:
            return tuple(atom(value.name, None, bit) for bit in range(index_width(self.size)))
        if is_per_process(value) and self.size and isinstance(each := self.of_process(value, EACH, at), Formula):
            return tuple(self.counted_bits(Tally(each), at))
        advice = f"; {_DATA_USES}" if is_data(value) else ""
        if self.size is None and (is_per_process(value) or pointing(value)):
            advice = "; n is not fixed, so it is no number"
        raise self._error(f"expected a bit or a bus of fixed width, but this is {describe(value)}{advice}", at)

    def select(self, base: Value, index: Value, at: int) -> Value:
        """`base[index]`. An index that a signal holds selects 0 where it is out of range."""
        if is_per_process(base):
            if isinstance(index, int | Index | Size):
                return self.of_process(base, self.process(index, at), at)
            return self._routed(self.of_process(base, EACH, at), index, at)
        if isinstance(base, Signal):
            # Only the lowest bit of an index exists at every size.
            width = index_width(self.size or 1)
            base = Bus(base.name, tuple(atom(base.name, None, bit) for bit in range(width)))
        if isinstance(base, Word) and isinstance(index, int):
            return self.sliced(base, index, index, at).bits[0]
        if not isinstance(base, Bus):
            raise self._error(f"{describe(base)} is not a bus and takes no index", at)
        bits = self.own_bits(base, at)
        if isinstance(index, Index):
            return self.by_cases(index, lambda bit: self._bit(base, bit, at), at)
        if isinstance(index, int):
            return self._bit(base, index, at)
        place = self.word(index, at)
        self.expansion.spend(len(bits) * len(place.bits), at)
        return any_of(words.equal(place, words.number(number)) & bit for number, bit in enumerate(bits))

    def _routed(self, each: Value, index: Value, at: int) -> Value:
        assert isinstance(each, Formula | Bus | Word)
        if (chosen := pointing(index)) is None:
            if self.size is None:
                raise self._error(f"expected a process index, but this is {describe(index)}", at)
            place = self.word(index, at)
            chosen = self.by_cases(EACH, lambda process: words.equal(place, words.number(process)), at)
        if isinstance(each, Word):
            each = Word(each.bits, min(each.low, 0), max(each.high, 0))
        return mapped(each, lambda bit: self.for_some(chosen & bit, at))

    def sliced(self, base: Value, high: int, low: int, at: int) -> Bus:
        """`base[high:low]`. A computed number has any number of bits."""
        if high < low:
            raise self._error(f"a slice names its high bit first, as in '[{low}:{high}]'", at)
        if isinstance(base, int | Word | Tally):
            if low < 0 or high >= MAX_WIDTH:
                raise self._error(f"a slice takes bits from 0 to {MAX_WIDTH - 1}", at)
            self.expansion.spend(high // 4, at)
            return Bus("", self.word(base, at).resized(high + 1)[low:])
        if self.size is None and is_per_process(base) and low >= 0:
            self.expansion.spend(high - low, at)
            processes = (self.of_process(base, Index(None, each), at) for each in range(low, high + 1))
            return Bus("", tuple(self.formula(each, at) for each in processes))
        bus = Bus(base.name if isinstance(base, Bus | Signal | PerProcess) else "", self.own_bits(base, at))
        for end in (high, low):
            self._bit(bus, end, at)
        return Bus(f"{bus.name}[{high}:{low}]" if bus.name else "", bus.bits[low : high + 1])

    def _bit(self, bus: Bus, bit: int, at: int) -> Formula:
        if not 0 <= bit < len(bus.bits):
            name = quoted(bus.name) if bus.name else "the bus"
            raise self._error(f"index {bit} is out of range: {name} has bits 0 to {len(bus.bits) - 1}", at)
        return bus.bits[bit]

    def by_cases(self, index: Index, case: Callable[[int], Formula], at: int) -> Formula:
        if self.size is None:
            raise self._error(f"{describe(index)} ranges over any number of processes, but the bus is fixed", at)
        self.expansion.spend(4 * self.size, at)
        return any_of(same_index(index, Index(None, value)) & case(value) for value in range(self.size))

    def checked(self, value: Value, at: int) -> Value:
        """The value, if none of its formulas is deeper than the limit."""
        for formula in formulas_in(value):
            self.expansion.checked(formula, at)
        return value
