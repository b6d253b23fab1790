"""What the formats share that are built for one n: their places are plain numbers."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from ..model.formula import Index, Op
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

    def each(self, lane: Callable[[Index], T]) -> list[T]:
        self._depth += 1
        if self._n**self._depth > MAX_TERMS:
            raise TooManyLanes(f"expands to {self._n}^{self._depth} terms, above the limit of {MAX_TERMS}")
        values = [lane(Index(None, process)) for process in range(self._n)]
        self._depth -= 1
        return values
