"""Units of work for a race, and what they report."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from types import GeneratorType
from typing import Any

from parasynth_hdl.errors import InputError

from .progress import LOGGER

_SPOT_LIMIT = "Too many acceptance sets"


class Standing(Enum):
    """When a job's reports count in an ordered race."""

    METERED = auto()  # in the order of the work that they took
    AT_ONCE = auto()  # it can only refute, so no circuit depends on when it does
    LAST = auto()  # it does not count its work, so only after the metered jobs


@dataclass(frozen=True)
class Job:
    """`function(*args)`. A generator reports each value that it yields, so a search can be anytime.

    For a cluster, the function must be importable and its arguments picklable.
    """

    name: str
    function: Callable[..., Any]
    args: tuple[Any, ...] = ()
    weight: float = 1.0  # its share of the cores while there are more jobs than workers
    delay: float = 0.0  # seconds before it starts, unless no other job is left to wait for
    standing: Standing = Standing.METERED
    ruled_out_by: Callable[[Any], bool] | None = None  # a rival's value, after which it can have no answer


@dataclass(frozen=True)
class Report:
    """A value from a job, or its end: with `ended`, there is no value, and `failure` tells if it broke."""

    job: str
    value: Any = None
    ended: bool = False
    failure: str = ""
    refusal: InputError | None = None


class JobFailed(RuntimeError):
    """A child process crashed or ran out of memory."""


def breakdown(subject: str, error: Exception) -> str:
    """Why `subject` ended, in the user's terms. The exception itself goes to the log."""
    LOGGER.debug("%s failed", subject, exc_info=error)
    if isinstance(error, MemoryError):
        return f"{subject} ran out of memory"
    if isinstance(error, TimeoutError):
        return f"{subject} reached the time limit; raise --timeout"
    if isinstance(error, OSError) and error.strerror:
        return f"the system refused {subject}: {error.strerror}" + (f" ({error.filename})" if error.filename else "")
    if type(error).__module__.startswith("parasynth"):
        return f"{subject} gave up: {error}"
    if _SPOT_LIMIT in str(error):
        return f"{subject} gave up: an automaton needs more than 32 liveness conditions, which is Spot's limit"
    return f"{subject} met a fault in parasynth itself; --verbose shows where"


def run_job(job: Job) -> Iterator[Report]:
    """Run it here. The last report is always its end."""
    try:
        result = job.function(*job.args)
        for value in result if isinstance(result, GeneratorType) else (result,):
            yield Report(job.name, value)
    except InputError as refusal:
        yield Report(job.name, ended=True, failure=str(refusal), refusal=refusal)
    except JobFailed as failure:
        yield Report(job.name, ended=True, failure=str(failure))
    except Exception as error:
        yield Report(job.name, ended=True, failure=breakdown(job.name, error))
    else:
        yield Report(job.name, ended=True)
