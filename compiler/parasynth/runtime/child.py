"""One job in a forked process that cannot outlive its parent."""

from __future__ import annotations

import contextlib
import ctypes
import gc
import os
import pickle
import signal
import struct
import time
from typing import NamedTuple, NoReturn

from .jobs import Job, Report, run_job
from .process import cause_of_death, die_with
from .stack import deepen_stack
from .suspension import send, stop_descendants
from .work import Meter, begin_process, spent

_LENGTH = struct.Struct("<Q")
_LIBC = ctypes.CDLL(None)
_DISPOSITIONS = {
    signal.SIGINT: signal.SIG_IGN,  # the parent alone answers Ctrl-C and Ctrl-Z
    signal.SIGTSTP: signal.SIG_IGN,
    signal.SIGTERM: signal.SIG_DFL,
    signal.SIGXFSZ: signal.SIG_DFL,  # Python ignores it, and then a native tool goes on with half a file
}


class Message(NamedTuple):
    """From a job that has spent this much work. With no report and no chance, it only tells how far the job is."""

    job: str
    work: int
    report: Report | None = None
    chance: str = ""  # the cause, where the job has left something to chance
    cpu_seconds: float = 0.0  # so far, with the processes below it


def cpu_seconds_of(pid: int) -> float:
    """Zero once it is gone."""
    clock = ctypes.c_int()
    with contextlib.suppress(OSError):
        if _LIBC.clock_getcpuclockid(pid, ctypes.byref(clock)) == 0:
            return time.clock_gettime(clock.value)
    return 0.0


class Child:
    def __init__(self, job: Job, work: int) -> None:
        """It counts on from `work`."""
        self.job = job
        self.ended = False
        self._meter = Meter(work)
        self._buffer = bytearray()
        self._status: int | None = None
        self._paused: list[int] = []
        self._pipe, write_end = os.pipe()
        parent = os.getpid()
        # Until the child has its own handlers, a signal would unwind its copy of our stack.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _DISPOSITIONS)
        try:
            self._pid = os.fork()
            if self._pid == 0:
                os.close(self._pipe)
                _work(job, self._meter, write_end, parent)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        os.close(write_end)
        os.set_blocking(self._pipe, False)

    def fileno(self) -> int:
        return self._pipe

    def read(self) -> list[Message]:
        """What has arrived whole, and how far the job is. No later message has less work."""
        # The count is taken first, so all that was sent at a lower one is in the pipe by now.
        name, work = self.job.name, self._meter.work
        cpu_seconds = cpu_seconds_of(self._pid) + self._meter.delegated_seconds
        closed = self._fill_buffer()
        messages: list[Message] = []
        while len(self._buffer) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(self._buffer)[0]
            if len(self._buffer) < end:
                break
            messages.append(pickle.loads(self._buffer[_LENGTH.size : end]))
            del self._buffer[:end]
        self.ended = any(each.report and each.report.ended for each in messages)
        if closed and not self.ended:
            self.ended, cause, last = True, self._cause_of_death(), self._meter.work
            messages += [
                Message(name, last, chance=cause),
                Message(name, last, Report(name, ended=True, failure=cause)),
            ]
        return [*messages, Message(name, work, cpu_seconds=cpu_seconds)]

    def _fill_buffer(self) -> bool:
        """Whether the other end is closed."""
        try:
            while chunk := os.read(self._pipe, 1 << 16):
                self._buffer += chunk
        except BlockingIOError:
            return False
        return True

    def pause(self) -> None:
        if not self._paused:
            os.kill(self._pid, signal.SIGSTOP)
            self._paused = [self._pid, *stop_descendants(self._pid)]

    def resume(self) -> None:
        send(reversed(self._paused), signal.SIGCONT)
        self._paused = []

    def close(self) -> None:
        """End it. Its own children follow, through `die_with`."""
        if self._status is None:
            os.kill(self._pid, signal.SIGKILL)
            self._status = os.waitpid(self._pid, 0)[1]
        os.close(self._pipe)

    def _cause_of_death(self) -> str:
        self._status = os.waitpid(self._pid, 0)[1]
        return cause_of_death(self.job.name, os.waitstatus_to_exitcode(self._status))


def _work(job: Job, meter: Meter, pipe: int, parent: int) -> NoReturn:
    code = 1
    try:
        die_with(parent)
        deepen_stack()
        gc.freeze()  # collecting the parent's objects would copy all their pages
        # A group with a paused member is hung up when the script that started it in the background ends.
        os.setpgid(0, 0)
        for number, disposition in _DISPOSITIONS.items():
            signal.signal(number, disposition)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _DISPOSITIONS)
        # stdout is for the parent's results, not for a solver's chatter.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        with open(pipe, "wb") as stream:

            def tell(report: Report | None, chance: str = "") -> None:
                data = pickle.dumps(Message(job.name, spent(), report, chance))
                stream.write(_LENGTH.pack(len(data)) + data)
                stream.flush()

            begin_process(meter, lambda cause: tell(None, cause))
            for report in run_job(job):
                tell(report)
        code = 0
    finally:
        os._exit(code)
