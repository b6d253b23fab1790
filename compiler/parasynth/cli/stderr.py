"""Everything that goes to stderr: progress, warnings and errors."""

from __future__ import annotations

import contextlib
import logging
import mmap
import os
import signal
import struct
import sys
import time
from collections.abc import Iterator

from parasynth_hdl.errors import Diagnostic

from ..runtime.progress import LOGGER

# The least time between lines of progress, so a quick run prints none.
_PAUSE_SECONDS = 2.0
_HEARTBEAT_SECONDS = 10.0
_LONGEST_EXCERPT = 160
_SHARED = struct.Struct("d200p")


class _Handler(logging.Handler):
    """Solver processes inherit it, and share with the command the latest stage and when a line was last printed."""

    def __init__(self, verbose: bool) -> None:
        super().__init__()
        self._started = time.monotonic()
        self._verbose = verbose
        self._shared = mmap.mmap(-1, _SHARED.size)

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            say(f"warning: {self.format(record)}")
            return
        printed_at, _ = _SHARED.unpack(self._shared)
        if self._verbose or self._elapsed >= printed_at + _PAUSE_SECONDS:
            printed_at = self._elapsed
            say(f"[{printed_at:6.1f} s] {self.format(record)}")
        self._shared[:] = _SHARED.pack(printed_at, record.getMessage().encode(errors="replace"))

    def heartbeat(self, *_: object) -> None:
        printed_at, stage = _SHARED.unpack(self._shared)
        if self._elapsed >= printed_at + (_HEARTBEAT_SECONDS if printed_at else _PAUSE_SECONDS):
            self._shared[:] = _SHARED.pack(self._elapsed, stage)
            line = f"[{self._elapsed:6.1f} s] {stage.decode(errors='replace') or 'working'}\n"
            # A signal handler may interrupt a write to sys.stderr, so it goes around that buffer.
            with contextlib.suppress(OSError):
                os.write(2, printable(line).encode())

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._started


@contextlib.contextmanager
def reporting(*, quiet: bool, verbose: bool) -> Iterator[None]:
    handler = _Handler(verbose)
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO)
    if not quiet:
        signal.signal(signal.SIGALRM, handler.heartbeat)
        signal.setitimer(signal.ITIMER_REAL, _PAUSE_SECONDS, _PAUSE_SECONDS)
    try:
        yield
    finally:
        if not quiet:
            signal.setitimer(signal.ITIMER_REAL, 0)
        LOGGER.removeHandler(handler)


def say(text: str) -> None:
    with contextlib.suppress(OSError):
        # One write, so that lines from several processes do not mix.
        sys.stderr.write(printable(text) + "\n")
        sys.stderr.flush()


def printable(text: str) -> str:
    """A user's text cannot steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "?" for c in text)


def diagnostic_text(diagnostic: Diagnostic) -> str:
    """`file:line:column: cause`, then the line with a caret under the place."""
    position = diagnostic.position
    if position is None:
        return f"parasynth: {diagnostic.cause}"
    line = position.source_line.rstrip()
    if not line or not position.column:
        return str(diagnostic)
    start = max(0, position.column - 1 - _LONGEST_EXCERPT // 2) if len(line) > _LONGEST_EXCERPT else 0
    return f"{diagnostic}\n    {line[start : start + _LONGEST_EXCERPT]}\n    {' ' * (position.column - 1 - start)}^"
