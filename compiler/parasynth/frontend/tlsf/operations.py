"""TLSF's operators on numbers, buses and sets."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from parasynth_hdl.limits import MAX_SET_DEPTH
from parasynth_hdl.model.formula import Formula, Index, all_of, atom, constant, iff, lower_index, same_index

from ..expansion import COMPARISONS, Expansion
from ..source import quoted
from .values import Bus, EnumValue, NotUniform, Symbolic, Value, describe

T = TypeVar("T")

_TYPE_NAMES: dict[type, str] = {int: "a number", Formula: "a formula", Bus: "a bus", frozenset: "a set"}
SET_OPERATORS = {"(+)": frozenset.union, "(*)": frozenset.intersection, "(-)": frozenset.difference}


class Operations:
    """`at` places an error. `size` is the number of values that an index variable ranges over."""

    def __init__(self, expansion: Expansion) -> None:
        self.size = 1
        self._expansion = expansion
        self._error = expansion.source.error

    def typed(self, wanted: type[T], value: Value, at: int) -> T:
        if not isinstance(value, wanted):
            raise self._error(f"expected {_TYPE_NAMES[wanted]}, but this is {describe(value)}", at)
        return value

    def index(self, value: Value) -> Index:
        """The value as an index that is in range without wrapping."""
        if isinstance(value, Symbolic) and value.low >= 0 and value.high < self.size:
            return value.index
        if isinstance(value, int) and 0 <= value < self.size:
            return Index(None, value)
        raise NotUniform

    def select(self, base: Value, index: Value, at: int) -> Formula:
        bus = self.typed(Bus, base, at)
        if isinstance(index, Symbolic) and bus.per_process:
            return atom(bus.name, self.index(index))
        bit = self.typed(int, index, at)
        if not 0 <= bit < bus.width:
            bits = f"bits 0 to {bus.width - 1}" if bus.width else "no bits"
            raise self._error(f"index {bit} is out of range: {quoted(bus.name)} has {bits}", at)
        return bus.bit(bit)

    def calculate(self, symbol: str, left: Value, right: Value, at: int) -> Value:
        if symbol == "+" and isinstance(right, Symbolic):
            left, right = right, left
        if isinstance(left, Symbolic) and isinstance(right, int) and not left.wrapped:
            if symbol == "%" and right == self.size:
                offset = (left.index.offset + 1) % right - 1
                return Symbolic(left.index._replace(offset=offset), 0, right - 1, wrapped=True)
            if symbol in "+-":
                step = right if symbol == "+" else -right
                index = left.index._replace(offset=left.index.offset + step)
                return replace(left, index=index, low=left.low + step, high=left.high + step)
        return self._expansion.calculate(symbol, self.typed(int, left, at), self.typed(int, right, at), at)

    def compare(self, symbol: str, left: Value, right: Value, at: int) -> Formula:
        if isinstance(left, Symbolic) or isinstance(right, Symbolic):
            a, b = self.index(left), self.index(right)
            if symbol in ("==", "!="):
                holds = same_index(a, b)
            else:
                holds = lower_index(a, b) if symbol in ("<", ">=") else lower_index(b, a)
            return ~holds if symbol in ("!=", "<=", ">=") else holds
        if symbol in ("==", "!="):
            holds = self._equal(left, right, at)
            return holds if symbol == "==" else ~holds
        return constant(COMPARISONS[symbol](self.typed(int, left, at), self.typed(int, right, at)))

    def _equal(self, left: Value, right: Value, at: int) -> Formula:
        if type(left) is type(right) and isinstance(left, int | frozenset | EnumValue):
            return constant(left == right)
        if isinstance(left, EnumValue):
            left, right = right, left
        bits, others = self._bits(left, at), self._bits(right, at)
        if bits is not None and isinstance(right, EnumValue) and len(bits) == len(right.patterns[0]):
            return right.shown_on(bits)
        if bits is not None and others is not None and len(bits) == len(others):
            return all_of(map(iff, bits, others))
        raise self._error(f"cannot compare {describe(left)} with {describe(right)}", at)

    def _bits(self, value: Value, at: int) -> list[Formula] | None:
        if isinstance(value, Bus):
            self._expansion.spend(2 * value.width, at)
            return value.bits
        return [value] if isinstance(value, Formula) else None

    def member(self, value: Value) -> Value:
        """A value that can be told from others, as the members of a set must be."""
        if isinstance(value, Symbolic) or (isinstance(value, Formula) and value.free):
            raise NotUniform
        return value

    def set_of(self, members: list[Value], at: int) -> frozenset[Value]:
        level = members
        for _ in range(MAX_SET_DEPTH):
            sets = [each for each in level if isinstance(each, frozenset)]
            if not sets:
                return frozenset(map(self.member, members))
            self._expansion.spend(sum(map(len, sets)), at)
            level = [member for each in sets for member in each]
        raise self._error(f"sets are nested deeper than the limit of {MAX_SET_DEPTH}", at)

    def combine_sets(self, symbol: str, left: Value, right: Value, at: int) -> frozenset[Value]:
        a, b = self.typed(frozenset, left, at), self.typed(frozenset, right, at)
        self._expansion.spend((len(a) + len(b)) // 16, at)
        return SET_OPERATORS[symbol](a, b)

    def progression(self, first: int, second: int, last: int, at: int) -> frozenset[Value]:
        step = second - first
        if not step:
            raise self._error("this range never ends: its first two members are equal", at)
        self._expansion.spend(max((last - first) // step, 0), at)
        return frozenset(range(first, last + (1 if step > 0 else -1), step))

    def measure(self, word: str, value: Value, at: int) -> int:
        if word == "SIZEOF":
            return self.typed(Bus, value, at).width
        members = self.typed(frozenset, value, at)
        if word == "SIZE":
            return len(members)
        if not members:
            raise self._error(f"{word} of an empty set", at)
        self._expansion.spend(len(members) // 4, at)
        return (min if word == "MIN" else max)(self.typed(int, member, at) for member in members)

    def in_order(self, members: frozenset[Value], at: int) -> list[Value]:
        """An order that is the same in every run."""
        self._expansion.spend(len(members), at)
        return sorted(members, key=lambda each: (0, each, "") if isinstance(each, int) else (1, 0, _sort_text(each)))


def _sort_text(value: Value) -> str:
    return repr(sorted(each for each in value if isinstance(each, int)) if isinstance(value, frozenset) else value)
