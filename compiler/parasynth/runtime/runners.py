"""Where the jobs of a race run. With more jobs than cores they take turns, so one that never ends starves no other."""

from __future__ import annotations

import select
import time
from collections.abc import Sequence
from typing import Protocol

from .child import Child, Message
from .jobs import Job
from .suspension import now

_TURN_SECONDS = 0.25
_LONGEST_WAIT_SECONDS = 0.02  # between two looks at how far the jobs are

_only_local = False


def keep_jobs_local() -> None:
    """For the process of a job on a cluster, whose own races stay on its worker."""
    global _only_local
    _only_local = True


def jobs_stay_local() -> bool:
    return _only_local


class Runner(Protocol):
    has_spare_cores: bool  # then no job needs to wait out its delay

    def run(self, wanted: Sequence[tuple[Job, int]], seconds: float) -> list[Message]:
        """Lets these jobs run for at most that long. Each comes with the work that it counts on from."""

    def stop(self, name: str) -> None: ...
    def close(self) -> None: ...


class LocalRunner:
    has_spare_cores = False

    def __init__(self, workers: int) -> None:
        self._workers = max(1, workers)
        self._children: dict[str, Child] = {}
        self._served: dict[str, float] = {}  # seconds on a core, over the job's weight
        self._running: list[str] = []
        self._turn_ends = 0.0

    def run(self, wanted: Sequence[tuple[Job, int]], seconds: float) -> list[Message]:
        began, names = now(), {job.name for job, _ in wanted}
        idle = len(self._running) < min(self._workers, len(wanted))
        if idle or time.monotonic() >= self._turn_ends or not names.issuperset(self._running):
            self._next_turn(wanted)
        poller = select.poll()
        for child in self._children.values():
            poller.register(child, select.POLLIN)
        poller.poll(min(seconds, _LONGEST_WAIT_SECONDS) * 1000)
        for name in self._running:
            self._served[name] += (now() - began) / self._children[name].job.weight
        return [message for child in self._children.values() for message in child.read()]

    def stop(self, name: str) -> None:
        self._served.pop(name, None)
        if name in self._running:
            self._running.remove(name)
        if name in self._children:
            self._children.pop(name).close()

    def close(self) -> None:
        for name in list(self._children):
            self.stop(name)

    def _next_turn(self, wanted: Sequence[tuple[Job, int]]) -> None:
        for job, _ in wanted:
            self._served.setdefault(job.name, 0.0)
        chosen = sorted(wanted, key=lambda each: self._served[each[0].name])[: self._workers]
        names = [job.name for job, _ in chosen]
        for name in self._running:
            if name not in names:
                self._children[name].pause()
        for job, work in chosen:
            if job.name in self._children:
                self._children[job.name].resume()
            else:
                self._children[job.name] = Child(job, work)
        self._running, self._turn_ends = names, time.monotonic() + _TURN_SECONDS
