"""Effort, counted in work instead of time, so that the same search ends at the same point on every machine.

Solvers call `spend` with numbers that their problem alone decides, such as BDD nodes and SAT propagations. The unit
is about a microsecond of a current core, so budgets are given in *seconds of work*. A process inherits the count of
its parent, and an ordered race moves its own count along with that of its jobs.
"""

from __future__ import annotations

import contextlib
import math
import mmap
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from .progress import stage

T = TypeVar("T")

PER_SECOND = 1_000_000

_WORK, _DELEGATED = 0, 1


class Meter:
    """The counts of one process, in memory that its parent can read."""

    def __init__(self, work: int = 0) -> None:
        self._cells = memoryview(mmap.mmap(-1, 16)).cast("q")
        self._cells[_WORK] = work

    @property
    def work(self) -> int:
        return self._cells[_WORK]

    @property
    def delegated_seconds(self) -> float:
        """The CPU time of the processes below it."""
        return self._cells[_DELEGATED] / PER_SECOND

    def add(self, work: int = 0, delegated_seconds: float = 0) -> None:
        self._cells[_WORK] += work
        if delegated_seconds:
            self._cells[_DELEGATED] += round(delegated_seconds * PER_SECOND)


class _Exhausted(BaseException):
    pass


_meter = Meter()
_limit = math.inf
_listener: Callable[[str], None] | None = None


def begin_process(meter: Meter, listener: Callable[[str], None]) -> None:
    """In a new child: count on `meter`, and tell `listener` what was left to chance."""
    global _meter, _limit, _listener
    _meter, _limit, _listener = meter, math.inf, listener


def spent() -> int:
    return _meter.work


def spend(work: int) -> None:
    _meter.add(work)
    if _meter.work > _limit:
        raise _Exhausted


def delegate(cpu_seconds: float) -> None:
    """Tell the parent of CPU time that a child of ours has used."""
    _meter.add(delegated_seconds=cpu_seconds)


def within_work(seconds: float, function: Callable[..., T], *args: Any) -> T | None:
    """`function(*args)` in this process, or None once it has spent that many seconds of work."""
    global _limit
    outer, own = _limit, spent() + round(seconds * PER_SECOND)
    _limit = min(outer, own)
    try:
        return function(*args)
    except _Exhausted:
        if outer < own:
            raise
    finally:
        _limit = outer
    # A race overshoots by however much its jobs did between two looks at them.
    _meter.add(own - spent())
    return None


def left_to_chance(cause: str) -> None:
    """Record that another machine may take another path from here."""
    if _listener is not None:
        _listener(cause)


def time_ran_out() -> None:
    left_to_chance(f"a time limit ended a step ({stage()})" if stage() else "a time limit ended a step")


@contextlib.contextmanager
def chances() -> Iterator[list[str]]:
    """Collects what is left to chance inside, in child processes too, and keeps it from whoever collects outside."""
    global _listener
    causes: list[str] = []
    outer, _listener = _listener, lambda cause: None if cause in causes else causes.append(cause)
    try:
        yield causes
    finally:
        _listener = outer
