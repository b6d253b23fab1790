"""A run of a circuit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass


@dataclass(frozen=True)
class Trace:
    """The value of each named bit in each cycle. With `loop`, the cycles from there on repeat forever."""

    cycles: tuple[Mapping[str, bool], ...]
    loop: int | None = None
