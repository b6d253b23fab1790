"""Files for native tools that take only paths. They have no name on any disk, so a killed run leaves nothing behind."""

from __future__ import annotations

import ctypes
import os
from typing import BinaryIO

# conda-forge builds its Pythons against a glibc too old for `os.memfd_create`, so we ask the one that we run on.
_LIBC = ctypes.CDLL(None, use_errno=True)
_MFD_CLOEXEC = 1


def memory_file(data: bytes = b"") -> BinaryIO:
    """It is open for reading and writing, at its start."""
    descriptor = _LIBC.memfd_create(b"parasynth", _MFD_CLOEXEC)
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    try:
        with open(descriptor, "wb", closefd=False) as writer:
            writer.write(data)
    except OSError:
        os.close(descriptor)
        raise
    os.lseek(descriptor, 0, os.SEEK_SET)
    return open(descriptor, "r+b")


def path_of(file: BinaryIO) -> str:
    """For this process, and for a child that inherits the file."""
    return f"/dev/fd/{file.fileno()}"
