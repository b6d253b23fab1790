"""Ctrl-C and SIGTERM: one line, and the exit code that a shell would give."""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Callable, Iterator

_WORDS: dict[int, str] = {signal.SIGINT: "interrupted", signal.SIGTERM: "terminated"}
_SIGNAL_EXIT = 128


class _Signalled(BaseException):
    pass


def end_at_once_on_signals() -> None:
    """For as long as there is nothing to clean up. A library that is loading may print or swallow an exception."""
    _handle_with(_end)


@contextlib.contextmanager
def unwinding_on_signals() -> Iterator[None]:
    """Inside, a signal first ends the solvers and removes the drafts of files."""
    try:
        try:
            _handle_with(_unwind)
            yield
        finally:
            _handle_with(_end)
    except _Signalled as signalled:
        _end(*signalled.args)


def _handle_with(handler: Callable[[int, object], None]) -> None:
    for number in _WORDS:
        # A shell starts its background jobs with Ctrl-C ignored.
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, handler)


def _unwind(number: int, _: object) -> None:
    raise _Signalled(number)


def _end(number: int, _: object = None) -> None:
    with contextlib.suppress(OSError):
        os.write(2, f"parasynth: {_WORDS[number]}\n".encode())
    os._exit(_SIGNAL_EXIT + number)
