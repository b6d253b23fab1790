"""SystemVerilog's operators on bit vectors. slang has already made the operands as wide as the operation."""

from __future__ import annotations

import functools
import operator
from collections.abc import Callable, Sequence

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, constant, iff, xor

from .. import words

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
    "LogicalImplication": lambda a, b: ~a | b,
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
_ARITHMETIC = {
    "Add": (operator.add, words.add),
    "Subtract": (operator.sub, words.subtract),
    "Multiply": (operator.mul, words.multiply),
}


def is_constant(bit: Formula) -> bool:
    return bit is TRUE or bit is FALSE


@functools.lru_cache(maxsize=1 << 12)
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
    if a is b:
        return a
    either = functools.cache(functools.partial(words.either, condition))
    return tuple(x if x is y else either(x, y) for x, y in zip(a, b, strict=True))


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
    left, right = word(a, False), word(b, False)
    if left.low == left.high and right.low == right.high:
        return number(_ARITHMETIC[name][0](left.low, right.low) % (1 << len(a)), len(a))
    if name == "Multiply" and left.low == left.high:
        left, right = right, left
    return _ARITHMETIC[name][1](left, right).resized(len(a))


def power(base: Bits, times: int) -> Bits:
    if times == 0:
        return number(1, len(base))
    half = power(base, times // 2)
    square = arithmetic("Multiply", half, half)
    return arithmetic("Multiply", square, base) if times % 2 else square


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
    if signed and not (a[-1] is FALSE and b[-1] is FALSE):
        quotient, rest = divided(choose(a[-1], negated(a), a), choose(b[-1], negated(b), b), False)
        return choose(xor(a[-1], b[-1]), negated(quotient), quotient), choose(a[-1], negated(rest), rest)
    divisor, digits = words.unsigned(b), []
    if divisor.low == divisor.high and divisor.low.bit_count() == 1:
        places = divisor.low.bit_length() - 1
        return resized(a[places:], len(a)), resized(a[:places], len(a)) if places else number(0, len(a))
    width = max(1, divisor.high.bit_length())
    rest = number(0, width)
    for bit in reversed(a):
        brought_down = words.unsigned((bit, *rest))
        digits.append(~words.below(brought_down, divisor))
        rest = choose(digits[-1], words.subtract(brought_down, divisor).resized(width), brought_down.resized(width))
    return tuple(reversed(digits)), resized(rest, len(a))
