"""Timing for the benchmarks: each run is a fresh process with a limit on its CPU time and a memory reading."""

from __future__ import annotations

import contextlib
import math
import os
import resource
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import psutil

from parasynth.runtime.deadline import NEVER
from parasynth.runtime.jobs import JobFailed
from parasynth.runtime.race import isolated
from tools.bench.commands import adopt_orphans, kill_children, reaped, seconds_so_far

_SAMPLE_SECONDS = 0.5


@dataclass(frozen=True)
class Measurement:
    value: Any
    seconds: float  # CPU time of all its processes; the limit itself after a time-out
    peak_mb: float  # resident memory of the run's processes together
    timed_out: bool = False
    failure: str = ""

    def __str__(self) -> str:
        if self.failure:
            return "failed"
        return f"> {self.seconds:.0f}" if self.timed_out else f"{self.seconds:.2f}"


def measure(function: Callable[..., Any], *args: Any, limit: float) -> Measurement:
    """The caller must have no other child process."""
    samples = [0.0]
    done = threading.Event()

    def watch() -> None:
        while not done.wait(_SAMPLE_SECONDS):
            samples.append(_children_mb())
            if seconds_so_far() > limit:
                kill_children()

    adopt_orphans()
    began, value, failure = _reaped_seconds(), None, ""
    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        value, own_peak = isolated("the run", NEVER, _with_peak, function, args)
        samples.append(own_peak)
    except (JobFailed, ValueError) as error:
        failure = str(error)
    finally:
        done.set()
        watcher.join()
        reaped()
    if (seconds := _reaped_seconds() - began) > limit:
        return Measurement(None, limit, max(samples), timed_out=True)
    return Measurement(value, seconds, max(samples), failure=failure)


def _with_peak(function: Callable[..., Any], args: tuple[Any, ...]) -> tuple[Any, float]:
    return function(*args), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _reaped_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _children_mb() -> float:
    total = 0
    for child in psutil.Process(os.getpid()).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += child.memory_info().rss
    return total / 2**20


def geometric_mean(values: Iterable[float]) -> float:
    logarithms = [math.log(value) for value in values]
    return math.exp(sum(logarithms) / len(logarithms)) if logarithms else math.nan


def print_table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table. Rows are printed as they come, so a generator shows its progress."""
    _print_row(header)
    _print_row(["---"] * len(header))
    for row in rows:
        _print_row(row)
    print()


def _print_row(cells: Sequence[object]) -> None:
    texts = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print(f"| {' | '.join(texts)} |", flush=True)
