"""Timing for the benchmarks: each run is a fresh process with a time limit and a memory reading."""

from __future__ import annotations

import contextlib
import math
import os
import resource
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import psutil

from parasynth.runtime.deadline import Deadline
from parasynth.runtime.jobs import JobFailed
from parasynth.runtime.race import isolated

_SAMPLE_SECONDS = 0.2


@dataclass(frozen=True)
class Measurement:
    value: Any
    seconds: float  # wall time; the limit itself after a time-out
    peak_mb: float  # resident memory of the run's processes together
    timed_out: bool = False
    failure: str = ""

    def __str__(self) -> str:
        if self.failure:
            return "failed"
        return f"> {self.seconds:.0f}" if self.timed_out else f"{self.seconds:.2f}"


def measure(function: Callable[..., Any], *args: Any, limit: float) -> Measurement:
    samples = [0.0]
    done = threading.Event()

    def sample() -> None:
        while not done.wait(_SAMPLE_SECONDS):
            samples.append(_children_mb())

    sampler = threading.Thread(target=sample)
    sampler.start()
    started = time.perf_counter()
    try:
        value, seconds, own_peak = isolated("the run", Deadline.after(limit), _timed, function, args)
        return Measurement(value, seconds, max(own_peak, *samples))
    except TimeoutError:
        return Measurement(None, limit, max(samples), timed_out=True)
    except (JobFailed, ValueError) as failure:
        return Measurement(None, time.perf_counter() - started, max(samples), failure=str(failure))
    finally:
        done.set()
        sampler.join()


def _timed(function: Callable[..., Any], args: tuple[Any, ...]) -> tuple[Any, float, float]:
    started = time.perf_counter()
    value = function(*args)
    return value, time.perf_counter() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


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
