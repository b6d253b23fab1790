"""SystemVerilog's operators on bit vectors. slang has already made the operands as wide as the operation."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, constant, iff, implies, xor

from ... import words

Bits = tuple[Formula, ...]  # least significant first

BITWISE: dict[str, Callable[[Formula, Formula], Formula]] = {
    "BinaryAnd": operator.and_,
    "BinaryOr": operator.or_,
    "BinaryXor": xor,
    "BinaryXnor": iff,
}
LOGICAL: dict[str, Callable[[Formula, Formula], Formula]] = {
    "LogicalAnd": operator.and_,
    "LogicalOr": operator.or_,
    "LogicalImplication": implies,
    "LogicalEquivalence": iff,
}
# Each comparison as `==` or `<`: whether it is `<`, whether the operands swap, whether the result is negated.
COMPARISONS = {
    "Equality": (False, False, False),
    "CaseEquality": (False, False, False),
    "Inequality": (False, False, True),
    "CaseInequality": (False, False, True),
    "LessThan": (True, False, False),
    "GreaterThan": (True, True, False),
    "LessThanEqual": (True, True, True),
    "GreaterThanEqual": (True, False, True),
}
_ARITHMETIC = {"Add": words.add, "Subtract": words.subtract, "Multiply": words.multiply}


def number(value: int, width: int) -> Bits:
    return tuple(constant(bool(value >> place & 1)) for place in range(width))


def word(bits: Bits, signed: bool) -> words.Word:
    if not signed or bits[-1] is FALSE:
        return words.unsigned(bits)
    rest, sign = words.unsigned(bits[:-1]), 1 << len(bits) - 1
    return words.Word(bits, rest.low - sign, rest.high - sign * (bits[-1] is TRUE))


def value_of(bits: Bits, signed: bool = False) -> int | None:
    """None unless it is a constant."""
    exact = word(bits, signed)
    return exact.low if exact.low == exact.high else None


def resized(bits: Bits, width: int, signed: bool = False) -> Bits:
    return bits[:width] + (bits[-1] if signed else FALSE,) * (width - len(bits))


def choose(condition: Formula, a: Bits, b: Bits) -> Bits:
    return tuple(words.either(condition, x, y) for x, y in zip(a, b, strict=True))


def compare(name: str, a: Bits, b: Bits, signed: bool) -> Formula:
    ordering, swapped, negated = COMPARISONS[name]
    left, right = (word(each, signed) for each in ((b, a) if swapped else (a, b)))
    holds = (words.below if ordering else words.equal)(left, right)
    return ~holds if negated else holds


def reduced(name: str, bits: Sequence[Formula]) -> Formula:
    if name in ("BitwiseAnd", "BitwiseNand"):
        holds = all_of(bits)
    else:
        holds = any_of(bits) if name in ("BitwiseOr", "BitwiseNor") else functools.reduce(xor, bits)
    return ~holds if name in ("BitwiseNand", "BitwiseNor", "BitwiseXnor") else holds


def arithmetic(name: str, a: Bits, b: Bits) -> Bits:
    """`+`, `-` or `*`, which wrap, and so are the same with and without signs."""
    return _ARITHMETIC[name](word(a, False), word(b, False)).resized(len(a))


def negated(bits: Bits) -> Bits:
    return arithmetic("Subtract", number(0, len(bits)), bits)


def shifted(bits: Bits, distance: Bits, *, left: bool, fill: Formula = FALSE) -> Bits:
    width = len(bits)
    for place, bit in enumerate(distance):
        if bit is not FALSE:
            step = min(1 << place, width)
            bits = choose(bit, (fill,) * step + bits[: width - step] if left else bits[step:] + (fill,) * step, bits)
    return bits


def divided(a: Bits, b: Bits, signed: bool) -> tuple[Bits, Bits]:
    """The quotient, rounded towards zero, and the remainder. Both mean nothing where `b` is zero."""
    if signed:
        quotient, rest = divided(choose(a[-1], negated(a), a), choose(b[-1], negated(b), b), False)
        return choose(xor(a[-1], b[-1]), negated(quotient), quotient), choose(a[-1], negated(rest), rest)
    divisor, digits = words.unsigned(b), []
    width = max(1, divisor.high.bit_length())
    rest = number(0, width)
    for bit in reversed(a):
        brought_down = words.unsigned((bit, *rest))
        digits.append(~words.below(brought_down, divisor))
        rest = choose(digits[-1], words.subtract(brought_down, divisor).resized(width), brought_down.resized(width))
    return tuple(reversed(digits)), resized(rest, len(a))
