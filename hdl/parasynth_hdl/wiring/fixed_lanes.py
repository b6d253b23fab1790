"""What the formats share that are built for one n: their places are plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..model.formula import Index, Op
from .lanes import Lanes, V
from .skeleton import COMPARISONS

T = TypeVar("T")

MAX_TERMS = 1 << 20


class TooManyLanes(Exception):
    """Quantifiers that have to be expanded, one inside another, outgrow `MAX_TERMS`."""


class FixedPlaces:
    def __init__(self, n: int) -> None:
        self._n, self._depth = n, 0

    def number(self, index: Index) -> int:
        return index.offset % self._n

    def compare(self, op: Op, a: Index, b: Index) -> bool:
        return COMPARISONS[op](self.number(a), self.number(b))

    def lower_halves(self, half: int) -> int:
        """A bit for each lane that lies in the lower half of its block of `2 * half` lanes."""
        blocks = -(-self._n // (2 * half))
        return int(("0" * half + "1" * half) * blocks, 2) & (1 << self._n) - 1

    def each(self, lane: Callable[[Index], T]) -> list[T]:
        self._depth += 1
        if self._n**self._depth > MAX_TERMS:
            raise TooManyLanes(f"expands to {self._n}^{self._depth} terms, above the limit of {MAX_TERMS}")
        values = [lane(Index(None, process)) for process in range(self._n)]
        self._depth -= 1
        return values


class FixedLanes(Lanes[V]):
    def __init__(self, n: int) -> None:
        self._n, self._places = n, FixedPlaces(n)

    def by_size(
        self, limit: int, small: Callable[[], Sequence[V]], large: Callable[[], Sequence[V]], stems: Sequence[str]
    ) -> Sequence[V]:
        return small() if self._n <= limit else large()
