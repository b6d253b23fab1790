"""The hardware that a controller can use to keep long counts, and what a game is told about it."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import (
    FALSE,
    SHORT_COUNT,
    TRUE,
    Formula,
    all_of,
    always,
    atom,
    constant,
    eventually,
    iff,
    implies,
    next_step,
    release,
    throughout,
    xor,
)

# Between marks this near to each other, a game knows the exact distance.
_NEAR = 4


@dataclass
class Timer:
    """Counts the cycles of `tick` since the last restart: that cycle included, and the present one not.

    A timer of all cycles starts as if it had been restarted just before the first.
    """

    name: str
    tick: Formula = TRUE
    asked: set[int] = field(default_factory=set)

    @property
    def restart(self) -> Formula:
        return atom(f"({self.name} restarts)")

    def reached(self, mark: int) -> Formula:
        """A bit that is high while the count is at least `mark`, which is above 2."""
        self.asked.add(mark)
        return self._bit(mark)

    def _bit(self, mark: int) -> Formula:
        return atom(f"({self.name} >= {mark})")

    @property
    def marks(self) -> dict[int, Formula]:
        """In order. Each that was asked for is announced by the one before it, in time for a Moore output."""
        asked = sorted(self.asked)
        between = (range(a, b) for a, b in itertools.pairwise(asked) if b - a <= _NEAR)
        return {mark: self._bit(mark) for mark in sorted({*asked, *(each - 1 for each in asked)}.union(*between))}

    def facts(self) -> Iterator[Formula]:
        """The safety properties of the marks that hold whatever their distances are."""
        marks, runs = self.marks, ~self.restart
        earlier = TRUE
        for mark, bit in marks.items():
            stays, may_rise = runs & bit, runs & (bit | earlier & self.tick)
            yield ~bit
            if mark - 1 in marks:
                yield always(iff(next_step(bit), may_rise))
            else:
                yield always(implies(stays, next_step(bit)))
                yield always(implies(next_step(bit), may_rise))
            earlier = bit

    def gaps(self, least: int) -> list[tuple[Formula, Formula]]:
        """The marks that follow each other at a distance of at least so many cycles."""
        marks = self.marks
        return [(marks[a], marks[b]) for a, b in itertools.pairwise(marks) if b - a >= least]

    def distances(self) -> Iterator[Formula]:
        """The first cycles of the way to a mark that is far off."""
        marks = self.marks
        for a, b in itertools.pairwise([1, *marks]):
            if b - a > _NEAR:
                short_of_it = ~marks[a] if a in marks else self.restart
                yield always(implies(short_of_it, throughout(~marks[b], 1, min(b - a, SHORT_COUNT) - 1)))

    def progress(self) -> Formula:
        expires = always(eventually(self.restart | self._bit(max(self.asked))))
        return implies(always(eventually(self.tick)), expires)

    def counter(self, marks: Sequence[int]) -> Counter:
        """It stops at the last of `marks`."""
        unstored = self.tick is TRUE  # the count of cycles is never 0
        top = max(marks) - unstored
        bits = [atom(f"({self.name} bit {place})") for place in range(top.bit_length())]
        full = all_of(bit for place, bit in enumerate(bits) if top >> place & 1)
        updates, carry = {}, self.tick & ~full
        for bit in bits:
            first = self.tick if bit is bits[0] and not unstored else FALSE
            updates[bit] = self.restart & first | ~self.restart & xor(bit, carry)
            carry &= bit
        reads = {self._bit(mark): _at_least(bits, mark - unstored) for mark in marks}
        return Counter(updates, reads | {self._bit(max(marks)): full})


@dataclass(frozen=True)
class Counter:
    updates: Mapping[Formula, Formula]  # each bit starts low, and this is its next value
    marks: Mapping[Formula, Formula]  # from the bits

    def rules(self) -> Iterator[Formula]:
        for bit, update in self.updates.items():
            yield ~bit
            yield always(iff(next_step(bit), update))


def _at_least(bits: Sequence[Formula], value: int) -> Formula:
    enough = constant(True)
    for place, bit in enumerate(bits):
        enough = bit & enough if value >> place & 1 else bit | enough
    return enough


@dataclass
class DelayLine:
    """A shift register that starts low."""

    name: str
    source: Formula
    taps: dict[int, Formula] = field(default_factory=dict)

    def tap(self, cycles: int) -> Formula:
        return self.taps.setdefault(cycles, atom(f"({self.name} {cycles} cycles ago)"))

    def facts(self, timer: Timer) -> Iterator[Formula]:
        """A tap stays low for as many cycles as it is late, which a timer that runs from the start can tell."""
        for cycles, tap in self.taps.items() if timer.tick is TRUE else ():
            if passed := [bit for mark, bit in timer.marks.items() if mark <= cycles]:
                yield ~tap & next_step(release(timer.restart, implies(tap, passed[-1])))

    def add_to(self, circuit: Aig, bits: dict[str, int], taps: Sequence[int]) -> int:
        """Adds the latches, and the taps to `bits`. Returns the place of the first latch, which is left open."""
        first = len(circuit.latches)
        latches = [circuit.add_latch("") for _ in range(max(taps))]
        for before, latch in itertools.pairwise(latches):
            latch.next = before.literal
        bits.update((self.taps[cycles].name, latches[cycles - 1].literal) for cycles in taps)
        return first
