"""One turn of a rotating class. Its structure is tuned for lookup tables of four inputs; docs/fpga.md has the figures.

The pointer has two bits for each pair of lanes. The even bit says that the last winner lies before the pair. The odd
bit says that it is the pair's even lane, and means nothing while the even bit is high.
"""

from __future__ import annotations

from typing import Generic

from ...model.formula import Op
from ...wiring.lanes import Lanes, V

_FEW = 4  # so many lanes need no tournament, and no clock enable
_MANY = 16  # above this, area counts for more than the last level of logic
SHAPE_SIZES = (_FEW, _FEW + 1, _MANY, _MANY + 1)


class Rotation(Generic[V]):
    def __init__(self, lanes: Lanes[V], want: V, pointer: V) -> None:
        self._lanes, self._want, self._pointer = lanes, want, pointer
        self._even = lanes.even()

    def turn(self) -> tuple[V, V, V]:
        """The winner, the next pointer, and a scalar without which the pointer must stay as it is instead."""
        stems = ("winner", "next_pointer", "moves")
        winner, pointer, moves = self._lanes.by_size(_FEW, self._two_pairs, self._tournament, stems)
        return winner, pointer, moves

    def ahead(self) -> V:
        """The lanes after the last winner."""
        lanes = self._lanes
        both = [self._pointer, lanes.shift(self._all(self._even, self._pointer), -1)]
        # With few lanes, no pair has both bits high. If one had, XOR would show the proof a pointer that cannot be.
        few, many = ((lambda op=op: [lanes.combine(op, both)]) for op in (Op.XOR, Op.OR))
        return lanes.by_size(_FEW, few, many, ["ahead"])[0]

    def _two_pairs(self) -> list[V]:
        """Two levels of lookup tables. With no request, each formula gives the pointer back as it is."""
        lanes, want, pointer = self._lanes, self._want, self._pointer
        lanes.explain("A pair of lanes, shown in its even lane, claims the turn if it would win over the other pair.")
        odd_wants = lanes.name(lanes.shift(want, 1), "odd_wants")
        even_was_last = lanes.name(lanes.shift(pointer, 1), "even_was_last")
        lower_goes_first = self._all(lanes.first(), lanes.invert(lanes.shift(pointer, 2)))
        goes_first = lanes.name(self._any(pointer, lower_goes_first), "goes_first")
        claims = self._any(self._all(goes_first, self._any(want, odd_wants)), self._all(even_was_last, odd_wants))
        claims = lanes.name(self._all(self._even, claims), "claims")
        opposed = lanes.name(self._any(lanes.shift(claims, 2), lanes.shift(claims, -2)), "opposed")
        stays, starts = self._all(even_was_last, lanes.invert(odd_wants)), self._all(lanes.invert(even_was_last), want)
        even_leads = lanes.name(self._any(stays, starts), "even_leads")
        to_even = lanes.name(self._all(self._even, even_leads, lanes.invert(opposed)), "to_even")
        to_odd = self._all(self._even, lanes.invert(even_leads), self._any(even_was_last, lanes.invert(opposed)))
        winner = self._all(want, self._any(to_even, lanes.shift(lanes.name(to_odd, "to_odd"), -1)))
        # Seen from lane 2: the turn goes to a pair that alone claims it, and otherwise stays where it was.
        quiet = lanes.invert(claims)
        to_lower = self._any(self._all(opposed, quiet), self._all(pointer, self._any(opposed, quiet)))
        to_lower = lanes.name(self._all(self._even, to_lower), "to_lower_pair")
        return [winner, self._any(to_lower, lanes.shift(to_even, -1)), lanes.constant(True)]

    def _tournament(self) -> list[V]:
        lanes, want, pointer = self._lanes, self._want, self._pointer
        lanes.explain("Each pair of lanes, shown in its even lane, chooses one of the two. Then the pairs compete.")
        resumes = lanes.name(lanes.shift(self._all(want, pointer), 1), "resumes")
        asks = lanes.name(self._any(want, lanes.shift(want, 1)), "asks")
        early = lanes.name(self._all(self._even, self._any(self._all(pointer, asks), resumes)), "early")
        # Lane 0 yields to any early lane. The tournament would find that too, but with a gate more.
        yields = lanes.name(lanes.only_if(lanes.reduce(Op.OR, early), lanes.first()), "lane_0_yields")
        prefers_even = self._all(want, self._any(pointer, lanes.invert(resumes)), lanes.invert(yields))
        prefers_even = lanes.name(prefers_even, "prefers_even")
        champion, past = lanes.tournament(asks, early)
        even_wins = lanes.name(self._all(champion, prefers_even), "even_wins")
        odd_wins = lanes.shift(self._all(champion, lanes.invert(prefers_even)), -1)
        # With no request the last lane is the champion, and no other needs to look at its want again.
        allowed = self._any(want, lanes.shift(lanes.spread(lanes.constant(True)), 1))
        winner = self._any(even_wins, self._all(odd_wins, allowed))
        lanes.explain("The pointer's odd bits. Sharing the winner's gate saves area, and costs an FPGA a level.")
        (on_even,) = lanes.by_size(
            _MANY, lambda: [self._all(self._any(past, champion), prefers_even)], lambda: [even_wins], ["on_even"]
        )
        return [winner, self._any(past, lanes.shift(on_even, -1)), lanes.reduce(Op.OR, want)]

    def _all(self, *values: V) -> V:
        return self._lanes.combine(Op.AND, values)

    def _any(self, *values: V) -> V:
        return self._lanes.combine(Op.OR, values)
