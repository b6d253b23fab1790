"""Runs the Yosys of pyosys in a child process, since it ends its process on any error."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any, TypeVar

from pyosys import libyosys

from parasynth_hdl.errors import InputError

from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.memory_files import memory_file
from ....runtime.race import isolated

T = TypeVar("T")

_ERROR = re.compile(r"^(?:.+?:\d+: )?ERROR: (.+)$", re.MULTILINE)


def with_yosys(deadline: Deadline, function: Callable[..., T], *args: Any) -> T:
    """`function(*args)`, which may use Yosys. Yosys's errors become an InputError."""
    with memory_file() as log:
        try:
            return isolated("Yosys", deadline, _logging_to, log.fileno(), function, *args)
        except JobFailed:
            log.seek(0)
            if found := _ERROR.search(log.read().decode(errors="replace")):
                raise InputError(f"cannot read the Verilog: {found[1]}") from None
            raise


def _logging_to(log: int, function: Callable[..., T], *args: Any) -> T:
    errors = os.dup(2)
    os.dup2(log, 1)
    os.dup2(log, 2)
    try:
        return function(*args)
    finally:
        os.dup2(errors, 2)


def run(design: Any, *words: str) -> None:
    """One command. Its words are never split or read as a script."""
    libyosys.Pass.call(design, libyosys.StringVector(list(words)))


def output_of(design: Any, *words: str) -> bytes:
    """What a command writes to the file that is its last word."""
    with memory_file() as file:
        run(design, *words, f"/dev/fd/{file.fileno()}")
        return file.read()
