"""The point at which a step must end: after so much work, which repeats exactly, or at a time, which does not."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from .suspension import now
from .work import PER_SECOND, spent, time_ran_out


@dataclass(frozen=True)
class Deadline:
    at: float = math.inf  # wall-clock time, so that it means the same in every process
    work: float = math.inf  # a count of `work.spent`

    @staticmethod
    def after(seconds: float | None) -> Deadline:
        return Deadline() if seconds is None else Deadline(now() + seconds)

    @property
    def remaining(self) -> float:
        """In seconds of time."""
        return max(0.0, self.at - now())

    @property
    def remaining_work(self) -> float:
        """In seconds of work."""
        return max(0.0, self.work - spent()) / PER_SECOND

    @property
    def passed(self) -> bool:
        """Whoever learns that the time is up acts on it, so that is recorded as left to chance."""
        if spent() >= self.work:
            return True
        if late := now() >= self.at:
            time_ran_out()
        return late

    @property
    def timeout(self) -> float | None:
        """The remaining seconds as libraries take them: None for no limit."""
        return None if math.isinf(self.at) else self.remaining

    def allowing(self, seconds: float) -> Deadline:
        """After that many seconds of work at the latest. This is how a search budgets its effort."""
        return replace(self, work=min(self.work, spent() + seconds * PER_SECOND))

    def within(self, seconds: float) -> Deadline:
        """After that many seconds of time at the latest. It is for what decides no file, such as a diagnosis."""
        return replace(self, at=min(self.at, now() + seconds))

    def early(self, seconds: float, fraction: float) -> Deadline:
        """Sooner by `seconds`, or by that fraction of what is left if that is less, to hand a result in."""
        return Deadline(
            self.at - min(seconds, self.remaining * fraction),
            self.work - min(seconds, self.remaining_work * fraction) * PER_SECOND,
        )

    def share(self, fraction: float) -> Deadline:
        """The deadline that leaves the rest of the time and of the work to later steps."""
        return self.within(self.remaining * fraction).allowing(self.remaining_work * fraction)


NEVER = Deadline()
