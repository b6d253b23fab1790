"""Settings for a process of our own, and what its end means. A program that only imports us gets none of them."""

from __future__ import annotations

import ctypes
import os
import signal

_PR_SET_PDEATHSIG = 1
_LIBC = ctypes.CDLL(None)


def undo_inherited_settings() -> None:
    """Whoever started this process may have closed a standard stream, or told it to ignore its children."""
    for descriptor in range(3):
        try:
            os.fstat(descriptor)
        except OSError:
            # Else the next pipe would take its number. Writing to it fails, as it did before.
            os.set_inheritable(os.open(os.devnull, os.O_RDONLY), True)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)


def die_with(parent: int) -> None:
    """Have the kernel kill this process when `parent` ends, however it ends."""
    _LIBC.prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if os.getppid() != parent:
        os._exit(1)


def cause_of_death(name: str, code: int) -> str:
    """`code` is negative for a signal, as `subprocess` gives it."""
    if code == -signal.SIGKILL:
        return f"{name} was killed, probably because memory ran out"
    if code == -signal.SIGXFSZ:
        return f"{name} needs larger files than `ulimit -f` allows"
    return f"{name} crashed ({signal.strsignal(-code) if code < 0 else f'exit code {code}'})"
