"""Names for what an author left unnamed: properties and designs."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import PurePath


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


def design_name(file: str) -> str:
    """For a format that names no design: the file's name, made fit for a Verilog module."""
    name = re.sub(r"[^A-Za-z0-9_]", "_", PurePath(file).stem)
    return name if name[:1].isalpha() else f"spec_{name}".rstrip("_")
