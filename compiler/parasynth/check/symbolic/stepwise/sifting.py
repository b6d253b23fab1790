"""A space that sifts when a function outgrows all before it. On CUDD's own schedule, sifting takes far longer."""

from __future__ import annotations

from ..space import Bdd, Space

_FIRST_NODES = 1_000
_SETTLED_NODES = 40_000
_MOST_GROWTH = 1.05  # while one variable moves


class ThriftySpace(Space):
    def __init__(self) -> None:
        super().__init__()
        self.manager.configure(max_growth=_MOST_GROWTH)
        self._sift_at = _FIRST_NODES

    def watched(self, function: Bdd) -> Bdd:
        if len(function) > self._sift_at:
            self.manager.reorder()
            self._sift_at = max(self._sift_at, 2 * len(function))
        return function

    def settle_order(self, function: Bdd) -> None:
        """Sift a last time if the function is large, and after that only for a very large one."""
        self.watched(function)
        self._sift_at = max(self._sift_at, _SETTLED_NODES)
