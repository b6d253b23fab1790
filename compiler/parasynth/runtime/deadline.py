"""A point in time by which work must end."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Deadline:
    at: float = math.inf  # wall-clock time, so that it means the same in every process

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        return Deadline() if seconds is None else Deadline(time.time() + seconds)

    @property
    def remaining(self) -> float:
        return max(0.0, self.at - time.time())

    @property
    def passed(self) -> bool:
        return time.time() >= self.at

    @property
    def timeout(self) -> float | None:
        """The remaining seconds as libraries take them: None for no limit."""
        return None if math.isinf(self.at) else self.remaining

    def within(self, seconds: float) -> Deadline:
        return Deadline(min(self.at, time.time() + seconds))

    def early(self, seconds: float, fraction: float) -> Deadline:
        """Sooner by `seconds`, or by that fraction of the time left if that is less, to hand a result in."""
        return Deadline(self.at - min(seconds, self.remaining * fraction))

    def share(self, fraction: float) -> Deadline:
        """The deadline that leaves the rest of the time to later work."""
        return self.within(self.remaining * fraction)


NEVER = Deadline()
