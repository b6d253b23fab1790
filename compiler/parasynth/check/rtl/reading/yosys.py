"""Runs the Yosys of pyosys in a child process, since it ends its process on any error."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any, TypeVar

from pyosys import libyosys

from parasynth_hdl.errors import Diagnostic, InputError

from ....runtime.deadline import Deadline
from ....runtime.jobs import JobFailed
from ....runtime.race import isolated
from ..model import position_of

T = TypeVar("T")

_ERROR = re.compile(r"^(?:(.+?):(\d+):(?:(\d+):)? )?(?:fatal )?(?:error|ERROR): (?!.*see full log)(.+)$", re.MULTILINE)
_ADVICE = {
    "unknown (module|class or package|package|interface)": "; give the file that declares it too",
    ".*No such file or directory": "; name its folder with -I",
    "top-level module .* interface port": "; check a wrapper with plain ports",
}
_MOST_ERRORS = 5


def with_yosys(deadline: Deadline, function: Callable[..., T], *args: Any) -> T:
    """`function(*args)`, which may use Yosys. Yosys's errors become an InputError."""
    with open(os.memfd_create("log"), "r+b") as log:
        try:
            return isolated("Yosys", deadline, _logging_to, log.fileno(), function, *args)
        except JobFailed:
            log.seek(0)
            if refusal := _refusal(log.read().decode(errors="replace")):
                raise refusal from None
            raise


def _logging_to(log: int, function: Callable[..., T], *args: Any) -> T:
    errors = os.dup(2)
    os.dup2(log, 1)
    os.dup2(log, 2)
    try:
        return function(*args)
    finally:
        os.dup2(errors, 2)


def _refusal(log: str) -> InputError | None:
    """The first error of each line."""
    places: dict[object, Diagnostic] = {}
    for file, line, column, cause in _ERROR.findall(log):
        position = position_of(file, int(line), int(column or 1)) if os.path.isfile(file) else None
        advice = next((advice for start, advice in _ADVICE.items() if re.match(start, cause)), "")
        places.setdefault(position or cause, Diagnostic(f"cannot read the Verilog: {cause}{advice}", position))
    found = list(places.values())
    return InputError(found[0].cause, found[0].position, found[1:_MOST_ERRORS]) if found else None


def run(design: Any, *words: str) -> None:
    """One command. Its words are never split or read as a script."""
    libyosys.Pass.call(design, libyosys.StringVector(list(words)))


def output_of(design: Any, *words: str) -> bytes:
    """What a command writes to the file that is its last word."""
    with open(os.memfd_create("output"), "rb") as file:
        run(design, *words, f"/dev/fd/{file.fileno()}")
        return file.read()
