"""One job in a forked process that cannot outlive its parent."""

from __future__ import annotations

import contextlib
import ctypes
import os
import pickle
import signal
import struct
import sys
from typing import NoReturn

from parasynth_hdl.imports import deferred

from .jobs import Job, Report, run_job

with deferred():
    import psutil

_LENGTH = struct.Struct("<Q")
_PR_SET_PDEATHSIG = 1
_LIBC = ctypes.CDLL(None)


def die_with(parent: int) -> None:
    """Have the kernel kill this process when `parent` ends, however it ends."""
    _LIBC.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(1)


class Child:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.ended = False
        self._buffer = bytearray()
        self._status: int | None = None
        self._paused: list[int] = []
        self._pipe, write_end = os.pipe()
        parent = os.getpid()
        sys.stdout.flush()
        sys.stderr.flush()
        self._pid = os.fork()
        if self._pid == 0:
            os.close(self._pipe)
            _work(job, write_end, parent)
        os.close(write_end)

    def fileno(self) -> int:
        return self._pipe

    def read(self) -> list[Report]:
        """The reports that have arrived whole. Call it when the pipe is readable."""
        chunk = os.read(self._pipe, 1 << 20)
        if not chunk:
            self.ended = True
            return [Report(self.job.name, ended=True, failure=self._cause_of_death())]
        self._buffer += chunk
        reports = []
        while len(self._buffer) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                break
            reports.append(pickle.loads(self._buffer[_LENGTH.size : end]))
            del self._buffer[:end]
        self.ended = any(report.ended for report in reports)
        return reports

    def pause(self) -> None:
        if not self._paused:
            os.kill(self._pid, signal.SIGSTOP)
            descendants = _descendants(self._pid)
            _signal_all(descendants, signal.SIGSTOP)
            self._paused = [self._pid, *descendants]

    def resume(self) -> None:
        _signal_all(self._paused, signal.SIGCONT)
        self._paused = []

    def close(self) -> None:
        """End it. Its own children follow, through `die_with`."""
        if self._status is None:
            os.kill(self._pid, signal.SIGKILL)
            self._status = os.waitpid(self._pid, 0)[1]
        os.close(self._pipe)

    def _cause_of_death(self) -> str:
        self._status = os.waitpid(self._pid, 0)[1]
        code = os.waitstatus_to_exitcode(self._status)
        if code == -signal.SIGKILL:
            return f"{self.job.name} was killed, probably because memory ran out"
        return f"{self.job.name} crashed ({signal.strsignal(-code) if code < 0 else f'exit code {code}'})"


def _work(job: Job, pipe: int, parent: int) -> NoReturn:
    code = 1
    try:
        die_with(parent)
        # A group with a paused member is hung up when the script that started it in the background ends.
        os.setpgid(0, 0)
        # The parent alone answers Ctrl-C, and stdout is for its results, not for a solver's chatter.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        with open(pipe, "wb") as stream:
            for report in run_job(job):
                data = pickle.dumps(report)
                stream.write(_LENGTH.pack(len(data)) + data)
                stream.flush()
        code = 0
    finally:
        os._exit(code)


def _descendants(pid: int) -> list[int]:
    try:
        return [process.pid for process in psutil.Process(pid).children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def _signal_all(pids: list[int], number: signal.Signals) -> None:
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, number)
