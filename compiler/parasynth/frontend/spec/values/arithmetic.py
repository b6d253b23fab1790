"""Sums, products and comparisons. They are exact, whatever the widths."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from parasynth_hdl.limits import MAX_NUMBER_BITS
from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Index,
    all_of,
    constant,
    exists,
    forall,
    iff,
    implies,
    lower_index,
    points_at,
    same_index,
)
from parasynth_hdl.model.spec import Signal

from ... import words
from ...expansion import COMPARISONS
from ...variables import unused_variables
from ...words import Word
from .access import Values
from .bitwise import bit_by_bit
from .kinds import (
    EACH,
    Bus,
    Pointer,
    Size,
    Tally,
    Value,
    describe,
    formulas_in,
    free_variables,
    holds_index,
    is_data,
    is_per_process,
    pointing,
)

SHIFTS = ("<<", ">>")
_ON_WORDS = {"+": words.add, "-": words.subtract, "*": words.multiply}
_MIRRORED = {"<": ">", ">": "<", "<=": ">=", ">=": "<="}
# Where n is not fixed, "at least k" takes k quantifiers.
_MOST_COUNTED = 6
# Where it is, two quantifiers keep a spec symmetric, which pays while their pairs are few.
_MOST_PAIRED = 64


class Arithmetic:
    def __init__(self, values: Values) -> None:
        self._values, self._expansion = values, values.expansion
        self._error = values.expansion.source.error

    def calculate(self, symbol: str, left: Value, right: Value, at: int) -> Value:
        if symbol in SHIFTS:
            if not isinstance(right, int):
                return self._shifted_by_signal(symbol, left, right, at)
            places = self._values.number(right, at)
            if not 0 <= places < MAX_NUMBER_BITS:
                raise self._error(f"a shift is by 0 to {MAX_NUMBER_BITS - 1} places, not {places}", at)
            symbol, right = "*" if symbol == "<<" else "/", 1 << places
        if symbol in "+*" and isinstance(left, int):
            left, right = right, left
        if not (_is_numeric(left) and _is_numeric(right)):
            return self._on_words(symbol, left, right, at)
        if isinstance(left, int | Size) and isinstance(right, int | Size) and Size in (type(left), type(right)):
            return self._linear(symbol, left, right, at)
        if isinstance(left, Index):
            if symbol not in "+-" or not isinstance(right, int):
                raise self._error(f"only adding or subtracting a number works on {describe(left)}", at)
            return Index(left.var, self._expansion.calculate(symbol, left.offset, right, at))
        return self._expansion.calculate(symbol, self._values.number(left, at), self._values.number(right, at), at)

    def _linear(self, symbol: str, left: int | Size, right: int | Size, at: int) -> int | Size:
        a, b = (Size(each, 0) if isinstance(each, int) else each for each in (left, right))
        if symbol not in "+-*" or (symbol == "*" and b.times):
            raise self._error("n is not fixed, so it can only be added, subtracted or multiplied by a number", at)
        offset = self._expansion.calculate(symbol, a.offset, b.offset, at)
        times = self._expansion.calculate(symbol, a.times, b.offset if symbol == "*" else b.times, at)
        return Size(offset, times) if times else offset

    def _operands(self, left: Value, right: Value, at: int) -> tuple[Word, Word]:
        a, b = self._values.word(left, at), self._values.word(right, at)
        if (width := max(len(a.bits), len(b.bits))) > MAX_NUMBER_BITS:
            raise self._error(f"arithmetic takes numbers of up to {MAX_NUMBER_BITS} bits, and this has {width}", at)
        return a, b

    def _on_words(self, symbol: str, left: Value, right: Value, at: int) -> Value:
        a, b = self._operands(left, right, at)
        if symbol in _ON_WORDS:
            width = len(a.bits) + len(b.bits)
            self._expansion.spend(
                3 * width * (sum(bit is not FALSE for bit in b.resized(width)) if symbol == "*" else 1), at
            )
            return _ON_WORDS[symbol](a, b)
        if not isinstance(right, int) or right < 1:
            raise self._error(f"on a signal, '{symbol}' takes only a positive constant", at)
        self._expansion.spend(10 * len(a.bits) ** 2 * (right.bit_count() > 1), at)
        return words.divided(a, right)[symbol == "%"]

    def _shifted_by_signal(self, symbol: str, left: Value, right: Value, at: int) -> Word:
        a, places = self._operands(left, right, at)
        if places.low < 0 or places.high >= MAX_NUMBER_BITS:
            cause = f"a shift is by 0 to {MAX_NUMBER_BITS - 1} places, and this may be by {places.low} to {places.high}"
            raise self._error(f"{cause}: take a slice of it", at)
        self._expansion.spend(4 * (len(a.bits) + places.high) * len(places.bits), at)
        return words.shifted(a, places, to_the_left=symbol == "<<")

    def compare(self, symbol: str, left: Value, right: Value, at: int) -> Formula:
        if isinstance(left, int) and isinstance(right, int):
            return constant(COMPARISONS[symbol](left, right))
        if isinstance(right, Tally):
            symbol, left, right = _MIRRORED.get(symbol, symbol), right, left
        if isinstance(left, Tally) and isinstance(right, int | Size):
            return self._count_against(symbol, left, right, at)
        if symbol in ("==", "!="):
            holds = self._equal(left, right, at)
        else:
            holds = self._below(left, right, at) if symbol in ("<", ">=") else self._below(right, left, at)
        return ~holds if symbol in ("!=", "<=", ">=") else holds

    def _count_against(self, symbol: str, tally: Tally, bound: int | Size, at: int) -> Formula:
        if isinstance(bound, Size):
            if bound.times != 1:
                raise self._error("a multiple of n can only be a bound, as in 'F[0:2 * n]'", at)
            symbol, tally, bound = _MIRRORED.get(symbol, symbol), Tally(~tally.holds), -bound.offset
        if symbol in ("==", "!="):
            exactly = self._at_least(tally, bound, at) & ~self._at_least(tally, bound + 1, at)
            return exactly if symbol == "==" else ~exactly
        reached = self._at_least(tally, bound + (symbol in (">", "<=")), at)
        return reached if symbol in (">", ">=") else ~reached

    def _at_least(self, tally: Tally, least: int, at: int) -> Formula:
        values, size = self._values, self._values.size
        if least < 1:
            return TRUE
        if size is not None and (least > 2 or (least == 2 and size > _MOST_PAIRED)):
            self._expansion.spend(size * min(least, size), at)
            return words.at_least_of(least, values.counted_bits(tally, at))
        if least > _MOST_COUNTED:
            raise self._error(f"n is not fixed, so a count can be compared only with 0 to {_MOST_COUNTED - 1}", at)
        variables = list(itertools.islice(unused_variables(tally.holds), least))
        return words.at_least(variables, lambda process: values.moved(tally.holds, process, at))

    def _equal(self, left: Value, right: Value, at: int) -> Formula:
        values = self._values
        if isinstance(left, Pointer) or isinstance(right, Pointer):
            return self._of_indices(same_index, left, right, at)
        if holds_index(right) or (_is_numeric(left) and not _is_numeric(right)):
            left, right = right, left
        if _is_numeric(left):
            if self._beyond_last(left) or self._beyond_last(right):
                return FALSE
            return same_index(values.process(left, at), values.process(right, at))
        if isinstance(left, Signal) and left.holds_index:
            if isinstance(right, Signal) and right.holds_index:
                return exists("i", points_at(left.name, Index("i")) & points_at(right.name, Index("i")))
            if _is_numeric(right):
                return points_at(left.name, values.process(right, at))
        if is_per_process(left) and (right == 0 or is_per_process(right)):
            each = self._equal(values.of_process(left, EACH, at), values.of_process(right, EACH, at), at)
            return values.for_all(each, at)
        if is_data(left) or is_data(right):
            if isinstance(left, Formula) or isinstance(right, Formula):
                raise self._error("data can be compared with data of its width or with 0, but not with a bit", at)
            return all_of(formulas_in(bit_by_bit(values, [left, right], lambda bits: iff(*bits), at)))
        if isinstance(right, Index):
            return values.by_cases(right, lambda number: self._equal(left, number, at), at)
        a, b = values.word(left, at), values.word(right, at)
        if isinstance(right, int) and isinstance(left, Formula | Bus | Signal):
            values.require_fit(right, len(a.bits), at)
        self._expansion.spend(len(a.bits), at)
        for bus, number in ((left, right), (right, left)):
            if isinstance(bus, Bus) and isinstance(number, Word) and (number.low < 0 or number.high >> len(bus.bits)):
                wrapped = f"(...) % {1 << len(bus.bits)}"
                values.overflows.append(
                    f"{describe(bus)} must equal a number that may not fit it: widen it, or wrap with '{wrapped}'"
                )
        return words.equal(a, b)

    def _below(self, left: Value, right: Value, at: int) -> Formula:
        values = self._values
        if _is_numeric(left) and _is_numeric(right):
            if self._beyond_last(left) != self._beyond_last(right):
                return TRUE if self._beyond_last(right) else FALSE
            return lower_index(values.process(left, at), values.process(right, at))
        if values.size is None and (pointing(left) or pointing(right)):
            return self._of_indices(lower_index, left, right, at)
        a, b = self._operands(left, right, at)
        self._expansion.spend(4 * max(len(a.bits), len(b.bits)), at)
        return words.below(a, b)

    def _of_indices(self, relation: Callable[[Index, Index], Formula], left: Value, right: Value, at: int) -> Formula:
        """A relation of two processes, of which signals name one or both."""
        values, sides = self._values, (left, right)
        if self._beyond_last(left) or self._beyond_last(right):
            return constant(relation is lower_index and self._beyond_last(right))
        named = [pointing(side) for side in sides]
        taken = free_variables(left) | free_variables(right)
        spare = (name for name in unused_variables(*filter(None, named)) if name not in taken)
        if relation is same_index and named[0] and named[1]:
            return values.for_all(iff(named[0], named[1]), at)
        if relation is same_index and (holds := named[0] or named[1]):
            return values.moved(holds, values.process(right if named[0] else left, at), at)
        indices = [
            Index(next(spare)) if holds else values.process(x, at) for x, holds in zip(sides, named, strict=True)
        ]
        formula = relation(*indices)
        for index, holds in zip(indices, named, strict=True):
            if holds:
                formula = forall(str(index.var), implies(values.moved(holds, index, at), formula))
        return formula

    def _beyond_last(self, value: Value) -> bool:
        if isinstance(value, Size):
            return value.times > 0 and value.offset >= 0
        return isinstance(value, int) and self._values.size is not None and value >= self._values.size


def _is_numeric(value: Value) -> bool:
    return isinstance(value, int | Index | Size)
