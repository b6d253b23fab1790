"""What a TLSF expression can stand for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from parasynth_hdl.model.formula import Formula, Index, all_of, any_of, atom

from ..source import quoted


@dataclass(frozen=True)
class Bus:
    name: str
    width: int
    per_process: bool = False  # its width is the spec's size, so an index variable can select from it

    def bit(self, number: int) -> Formula:
        return atom(self.name, Index(None, number)) if self.per_process else atom(self.name, None, number)

    @property
    def bits(self) -> list[Formula]:
        return [self.bit(number) for number in range(self.width)]


@dataclass(frozen=True)
class EnumValue:
    name: str
    patterns: tuple[str, ...]

    def shown_on(self, bits: list[Formula]) -> Formula:
        return any_of(
            all_of(bit if digit == "1" else ~bit for bit, digit in zip(bits, pattern, strict=True) if digit != "*")
            for pattern in self.patterns
        )


@dataclass(frozen=True)
class Symbolic:
    """A number that depends on an index variable, and lies in `low..high` wherever it is used.

    It is `variable + offset`, or with `wrapped` the remainder of that by the size.
    """

    index: Index
    low: int
    high: int
    wrapped: bool = False


class NotUniform(Exception):
    """An expression needs the value of an index variable, so the big operator that binds it must be expanded."""


Value: TypeAlias = "int | Formula | Bus | EnumValue | Symbolic | frozenset[Value]"


def describe(value: Value) -> str:
    if isinstance(value, Symbolic):
        raise NotUniform
    if isinstance(value, int):
        return f"the number {value}"
    if isinstance(value, Bus):
        return f"the {value.width}-bit bus {quoted(value.name)}"
    if isinstance(value, EnumValue):
        return f"the {len(value.patterns[0])}-bit value {quoted(value.name)}"
    return "a formula" if isinstance(value, Formula) else "a set"
