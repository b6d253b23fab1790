"""Reads circuits, and writes outputs so that a failed run leaves the earlier ones whole."""

from __future__ import annotations

import contextlib
import os
import signal
import stat
from collections.abc import Iterator, Mapping
from pathlib import Path

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_CIRCUIT_BYTES


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > MAX_CIRCUIT_BYTES or stat.S_ISCHR(path.stat().st_mode):
            raise InputError(f"a circuit must be a file of at most {MAX_CIRCUIT_BYTES >> 20} MB", Position(str(path)))
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", Position(str(path))) from None


def require_writable(path: Path, *, folder: bool = False) -> None:
    """Refuse a hopeless output path before the work, not after it."""
    existing = next(each for each in (path, *path.parents) if os.path.exists(each))
    if existing == path and not folder:
        if existing.is_dir():
            raise InputError("cannot write it: it is a folder", Position(str(path)))
    elif not existing.is_dir():
        raise InputError(f"cannot write it: {existing} is not a folder", Position(str(path)))
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write it: {existing} is read-only", Position(str(path)))


def write_files(contents: Mapping[Path, bytes]) -> None:
    """All the files or none: each is complete on disk before the first replaces its predecessor."""
    drafts: dict[Path, Path] = {}
    path = Path()
    try:
        for path, data in contents.items():
            require_writable(path)
            if path.exists() and not path.is_file():
                path.write_bytes(data)  # a device or a pipe cannot be replaced
                continue
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            drafts[target] = target.with_name(f".parasynth-{os.urandom(16).hex()}")
            _write_through(drafts[target], data)
        with _uninterrupted():
            for path, draft in drafts.items():
                draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", Position(str(path))) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def _write_through(path: Path, data: bytes) -> None:
    with path.open("xb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


@contextlib.contextmanager
def _uninterrupted() -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
