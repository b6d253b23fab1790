"""Stopping and continuing trees of processes: a job that waits for its turn, or all jobs after Ctrl-Z."""

from __future__ import annotations

import contextlib
import mmap
import os
import signal
import threading
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

# The seconds for which the command was suspended. Its children share the memory.
_suspended = memoryview(mmap.mmap(-1, 8)).cast("d")


def now() -> float:
    """Wall-clock time, which stands still while the command is suspended."""
    return time.time() - _suspended[0]


def stop_descendants(pid: int) -> list[int]:
    """Stops all that run below `pid`, and returns them. Those that were stopped before are left to their owners."""
    stopped: list[int] = []
    # One may fork, or continue a child of its own, before the signal reaches it.
    while running := [each for each in _running_below(pid) if each not in stopped]:
        send(running, signal.SIGSTOP)
        stopped += running
    return stopped


def send(pids: Iterable[int], number: signal.Signals) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)


@contextlib.contextmanager
def suspendable() -> Iterator[None]:
    """Inside, Ctrl-Z stops the solvers too. The terminal does not reach them, in process groups of their own."""
    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTSTP) is signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTSTP, _suspend)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)


def _suspend(*_: object) -> None:
    began = time.time()
    stopped = stop_descendants(os.getpid())
    signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    try:
        signal.raise_signal(signal.SIGTSTP)
    finally:
        signal.signal(signal.SIGTSTP, _suspend)
        _suspended[0] += time.time() - began
        send(reversed(stopped), signal.SIGCONT)


def _running_below(pid: int) -> list[int]:
    running = []
    for child in _children(pid):
        with contextlib.suppress(OSError):
            state = Path(f"/proc/{child}/stat").read_bytes().rpartition(b")")[2].split()[:1]
            running += [child] * (state != [b"T"]) + _running_below(child)
    return running


def _children(pid: int) -> list[int]:
    """psutil reads the status of every process on the machine, which is too slow for each turn of a race."""
    if Path("/proc/thread-self/children").exists():
        with contextlib.suppress(OSError):
            return [int(each) for task in Path(f"/proc/{pid}/task").iterdir() for each in _listed(task / "children")]
        return []
    import psutil  # noqa: PLC0415

    with contextlib.suppress(psutil.NoSuchProcess):
        return [child.pid for child in psutil.Process(pid).children()]
    return []


def _listed(path: Path) -> list[str]:
    with contextlib.suppress(OSError):
        return path.read_text().split()
    return []
