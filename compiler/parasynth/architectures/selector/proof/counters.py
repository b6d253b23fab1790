"""Small unsigned numbers in gates, least significant bit first, for the monitors of waits."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig

Word = Sequence[int]


def word_of(value: int, width: int) -> Word:
    return [HIGH if value >> bit & 1 else LOW for bit in range(width)]


def plus(circuit: Aig, word: Word, value: int) -> Word:
    """It wraps round, so a negative value subtracts."""
    total, carry = [], LOW
    for ours, theirs in zip(word, word_of(value, len(word)), strict=True):
        total.append(circuit.xor(ours ^ theirs, carry))
        carry = circuit.or_(ours, carry) if theirs == HIGH else circuit.and_(ours, carry)
    return total


def at_least(circuit: Aig, word: Word, value: int) -> int:
    if value <= 0 or value >> len(word):
        return HIGH if value <= 0 else LOW
    holds = HIGH
    for ours, theirs in zip(word, word_of(value, len(word)), strict=True):
        holds = circuit.and_(ours, holds) if theirs == HIGH else circuit.or_(ours, holds)
    return holds


def either(circuit: Aig, select: int, then: Word, otherwise: Word) -> Word:
    return [circuit.mux(select, *pair) for pair in zip(then, otherwise, strict=True)]


class Counter:
    """The cycles in a row, before this one, in which something was high. It stops at `most`."""

    def __init__(self, circuit: Aig, most: int) -> None:
        self._circuit = circuit
        self._latches = [circuit.add_latch("") for _ in range(most.bit_length())]
        self.value: Word = [latch.literal for latch in self._latches]
        self.is_full = at_least(circuit, self.value, most)

    def count_while(self, condition: int) -> None:
        circuit = self._circuit
        following = either(circuit, self.is_full, self.value, plus(circuit, self.value, 1))
        for latch, literal in zip(self._latches, following, strict=True):
            latch.next = circuit.and_(condition, literal)
