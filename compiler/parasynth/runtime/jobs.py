"""Units of work for a race, and what they report."""

from __future__ import annotations

import errno
import signal
import textwrap
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from types import GeneratorType
from typing import Any

from parasynth_hdl.errors import InputError

from .process import cause_of_death
from .progress import LOGGER, warn

_SPOT_LIMIT = "Too many acceptance sets"
_SOLVERS = ("dd", "pysat", "spot", "z3")
_LONGEST_SUMMARY = 200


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
    is_fault: bool = False

    @property
    def error(self) -> Exception:
        """For a caller that needed the job's value."""
        return self.refusal or (Fault if self.is_fault else JobFailed)(self.failure)


class JobFailed(RuntimeError):
    """A child process crashed or ran out of memory."""


class Fault(Exception):
    """A bug, or a broken installation. It ends the run: a search that went on would hide it, and might never end."""


def breakdown(subject: str, error: Exception) -> JobFailed | Fault:
    """Why `subject` ended, in the user's terms. The exception itself goes to the log."""
    if isinstance(error, JobFailed | Fault):
        return error
    LOGGER.debug("%s failed", subject, exc_info=error)
    if isinstance(error, MemoryError):
        return JobFailed(f"{subject} ran out of memory")
    if isinstance(error, RecursionError):
        return JobFailed(f"{subject} gave up: a formula is nested too deeply")
    if isinstance(error, TimeoutError):
        return JobFailed(f"{subject} reached the time limit; raise --timeout")
    if isinstance(error, OSError) and error.errno == errno.EFBIG:
        return JobFailed(cause_of_death(subject, -signal.SIGXFSZ))
    if isinstance(error, OSError) and error.strerror:
        file = f" ({error.filename})" if error.filename else ""
        return JobFailed(f"the system refused {subject}: {error.strerror}{file}")
    if type(error).__module__.startswith("parasynth"):
        return JobFailed(f"{subject} gave up: {error}")
    if _SPOT_LIMIT in str(error):
        cause = "an automaton needs more than 32 liveness conditions, which is Spot's limit"
        return JobFailed(f"{subject} gave up: {cause}")
    summary = textwrap.shorten(f"{type(error).__name__}: {error}", _LONGEST_SUMMARY)
    if isinstance(error, ImportError):
        return Fault(f"{subject} cannot load a library ({summary}); install parasynth again")
    if (library := _raised_in(error)) in _SOLVERS:
        # That is how they tell of their own limits, so another solver may well succeed.
        warn(failure := f"{subject} failed inside {library} ({summary})")
        return JobFailed(failure)
    return Fault(f"{subject} met a fault in parasynth itself ({summary}); --verbose shows where")


def _raised_in(error: Exception) -> str:
    frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
    return frames[-1].f_globals.get("__name__", "").partition(".")[0] if frames else ""


def run_job(job: Job) -> Iterator[Report]:
    """Run it here. The last report is always its end."""
    try:
        result = job.function(*job.args)
        for value in result if isinstance(result, GeneratorType) else (result,):
            yield Report(job.name, value)
    except InputError as refusal:
        yield Report(job.name, ended=True, failure=str(refusal), refusal=refusal)
    except Exception as error:
        failure = breakdown(job.name, error)
        yield Report(job.name, ended=True, failure=str(failure), is_fault=isinstance(failure, Fault))
    else:
        yield Report(job.name, ended=True)
