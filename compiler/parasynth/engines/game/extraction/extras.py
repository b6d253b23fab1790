"""Work that improves an answer which is already right, and so may be given up."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from ....policy import Effort
from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.race import isolated

T = TypeVar("T")


def if_affordable(effort: Effort, deadline: Deadline, function: Callable[..., T], *args: Any) -> T | None:
    """`function(*args)` in a child process, or None if it takes more than that effort."""
    try:
        return isolated(function.__name__, effort.deadline(deadline), function, *args)
    except (TimeoutError, JobFailed):
        return None
