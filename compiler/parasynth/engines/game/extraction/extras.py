"""Work that improves an answer which is already right, and so may be given up."""

from __future__ import annotations

import signal
from collections.abc import Callable
from typing import Any, TypeVar

from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.race import isolated

T = TypeVar("T")


def if_affordable(cpu_seconds: float, deadline: Deadline, function: Callable[..., T], *args: Any) -> T | None:
    """`function(*args)` in a child process, or None. The limit is on CPU time, so a busy machine changes nothing."""
    try:
        return isolated(function.__name__, deadline, _until_killed, cpu_seconds, function, args)
    except (TimeoutError, JobFailed):
        return None


def _until_killed(cpu_seconds: float, function: Callable[..., T], args: tuple[Any, ...]) -> T:
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
    return function(*args)
