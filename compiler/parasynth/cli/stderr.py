"""Everything that goes to stderr: progress, warnings and errors."""

from __future__ import annotations

import contextlib
import logging
import os
import signal
import sys
import time
from collections.abc import Iterator

from parasynth_hdl.errors import Diagnostic

from ..runtime.progress import LOGGER

# A quick run prints no progress at all.
_SILENT_SECONDS = 1.5
_HEARTBEAT_SECONDS = 10.0
_LONGEST_EXCERPT = 160


class _Handler(logging.Handler):
    def __init__(self, silent_seconds: float) -> None:
        super().__init__()
        self._started = time.monotonic()
        self._silent_seconds = silent_seconds
        self._stage = "working"

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            say(f"warning: {self.format(record)}")
            return
        self._stage = record.getMessage()
        if self._elapsed >= self._silent_seconds:
            say(f"[{self._elapsed:6.1f} s] {self.format(record)}")

    def heartbeat(self, *_: object) -> None:
        # A signal handler may interrupt a write to sys.stderr, so it goes around that buffer.
        with contextlib.suppress(OSError):
            os.write(2, printable(f"[{self._elapsed:6.1f} s] still {self._stage}\n").encode())

    @property
    def _elapsed(self) -> float:
        return time.monotonic() - self._started


@contextlib.contextmanager
def reporting(*, quiet: bool, verbose: bool) -> Iterator[None]:
    handler = _Handler(0.0 if verbose else _SILENT_SECONDS)
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.DEBUG if verbose else logging.WARNING if quiet else logging.INFO)
    if not quiet:
        signal.signal(signal.SIGALRM, handler.heartbeat)
        signal.setitimer(signal.ITIMER_REAL, 2 * _SILENT_SECONDS, _HEARTBEAT_SECONDS)
    try:
        yield
    finally:
        if not quiet:
            signal.setitimer(signal.ITIMER_REAL, 0)
        LOGGER.removeHandler(handler)


def say(text: str) -> None:
    with contextlib.suppress(OSError):
        print(printable(text), file=sys.stderr, flush=True)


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
