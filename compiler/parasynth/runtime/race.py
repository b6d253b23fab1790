"""Jobs racing in child processes, so that a time limit holds even inside a native solver call.

    with race(jobs, deadline, workers) as reports:
        for report in reports:
            ...  # leaving the block ends the losers

With more jobs than workers they take turns, so a job that never ends starves no other.
"""

from __future__ import annotations

import select
import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol, TypeVar

from parasynth_hdl.imports import deferred

from .child import Child
from .deadline import Deadline
from .jobs import Job, JobFailed, Report

with deferred():
    from . import cluster as remote

T = TypeVar("T")

_TURN_SECONDS = 0.25


class Race(Protocol):
    """Iterating ends when every job has ended or the deadline has passed."""

    def __enter__(self) -> Race: ...
    def __exit__(self, *details: object) -> None: ...
    def __iter__(self) -> Iterator[Report]: ...
    def add(self, job: Job) -> None: ...
    def cancel(self, name: str) -> None: ...


def race(jobs: Iterable[Job], deadline: Deadline, workers: int, cluster: str | None = None) -> Race:
    """Jobs start in the order given. Their names must differ."""
    if cluster is not None and not remote.on_worker():
        return remote.ClusterRace(jobs, deadline, cluster)
    return _LocalRace(jobs, deadline, workers)


def isolated(name: str, deadline: Deadline, function: Callable[..., T], *args: Any) -> T:
    """`function(*args)` in a child process. Raises TimeoutError, JobFailed, or the job's InputError."""
    with race([Job(name, function, args)], deadline, 1) as reports:
        for report in reports:
            if report.ended:
                raise report.refusal or JobFailed(report.failure)
            return report.value
    raise TimeoutError(f"{name} reached the time limit")


class _LocalRace:
    def __init__(self, jobs: Iterable[Job], deadline: Deadline, workers: int) -> None:
        self._deadline = deadline
        self._workers = max(1, workers)
        self._jobs: dict[str, Job] = {}
        self._served: dict[str, float] = {}  # seconds on a core, over the job's weight
        self._due: dict[str, float] = {}  # when a job with a delay may start
        self._children: dict[str, Child] = {}
        self._running: list[str] = []
        for job in jobs:
            self.add(job)

    def __enter__(self) -> _LocalRace:
        return self

    def __exit__(self, *details: object) -> None:
        for name in list(self._jobs):
            self.cancel(name)

    def add(self, job: Job) -> None:
        if job.name in self._jobs:
            raise ValueError(f"two jobs are named {job.name}")
        self._served[job.name] = min(self._served.values(), default=0.0)
        self._due[job.name] = time.monotonic() + job.delay
        self._jobs[job.name] = job

    def cancel(self, name: str) -> None:
        self._jobs.pop(name, None)
        self._served.pop(name, None)
        if name in self._running:
            self._running.remove(name)
        if name in self._children:
            self._children.pop(name).close()

    def __iter__(self) -> Iterator[Report]:
        last = turn_ends = time.monotonic()
        while self._jobs and not self._deadline.passed:
            now = time.monotonic()
            for name in self._running:
                self._served[name] += (now - last) / self._jobs[name].weight
            last = now
            if now >= turn_ends or len(self._running) < min(self._workers, len(self._ready())):
                self._next_turn()
                turn_ends = now + _TURN_SECONDS
            for child in self._readable(min(turn_ends - now, self._deadline.remaining)):
                if self._children.get(child.job.name) is child:
                    reports = child.read()
                    if child.ended:
                        self.cancel(child.job.name)
                    yield from reports

    def _readable(self, seconds: float) -> list[Child]:
        children = {child.fileno(): child for child in self._children.values()}
        poller = select.poll()
        for descriptor in children:
            poller.register(descriptor, select.POLLIN)
        return [children[descriptor] for descriptor, _ in poller.poll(seconds * 1000)]

    def _ready(self) -> list[str]:
        now = time.monotonic()
        ready = [name for name in self._jobs if self._due[name] <= now]
        if not ready:
            self._due = dict.fromkeys(self._jobs, now)
        return ready or list(self._jobs)

    def _next_turn(self) -> None:
        chosen = sorted(self._ready(), key=self._served.__getitem__)[: self._workers]
        for name in self._running:
            if name not in chosen:
                self._children[name].pause()
        for name in chosen:
            if name in self._children:
                self._children[name].resume()
            else:
                self._children[name] = Child(self._jobs[name])
        self._running = chosen
