"""Huge pages for the heap. A large BDD is read at random, and with small pages most reads first miss the TLB."""

from __future__ import annotations

import contextlib
import ctypes
import mmap

_M_TRIM_THRESHOLD, _M_MMAP_MAX = -1, -4
_BYTES = 1 << 30  # of addresses; memory is taken only as it is used

_may_tune = False
_tuned = False


def claim_heap() -> None:
    """This process is ours. In a program that only imports us, the heap stays as it is."""
    global _may_tune
    _may_tune = True


def use_huge_pages() -> None:
    """For what this process allocates from now on. It does nothing without glibc or transparent huge pages."""
    global _tuned
    if _tuned or not _may_tune:
        return
    _tuned = True
    libc = ctypes.CDLL(None)
    with contextlib.suppress(AttributeError):
        libc.malloc.restype = ctypes.c_void_p
        # All blocks then come from the heap, which keeps the advised stretch once it is freed.
        keeps_blocks = libc.mallopt(_M_MMAP_MAX, 0) and libc.mallopt(_M_TRIM_THRESHOLD, 2 * _BYTES - 1)
        if keeps_blocks and (start := libc.malloc(_BYTES)) is not None:
            libc.madvise(ctypes.c_void_p(start - start % mmap.PAGESIZE), _BYTES, mmap.MADV_HUGEPAGE)
            libc.free(ctypes.c_void_p(start))
