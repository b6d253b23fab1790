"""A space in which sifting gets about half of the time at most. On CUDD's own schedule it would take nearly all."""

from __future__ import annotations

import time

from ....runtime.memory import use_huge_pages
from ..space import Bdd, Space

_FIRST_NODES = 1_000
_MOST_GROWTH = 1.05  # while one variable moves
_URGENT_GROWTH = 8
_SETTLED_NODES = 200_000


class ThriftySpace(Space):
    def __init__(self) -> None:
        use_huge_pages()
        super().__init__()
        self.manager.configure(max_growth=_MOST_GROWTH)
        self._sift_at, self._not_before = _FIRST_NODES, 0.0

    def watched(self, function: Bdd) -> Bdd:
        size = len(function)
        if size > self._sift_at and (time.process_time() > self._not_before or size > _URGENT_GROWTH * self._sift_at):
            began = time.process_time()
            self.manager.reorder()
            self._not_before = 2 * time.process_time() - began
            self._sift_at = max(self._sift_at, 2 * len(function))
        return function

    def settle_order(self, function: Bdd) -> None:
        """Sift a last time if the function is large, and after that only for a very large one."""
        self._not_before = 0.0
        self.watched(function)
        self._sift_at = max(self._sift_at, _SETTLED_NODES)
