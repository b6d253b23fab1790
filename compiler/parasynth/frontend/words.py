"""Whole numbers as formulas, one for each bit. Arithmetic is exact: a result is as wide as its values need."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Index,
    all_of,
    any_of,
    constant,
    exists,
    iff,
    same_index,
    xor,
)


@dataclass(frozen=True)
class Word:
    """A number from `low` to `high`. If it can be negative, it is in two's complement."""

    bits: tuple[Formula, ...]  # least significant first
    low: int
    high: int

    def resized(self, width: int) -> tuple[Formula, ...]:
        """Its bits modulo 2 ** width."""
        fill = self.bits[-1] if self.low < 0 else FALSE
        return self.bits[:width] + (fill,) * (width - len(self.bits))


def unsigned(bits: Sequence[Formula]) -> Word:
    high = sum(1 << place for place, bit in enumerate(bits) if bit is not FALSE)
    return Word(tuple(bits), sum(1 << place for place, bit in enumerate(bits) if bit is TRUE), high)


def number(value: int) -> Word:
    return Word(tuple(constant(bool(value >> place & 1)) for place in range(_width(value, value))), value, value)


def _width(low: int, high: int) -> int:
    return max(1, high.bit_length()) if low >= 0 else max((~low).bit_length(), max(high, 0).bit_length()) + 1


def _sum(a: Sequence[Formula], b: Sequence[Formula], carry: Formula) -> tuple[Formula, ...]:
    bits = []
    for x, y in zip(a, b, strict=True):
        bits.append(xor(xor(x, y), carry))
        carry = (x & y) | (carry & (x | y))
    return tuple(bits)


def add(a: Word, b: Word) -> Word:
    low, high = a.low + b.low, a.high + b.high
    width = _width(low, high)
    return Word(_sum(a.resized(width), b.resized(width), FALSE), low, high)


def subtract(a: Word, b: Word) -> Word:
    low, high = a.low - b.high, a.high - b.low
    width = _width(low, high)
    return Word(_sum(a.resized(width), [~bit for bit in b.resized(width)], TRUE), low, high)


def multiply(a: Word, b: Word) -> Word:
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    width = _width(min(corners), max(corners))
    bits, first = (FALSE,) * width, a.resized(width)
    for place, bit in enumerate(b.resized(width)):
        if bit is not FALSE:
            bits = _sum(bits, [FALSE] * place + [bit & each for each in first[: width - place]], FALSE)
    return Word(bits, min(corners), max(corners))


def shifted_right(a: Word, places: int) -> Word:
    """`a / 2 ** places`, rounded down."""
    low, high = a.low >> places, a.high >> places
    places = min(places, len(a.bits))
    return Word(a.resized(places + _width(low, high))[places:], low, high)


def shifted(a: Word, places: Word, to_the_left: bool) -> Word:
    """`a << places` or `a >> places`, where `places` is not negative."""
    for power, bit in enumerate(places.bits):
        if bit is not FALSE:
            a = choose(bit, multiply(a, number(1 << (1 << power))) if to_the_left else shifted_right(a, 1 << power), a)
    return a


def divided(a: Word, divisor: int) -> tuple[Word, Word]:
    """The quotient, rounded down, and the remainder. The divisor is positive."""
    if divisor.bit_count() == 1:
        places = divisor.bit_length() - 1
        return shifted_right(a, places), unsigned(a.resized(places) or [FALSE])
    borrowed = min(a.low // divisor, 0)
    rest, bits = subtract(a, number(borrowed * divisor)), []
    for place in reversed(range((rest.high // divisor).bit_length())):
        step = number(divisor << place)
        bits.append(~below(rest, step))
        high = min(rest.high, step.high - 1)
        rest = Word(choose(bits[-1], subtract(rest, step), rest).resized(_width(0, high)), 0, high)
    return add(unsigned(bits[::-1] or [FALSE]), number(borrowed)), rest


def choose(condition: Formula, a: Word, b: Word) -> Word:
    low, high = min(a.low, b.low), max(a.high, b.high)
    width = _width(low, high)
    pairs = zip(a.resized(width), b.resized(width), strict=True)
    return Word(tuple(either(condition, x, y) for x, y in pairs), low, high)


def either(condition: Formula, a: Formula, b: Formula) -> Formula:
    if a is TRUE or b is TRUE:
        return (condition | b) if a is TRUE else (~condition | a)
    return a if a is b else (condition & a) | (~condition & b)


def equal(a: Word, b: Word) -> Formula:
    if a.high < b.low or b.high < a.low:
        return FALSE
    width = _width(min(a.low, b.low), max(a.high, b.high))
    return all_of(map(iff, a.resized(width), b.resized(width)))


def below(a: Word, b: Word) -> Formula:
    if a.high < b.low or b.high <= a.low:
        return constant(a.high < b.low)
    low = min(a.low, b.low)
    width = _width(low, max(a.high, b.high))
    less = FALSE
    for place, (x, y) in enumerate(zip(a.resized(width), b.resized(width), strict=True)):
        is_sign = low < 0 and place == width - 1
        less = ((x & ~y) if is_sign else (~x & y)) | (iff(x, y) & less)
    return less


def population(bits: Sequence[Formula]) -> Word:
    """How many of them hold, by a tree of adders."""
    level = [unsigned([bit]) for bit in bits] or [number(0)]
    while len(level) > 1:
        paired = [add(a, b) for a, b in zip(level[::2], level[1::2], strict=False)]
        level = paired + level[2 * len(paired) :]
    return level[0]


def at_least_of(least: int, bits: Sequence[Formula]) -> Formula:
    """At least so many of them hold. It is monotone in each, unlike a comparison of `population`."""
    if least > len(bits):
        return FALSE
    level = [[TRUE, bit] for bit in bits]
    while len(level) > 1:
        paired = [
            [
                any_of(x & b[k - j] for j, x in enumerate(a) if 0 <= k - j < len(b))
                for k in range(min(least + 1, len(a) + len(b) - 1))
            ]
            for a, b in zip(level[::2], level[1::2], strict=False)
        ]
        level = paired + level[2 * len(paired) :]
    return level[0][least] if least > 0 else TRUE


def at_least(variables: Sequence[str], holds: Callable[[Index], Formula]) -> Formula:
    """It holds of as many different processes as there are `variables`, which must be new."""
    indices = [Index(variable) for variable in variables]
    different = (~same_index(a, b) for place, a in enumerate(indices) for b in indices[place + 1 :])
    formula = all_of((*different, *map(holds, indices)))
    for variable in reversed(variables):
        formula = exists(variable, formula)
    return formula
