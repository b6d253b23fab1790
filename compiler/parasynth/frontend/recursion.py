"""Room for the code that walks a tree by recursion: a chain of `&&` is as deep as it is long."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator

from parasynth_hdl.errors import InputError, Position

_STACK_FRAMES = 10_000


@contextlib.contextmanager
def deep_stack(position: Position | None) -> Iterator[None]:
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, _STACK_FRAMES))
    try:
        yield
    except RecursionError:
        raise InputError("an expression or a chain of signals is nested too deeply", position) from None
    finally:
        sys.setrecursionlimit(limit)
