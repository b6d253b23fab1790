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
        both = [self._pointer, self._to_odd(self._pointer)]
        # With few lanes, no pair has both bits high. If one had, XOR would show the proof a pointer that cannot be.
        few, many = ((lambda op=op: [lanes.combine(op, both)]) for op in (Op.XOR, Op.OR))
        return lanes.by_size(_FEW, few, many, ["ahead"])[0]

    def _two_pairs(self) -> list[V]:
        """Two levels of lookup tables. A pair that does not yield to the other chooses between its own lanes."""
        lanes, want, pointer = self._lanes, self._want, self._pointer
        lanes.explain("Each pair of lanes claims the turn if it has a request that comes before the other pair.")
        odd_want, stood_on_even = lanes.shift(want, 1), lanes.shift(pointer, 1)
        lower_is_first = lanes.name(self._all(lanes.first(), lanes.invert(lanes.shift(pointer, 2))), "lower_is_first")
        is_first = self._any(pointer, lower_is_first)
        claims = self._any(self._all(is_first, self._any(want, odd_want)), self._all(stood_on_even, odd_want))
        claims = lanes.name(self._all(self._even, claims), "claims")
        keeps = lanes.name(lanes.invert(self._any(lanes.shift(claims, 2), lanes.shift(claims, -2))), "unopposed")
        prefers_even = self._any(
            self._all(stood_on_even, lanes.invert(odd_want)), self._all(lanes.invert(stood_on_even), want)
        )
        prefers_even = lanes.name(prefers_even, "prefers_even")
        even_wins = lanes.name(self._all(self._even, prefers_even, keeps), "even_wins")
        odd_wins = self._all(lanes.invert(prefers_even), self._any(stood_on_even, keeps))
        # In lane 2: only the lower pair claims the turn, or it had the last one and the upper pair is not alone.
        opposed, quiet = lanes.invert(keeps), lanes.invert(claims)
        lower_wins = self._any(self._all(opposed, quiet), self._all(pointer, self._any(opposed, quiet)))
        following = self._any(self._all(self._even, lower_wins), lanes.shift(even_wins, -1))
        return [self._all(want, self._any(even_wins, self._to_odd(odd_wins))), following, lanes.constant(True)]

    def _tournament(self) -> list[V]:
        lanes, want, pointer = self._lanes, self._want, self._pointer
        lanes.explain("Each pair of lanes, shown in its even lane, chooses one of the two. Then the pairs compete.")
        resumes = lanes.name(lanes.shift(self._all(want, pointer), 1), "resumes")
        asks = lanes.name(self._any(want, lanes.shift(want, 1)), "asks")
        early = lanes.name(self._all(self._even, self._any(self._all(pointer, asks), resumes)), "early")
        # The tournament would find that too. Said here, lane 0 needs no gate but this one.
        yields = lanes.name(lanes.only_if(lanes.reduce(Op.OR, early), lanes.first()), "lane_0_yields")
        prefers_even = self._all(want, self._any(pointer, lanes.invert(resumes)), lanes.invert(yields))
        prefers_even = lanes.name(prefers_even, "prefers_even")
        champion, past = lanes.tournament(asks, early)
        even_wins = lanes.name(self._all(champion, prefers_even), "even_wins")
        odd_wins = lanes.shift(self._all(champion, lanes.invert(prefers_even)), -1)
        # With no request the last lane is the champion, and no other needs to look at its want again.
        allowed = self._any(want, lanes.shift(lanes.spread(lanes.constant(True)), 1))
        winner = self._any(even_wins, self._all(odd_wins, allowed))
        lanes.explain("A copy of the grant takes no gate, but on an FPGA it reaches its flip-flop one level later.")
        (on_even,) = lanes.by_size(
            _MANY, lambda: [self._all(self._any(past, champion), prefers_even)], lambda: [even_wins], ["on_even"]
        )
        return [winner, self._any(past, lanes.shift(on_even, -1)), lanes.reduce(Op.OR, want)]

    def _to_odd(self, vector: V) -> V:
        """Each even lane, moved to the odd lane of its pair."""
        return self._lanes.shift(self._all(self._even, vector), -1)

    def _all(self, *values: V) -> V:
        return self._lanes.combine(Op.AND, values)

    def _any(self, *values: V) -> V:
        return self._lanes.combine(Op.OR, values)
