"""Runs a function in a new Python, for callers whose process is not ours.

A fork copies the locks that the host's other threads hold, and it inherits the host's signal handlers and whatever
the host has done to Spot. So the host never forks a solver: it starts a Python, which does.
"""

from __future__ import annotations

import contextlib
import fcntl
import importlib
import logging
import os
import pickle
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from typing import Any

from .jobs import Job, JobFailed, Report, run_job
from .process import cause_of_death, die_with, undo_inherited_settings
from .progress import LOGGER
from .stack import deepen_stack
from .suspension import suspendable

# Ctrl-C is for the host to answer.
_START = f"""
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
parent, channel, *sys.path = sys.argv[1:]
from {__name__} import serve
serve(int(parent), int(channel))
"""
# A packet arrives whole, whichever of the solvers' processes sent it. Its first byte says what it is.
_DATA, _LAST_DATA, _RECORD = b"d", b"e", b"r"
_PACKET_BYTES = 1 << 16
_LONGEST_RECORD = _PACKET_BYTES // 8  # characters
_POLL_SECONDS = 0.2


def in_new_interpreter(name: str, target: str, *args: Any, files: Sequence[int] = ()) -> Any:
    """Calls `target`, which is `module:function`, so that the host need not import it.

    It inherits the descriptors in `files`, and its log arrives in ours. Raises as `isolated` does.
    """
    ours, theirs = socket.socketpair(socket.AF_UNIX, socket.SOCK_SEQPACKET)
    with ours:
        ours.setblocking(True)
        with theirs:
            process = _start(theirs, files)
        try:
            with contextlib.suppress(ConnectionError):
                _send(ours, (name, target, args, LOGGER.getEffectiveLevel()))
            report: Report | None = _receive(_packets_until_end(ours, process))
            if report is None:
                raise JobFailed(cause_of_death(name, process.wait()))
        finally:
            process.kill()
            process.wait()
    if report.ended:
        raise report.error
    return report.value


def _start(channel: socket.socket, files: Sequence[int]) -> subprocess.Popen[bytes]:
    # In a host that has closed a standard stream, the channel may have its number.
    descriptor = fcntl.fcntl(channel, fcntl.F_DUPFD_CLOEXEC, 3)
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(os.getpid()), str(descriptor), *map(str, sys.path)],
            stdout=subprocess.DEVNULL,
            pass_fds=[descriptor, *files],
            # Ctrl-Z stops it only if it stops the host.
            process_group=None if signal.getsignal(signal.SIGTSTP) is signal.SIG_DFL else 0,
        )
    finally:
        os.close(descriptor)


def serve(parent: int, descriptor: int) -> None:
    """The other side."""
    die_with(parent)
    undo_inherited_settings()
    deepen_stack()
    with socket.socket(fileno=descriptor) as channel, suspendable():
        channel.setblocking(True)
        name, target, args, level = _receive(iter(lambda: channel.recv(_PACKET_BYTES), b""))
        LOGGER.setLevel(level)
        LOGGER.addHandler(_Relay(channel))
        _send(channel, next(run_job(Job(name, _call, (target, args)))))


def _call(target: str, args: tuple[Any, ...]) -> Any:
    module, _, function = target.partition(":")
    return getattr(importlib.import_module(module), function)(*args)


class _Relay(logging.Handler):
    def __init__(self, channel: socket.socket) -> None:
        super().__init__()
        self._channel = channel

    def emit(self, record: logging.LogRecord) -> None:
        with contextlib.suppress(OSError):
            self._channel.send(_RECORD + pickle.dumps((record.levelno, self.format(record)[:_LONGEST_RECORD])))


def _send(channel: socket.socket, value: Any) -> None:
    data, step = pickle.dumps(value), _PACKET_BYTES - 1
    for start in range(0, len(data), step):
        # The host may have left SIGPIPE deadly.
        kind = _DATA if start + step < len(data) else _LAST_DATA
        channel.send(kind + data[start : start + step], socket.MSG_NOSIGNAL)


def _receive(packets: Iterator[bytes]) -> Any:
    """The next value, or None if the packets end first. It logs the records that come before it."""
    data = bytearray()
    for packet in packets:
        kind, body = packet[:1], packet[1:]
        if kind == _RECORD:
            level, text = pickle.loads(body)
            LOGGER.log(level, "%s", text)
            continue
        data += body
        if kind == _LAST_DATA:
            return pickle.loads(data)
    return None


def _packets_until_end(channel: socket.socket, process: subprocess.Popen[bytes]) -> Iterator[bytes]:
    """The process is watched too, since a fork by another thread of the host may hold its end of the channel open."""
    channel.settimeout(_POLL_SECONDS)
    while True:
        ended = process.poll() is not None
        try:
            packet = channel.recv(_PACKET_BYTES)
        except ConnectionError:
            return
        except TimeoutError:
            if ended:
                return
        else:
            if not packet:
                return
            yield packet
