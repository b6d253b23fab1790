"""Jobs racing in child processes, so that a limit holds even inside a native solver call.

    with ordered_race(jobs, deadline, workers) as reports:
        for report in reports:
            ...  # leaving the block ends the losers

An ordered race reports in the order of `delay + work / weight`, and among equals in the order of the jobs. A report
waits until every other job is past it, so neither the speed of the machine nor its number of cores changes what the
caller sees. Where a job stops counting and the race has to go on without it, that is recorded as left to chance.
"""

from __future__ import annotations

import math
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

from parasynth_hdl.errors import InputError

from .child import Message
from .deadline import Deadline
from .jobs import Job, Report, Standing
from .runners import LocalRunner, Runner, jobs_stay_local
from .suspension import now
from .work import PER_SECOND, delegate, left_to_chance, spend, spent

T = TypeVar("T")

# A native call counts no work until it returns. So work that is waited for gets only this much CPU time.
_PATIENCE_SECONDS = 8.0
_PATIENCE_PER_WORK = 5.0
# A delay is in CPU time, so that a busy machine is not made busier, but jobs that sleep must not hold up the rest.
_LONGEST_DELAY = 20  # times as long


def race(jobs: Iterable[Job], deadline: Deadline, workers: int, cluster: str | None = None) -> Race:
    """Reports come as they arrive. That is for jobs whose answers are facts, the same whoever finds them."""
    return Race(jobs, deadline, _runner(workers, cluster), None)


def ordered_race(
    jobs: Iterable[Job],
    deadline: Deadline,
    workers: int,
    cluster: str | None = None,
    decisive: Callable[[Any], bool] = lambda value: True,
    urgent: Callable[[Any], bool] | None = None,
) -> Race:
    """The same reports in the same order in every run.

    Only a `decisive` value is worth giving that up for: after a long wait, or at once if it is also `urgent`.
    """
    return Race(jobs, deadline, _runner(workers, cluster), decisive, urgent)


def isolated(name: str, deadline: Deadline, function: Callable[..., T], *args: Any) -> T:
    """`function(*args)` in a child process. Raises TimeoutError, JobFailed, Fault, or the job's InputError."""
    with ordered_race([Job(name, function, args)], deadline, 1) as reports:
        for report in reports:
            if report.ended:
                raise report.error
            return report.value
    raise TimeoutError(f"{name} reached the time limit")


def at_a_glance(cpu_seconds: float, deadline: Deadline, function: Callable[..., T], *args: Any) -> T | None:
    """`function(*args)`, or None if it fails or needs more CPU time. It is for hints that decide no file."""

    def limited() -> T:
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
        return function(*args)

    with race([Job("a glance", limited)], deadline, 1) as reports:
        return next((report.value for report in reports), None)


def _runner(workers: int, cluster: str | None) -> Runner:
    if cluster is None or jobs_stay_local():
        return LocalRunner(workers)
    try:
        from .cluster import ClusterRunner  # noqa: PLC0415 - Dask is optional
    except ImportError:
        raise InputError("--cluster needs Dask: install parasynth with its `cluster` extra") from None
    return ClusterRunner(cluster)


@dataclass
class _Entry:
    job: Job
    origin: int  # the count of work at which it starts
    pace: float  # of the race's count, for each unit of its own
    work: int
    started: bool = False
    ended: bool = False
    cpu_seconds: float = 0.0
    silent_seconds: float = 0.0  # of CPU time, since it last counted work
    waiting: deque[Message] = field(default_factory=deque)

    def place(self, work: int) -> int:
        return self.origin + int((work - self.origin) * self.pace)

    @property
    def next_place(self) -> int:
        """No report that is still to be given comes before it."""
        return self.place(self.waiting[0].work if self.waiting else self.work)


class Race:
    """Iterating ends when every job has ended or the deadline has passed. The names of the jobs must differ.

    A job's `Fault` is raised as soon as it arrives.
    """

    def __init__(
        self,
        jobs: Iterable[Job],
        deadline: Deadline,
        runner: Runner,
        decisive: Callable[[Any], bool] | None,
        urgent: Callable[[Any], bool] | None = None,
    ) -> None:
        self._urgent = urgent
        self._deadline, self._runner, self._decisive = deadline, runner, decisive
        self._began, self._cpu_seconds = now(), 0.0
        self._patience: float | None = None  # the CPU time at which an answer has waited long enough
        self._entries: dict[str, _Entry] = {}
        jobs = list(jobs)
        heaviest = max((job.weight for job in jobs), default=1.0)
        for job in jobs:
            if job.name in self._entries:
                raise ValueError(f"two jobs are named {job.name}")
            origin = spent() + round(job.delay * PER_SECOND)
            self._entries[job.name] = _Entry(job, origin, heaviest / job.weight, origin)
        shares = sum(job.weight for job in jobs) / heaviest
        self._most_cpu_seconds = _PATIENCE_SECONDS + _PATIENCE_PER_WORK * shares * deadline.remaining_work

    def __enter__(self) -> Race:
        return self

    def __exit__(self, *details: object) -> None:
        self._runner.close()

    def cancel(self, name: str) -> None:
        self._entries.pop(name, None)
        self._runner.stop(name)

    def __iter__(self) -> Iterator[Report]:
        while True:
            while (entry := self._next_to_report()) is not None:
                yield from self._release(entry)
            if not self._entries:
                return
            if self._cpu_seconds > self._most_cpu_seconds:
                left_to_chance(f"a time limit ended a solver that counted too little work ({', '.join(self._entries)})")
                spend(math.ceil(self._deadline.work - spent()))
            if self._deadline.passed:
                break
            if self._has_urgent_value():
                left_to_chance("a refutation was taken without waiting for the other solvers")
                self._decisive = None
            elif self._out_of_patience():
                self._give_up_order()
            else:
                self._receive(self._runner.run(self._wanted(), self._deadline.remaining))
        if not self._deadline.remaining:
            self._decisive = None
        elif self._first_answer(self._deadline.work) is not None:
            self._give_up_order()
        while (entry := self._next_to_report()) is not None:
            yield from self._release(entry)

    def _standing(self, standing: Standing) -> list[_Entry]:
        if self._decisive is None:
            return list(self._entries.values()) if standing is Standing.AT_ONCE else []
        return [entry for entry in self._entries.values() if entry.job.standing is standing]

    def _next_to_report(self) -> _Entry | None:
        """It also moves our own count of work up to the job that is furthest behind."""
        for entry in self._standing(Standing.AT_ONCE):
            if entry.waiting:
                return entry
        if metered := self._standing(Standing.METERED):
            first = min(metered, key=lambda entry: entry.next_place)
            spend(max(0, math.ceil(min(first.next_place, self._deadline.work)) - spent()))
            return first if first.waiting and first.next_place < self._deadline.work else None
        return next((entry for entry in self._standing(Standing.LAST)[:1] if entry.waiting), None)

    def _release(self, entry: _Entry) -> Iterator[Report]:
        message = entry.waiting.popleft()
        if message.report is not None:
            if message.report.ended:
                del self._entries[message.job]
            yield message.report
        elif self._decisive is not None and entry.job.standing is not Standing.AT_ONCE:
            left_to_chance(message.chance)

    def _receive(self, messages: Iterable[Message]) -> None:
        for message in messages:
            if (entry := self._entries.get(message.job)) is None:
                continue
            if message.report is not None and message.report.is_fault:
                raise message.report.error
            if (used := message.cpu_seconds - entry.cpu_seconds) > 0:
                entry.cpu_seconds, self._cpu_seconds = message.cpu_seconds, self._cpu_seconds + used
                entry.silent_seconds += used
                delegate(used)
            if message.work > entry.work:
                entry.work, entry.silent_seconds = message.work, 0.0
            if not entry.ended and (message.report is not None or message.chance):
                entry.waiting.append(message)
            if message.report is not None and message.report.ended:
                entry.ended = True
                self._runner.stop(message.job)
            elif message.report is not None:
                self._rule_out(message.report.value)

    def _rule_out(self, value: Any) -> None:
        for name, entry in list(self._entries.items()):
            if entry.job.ruled_out_by is not None and entry.job.ruled_out_by(value):
                self.cancel(name)

    def _first_answer(self, before: float = math.inf) -> float | None:
        """The place of the first decisive value that waits. That of an unmetered job is infinite."""
        places = (
            entry.place(message.work) if entry.job.standing is Standing.METERED else math.inf
            for entry in self._entries.values()
            for message in entry.waiting
            if self._decisive and message.report and not message.report.ended and self._decisive(message.report.value)
        )
        return min((place for place in places if place < before or math.isinf(place)), default=None)

    def _has_urgent_value(self) -> bool:
        reports = (message.report for entry in self._entries.values() for message in entry.waiting)
        return any(self._urgent and report and not report.ended and self._urgent(report.value) for report in reports)

    def _out_of_patience(self) -> bool:
        if (answer := self._first_answer()) is None:
            self._patience = None
            return False
        behind = self._behind(answer)
        if self._patience is None:
            owed = 0 if math.isinf(answer) else sum((answer - each.place(each.work)) / each.pace for each in behind)
            self._patience = self._cpu_seconds + _PATIENCE_SECONDS + _PATIENCE_PER_WORK * owed / PER_SECOND
        return self._cpu_seconds > self._patience or any(each.silent_seconds > _PATIENCE_SECONDS for each in behind)

    def _behind(self, place: float) -> list[_Entry]:
        """The jobs that might still report before that place."""
        metered = self._standing(Standing.METERED)
        return [entry for entry in metered if not entry.ended and entry.place(entry.work) <= place]

    def _give_up_order(self) -> None:
        late = ", ".join(entry.job.name for entry in self._behind(self._first_answer() or math.inf))
        left_to_chance(f"a time limit ended the wait for a solver that might have won ({late})")
        self._decisive = None

    def _wanted(self) -> list[tuple[Job, int]]:
        """The jobs whose delay is over, except those that an answer does not wait for."""
        alive = [entry for entry in self._entries.values() if not entry.ended]
        if (answer := self._first_answer()) is not None and (behind := self._behind(answer)):
            alive = behind
        elapsed = max(self._cpu_seconds, (now() - self._began) / _LONGEST_DELAY)
        for entry in alive:
            entry.started |= self._runner.has_spare_cores or entry.job.delay <= elapsed or entry.origin <= spent()
        if alive and not any(entry.started for entry in alive):
            least = min(entry.job.delay for entry in alive)
            for entry in alive:
                entry.started = entry.job.delay == least
        return [(entry.job, entry.origin) for entry in alive if entry.started]
