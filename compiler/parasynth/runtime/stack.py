"""Room on the call stack for any formula that the readers accept."""

from __future__ import annotations

import resource
import sys

from parasynth_hdl.limits import MAX_DEPTH

_FRAMES = 20 * MAX_DEPTH
# Linux keeps 128 MiB free below the stack, and takes pages only as they are used.
_BYTES = 120 << 20


def deepen_stack() -> None:
    """For a process of our own: it is not undone."""
    soft, hard = resource.getrlimit(resource.RLIMIT_STACK)
    if soft != resource.RLIM_INFINITY and soft < _BYTES:
        resource.setrlimit(
            resource.RLIMIT_STACK, (_BYTES if hard == resource.RLIM_INFINITY else min(_BYTES, hard), hard)
        )
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
