"""Runs a command on one core, limited and timed by the CPU time of all its processes, so that load changes little."""

from __future__ import annotations

import contextlib
import ctypes
import os
import select
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import psutil

_PR_SET_CHILD_SUBREAPER = 36
_SHORTEST_WAIT = 0.1


@dataclass(frozen=True)
class Run:
    code: int | None  # None if it reached the limit
    output: str
    seconds: float  # user and system time, start-up included; the limit itself after a time-out

    def __str__(self) -> str:
        return f"> {self.seconds:.0f}" if self.code is None else f"{self.seconds:.2f}"


def run_command(command: Sequence[str], limit: float, core: int | None = None) -> Run:
    """The caller must have no other child process."""
    adopt_orphans()
    cores = {max(os.sched_getaffinity(0)) if core is None else core}
    # An installed program has its bytecode.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+") as output:
        pin = partial(os.sched_setaffinity, 0, cores)
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, env=environment, preexec_fn=pin)
        ending = os.pidfd_open(child.pid)
        try:
            # On one core, CPU time passes no faster than the clock.
            left, ended = limit, False
            while left > 0 and not (ended := bool(select.select([ending], [], [], max(left, _SHORTEST_WAIT))[0])):
                left = limit - seconds_so_far()
        finally:
            os.close(ending)
            child.returncode, seconds = reaped(child.pid)
        output.seek(0)
        return Run(child.returncode, output.read(), seconds) if ended and seconds <= limit else Run(None, "", limit)


def adopt_orphans() -> None:
    """They then become our children, and their time is not lost."""
    ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1)


def kill_children() -> None:
    for child in psutil.Process().children():
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()


def seconds_so_far() -> float:
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def reaped(first: int | None = None) -> tuple[int, float]:
    """End whatever is left of the command. Its exit code, and the time of all its processes."""
    code, seconds = 0, 0.0
    while children := psutil.Process().children():
        for child in children:
            child.kill()
            _, status, usage = os.wait4(child.pid, 0)
            seconds += usage.ru_utime + usage.ru_stime
            if child.pid == first:
                code = os.waitstatus_to_exitcode(status)
    return code, seconds
