"""Binary counters for the circuits that watch long bounds. Each rests at 0."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig


def equals(aig: Aig, bits: Sequence[int], value: int) -> int:
    return aig.all_of(bit if value >> place & 1 else bit ^ 1 for place, bit in enumerate(bits))


def incremented(aig: Aig, bits: Sequence[int], carry: int = HIGH) -> list[int]:
    result = []
    for bit in bits:
        result.append(aig.xor(bit, carry))
        carry = aig.and_(bit, carry)
    return result


def is_below(aig: Aig, bits: Sequence[int], others: Sequence[int]) -> int:
    below = LOW
    for bit, other in zip(bits, others, strict=True):
        below = aig.mux(aig.xor(bit, other), other, below)
    return below


class Counter:
    """It counts from 0 to `top`, and reads as 0 in the cycles of `restart`."""

    def __init__(self, aig: Aig, top: int, restart: int = LOW) -> None:
        self._aig = aig
        self._latches = [aig.add_latch("") for _ in range(top.bit_length())]
        self._value = [aig.and_(latch.literal, restart ^ 1) for latch in self._latches]
        self.at_top = equals(aig, self._value, top)

    def advance(self, kept: int, step: int = HIGH) -> None:
        """Add `step` in the cycles of `kept`, and go back to 0 in the others."""
        for latch, bit in zip(self._latches, incremented(self._aig, self._value, step), strict=True):
            latch.next = self._aig.and_(kept, bit)


def has_lasted(aig: Aig, condition: int, cycles: int) -> int:
    """High where there were `cycles` cycles before this one, and the condition held in them."""
    counter = Counter(aig, cycles)
    counter.advance(condition, counter.at_top ^ 1)
    return counter.at_top
