"""Where the parts of a value lie among its bits.

A packed value has its rightmost bit first. An unpacked one has its leftmost element first, so that a copy between
arrays of different ranges, which goes from left to left, is a copy of the bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import FALSE, TRUE, Formula

from .. import words
from .operators import Bits
from .syntax import Node, kind


@dataclass(frozen=True)
class Places:
    """Where a select can start in its operand. It may reach over either end."""

    starts: list[tuple[Formula, int]]  # each with its condition
    missed: Formula = FALSE  # it touches no element
    index: Bits = ()
    # Some simulators read an unsigned index of 32 bits as signed, and then it starts here.
    wrapped: Sequence[tuple[Formula, int]] = ()


def parts_of(of: Node) -> list[Node]:
    """The types in an unpacked array or struct, from left to right."""
    of = of.canonicalType
    if of.isUnpackedArray:
        return [of.arrayElementType] * int(of.fixedRange.width)
    return [each.type for each in of if kind(each) == "Field"]


def width_of(of: Node) -> int | None:
    """None for a type that is no fixed row of bits."""
    if of.isIntegral:
        return int(of.bitWidth)
    if of.isUnpackedArray and of.hasFixedRange:
        each = width_of(of.canonicalType.arrayElementType)
        return None if each is None else each * int(of.fixedRange.width)
    if of.isUnpackedStruct:
        widths = [width_of(each) for each in parts_of(of)]
        return None if None in widths else sum(each or 0 for each in widths)
    return None


def split(bits: Bits, widths: list[int]) -> list[Bits]:
    parts, start = [], 0
    for width in widths:
        parts.append(bits[start : start + width])
        start += width
    return parts


def joined(parts: list[Bits], of: Node) -> Bits:
    """From parts that are given from left to right."""
    return tuple(bit for part in (reversed(parts) if of.isIntegral else parts) for bit in part)


def packed(bits: Bits, of: Node) -> Bits:
    """As a cast or a stream packs it."""
    if of.isIntegral:
        return bits
    types = parts_of(of)
    parts = map(packed, split(bits, [width_of(each) or 0 for each in types]), types)
    return tuple(bit for part in reversed(list(parts)) for bit in part)


def unpacked(bits: Bits, of: Node) -> Bits:
    if of.isIntegral:
        return bits
    types = parts_of(of)[::-1]
    parts = map(unpacked, split(bits, [width_of(each) or 0 for each in types]), types)
    return joined(list(parts)[::-1], of)


def field_start(member: Node, of: Node) -> int:
    if of.isIntegral:
        return int(member.bitOffset)
    return sum(width_of(each) or 0 for each in parts_of(of)[: member.fieldIndex])


def element_start(of: Node, size: int, lowest: int, count: int = 1) -> int:
    """Of the `count` elements from index `lowest` up, each of `size` bits."""
    span = of.fixedRange
    reverse = span.left < span.right if of.isIntegral else span.left > span.right
    return int(size * (span.upper - lowest - count + 1 if reverse else lowest - span.lower))


def indexed(of: Node, size: int, count: int, index: words.Word, below: int) -> Places:
    """Of `count` elements, of which `below` lie under the index."""
    span = of.fixedRange
    values = range(max(index.low, span.lower - count + 1 + below), min(index.high, span.upper + below) + 1)
    if index.low == index.high:
        return Places(
            [(TRUE, element_start(of, size, each - below, count)) for each in values], FALSE if values else TRUE
        )
    found = [(words.equal(index, words.number(each)), element_start(of, size, each - below, count)) for each in values]
    inside = ~words.below(index, words.number(values.start)) & words.below(index, words.number(values.stop))
    return Places([each for each in found if each[0] is not FALSE], ~inside)
