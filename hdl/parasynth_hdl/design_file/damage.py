"""How the readers of a design's parts refuse it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable


class Damaged(ValueError):
    """The cause alone; `loads` adds the file."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Damaged(cause)


def refuse(causes: Iterable[str]) -> None:
    for cause in causes:
        raise Damaged(cause)


def require_distinct(names: Iterable[str], what: str) -> None:
    for name, count in Counter(names).items():
        require(count == 1, f"two {what} are named {name!r}")
