"""Runs the ABC that pyosys ships."""

from __future__ import annotations

import contextlib
import functools
import importlib.util
import os
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from .child import cpu_seconds_of
from .deadline import NEVER, Deadline
from .jobs import JobFailed
from .memory_files import memory_file, path_of
from .process import cause_of_death, die_with
from .work import delegate

_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class AbcRun:
    log: str
    files: Mapping[str, bytes]  # empty where ABC wrote nothing


@functools.cache
def abc_path() -> Path:
    # Found without importing pyosys, which loads all of Yosys.
    package = importlib.util.find_spec("pyosys")
    for folder in (package and package.submodule_search_locations) or ():
        if (path := Path(folder, "yosys-abc")).exists():
            return path
    raise JobFailed("ABC is missing: install the pyosys package")


def run_abc(
    script: str, inputs: Mapping[str, bytes], outputs: Sequence[str] = (), deadline: Deadline = NEVER
) -> AbcRun:
    """Run `script`, where `{name}` stands for a file of `inputs` or `outputs`.

    The files have no extension, so use `read_aiger`, not `read`. Raises TimeoutError or JobFailed.
    """
    with contextlib.ExitStack() as stack:
        files = {name: stack.enter_context(memory_file(inputs.get(name, b""))) for name in (*inputs, *outputs)}
        command = script.format_map({name: path_of(file) for name, file in files.items()})
        process = subprocess.Popen(
            [abc_path(), "-s", "-q", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            pass_fds=[file.fileno() for file in files.values()],
            preexec_fn=functools.partial(die_with, os.getpid()),
        )
        stack.enter_context(process)
        stack.callback(process.kill)
        log = _output(process, deadline).decode(errors="replace")
        if process.returncode != 0:
            raise JobFailed(f"{cause_of_death('ABC', process.returncode)}: {log.strip()[-200:]}".removesuffix(": "))
        return AbcRun(log, {name: os.pread(files[name].fileno(), 1 << 30, 0) for name in outputs})


def _output(process: subprocess.Popen[bytes], deadline: Deadline) -> bytes:
    told = 0.0
    while True:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=min(_POLL_SECONDS, deadline.remaining))[0]
        if deadline.passed:
            raise TimeoutError("ABC reached the time limit")
        used = max(told, cpu_seconds_of(process.pid))
        delegate(used - told)
        told = used
