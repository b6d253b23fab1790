"""What an `x` is to the interpreter. A spec has two states; a design has a simulator's third, in `FourState`."""

from __future__ import annotations

from abc import ABC, abstractmethod

from parasynth_hdl.model.formula import FALSE, Formula, all_of, iff

from .operators import Bits, choose
from .syntax import Node


class TwoState(ABC):
    """An `x` is a bit that may be either."""

    @abstractmethod
    def x(self, why: str, place: Node) -> Formula:
        """A new one. `why` completes "an x comes from ..."."""

    def is_x(self, bits: Bits) -> Formula:
        """Whether any of them is. This is never `x` itself."""
        return FALSE

    def observed(self, is_x: Formula) -> Formula:
        """The same, where the user asks for it by name, as with `$isunknown`."""
        return is_x

    def spoiled(self, bits: Bits, is_x: Formula) -> Bits:
        """All `x` where `is_x` holds."""
        return bits

    def values(self, bits: Bits) -> Bits:
        """Without `spoiled`, for an operation that is spoiled again."""
        return bits

    def decided(self, bit: Formula) -> Formula:
        """It is 1, and not `x`: how `if` reads it."""
        return bit

    def is_never(self, bit: Formula) -> bool:
        return bit is FALSE

    def blended(self, condition: Formula, a: Bits, b: Bits) -> Bits:
        """`?:`, which under an `x` keeps the bits that agree."""
        return choose(condition, a, b)

    def identical(self, a: Bits, b: Bits) -> Formula:
        """`===`"""
        return all_of(map(iff, a, b))
