"""Labels for the properties that their author left without one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable


class Labels:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._counts: Counter[str] = Counter()

    def numbered(self, stem: str) -> str:
        """The next free one of `stem_1`, `stem_2`, and so on."""
        while True:
            self._counts[stem] += 1
            label = f"{stem}_{self._counts[stem]}"
            if label not in self._taken:
                return label
