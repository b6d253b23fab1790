"""The Python entry point. The caller's process loads no solver."""

from __future__ import annotations

import numbers
import os
import re
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from parasynth_hdl.errors import InputError

from ..runtime.interpreter import in_new_interpreter
from ..runtime.jobs import Fault, JobFailed
from ..verdict import Verdict
from .result import Result
from .settings import make_options

_OPEN_FILE = re.compile(r"/(?:dev|proc/self)/fd/(\d+)")


def synthesize(
    path: str | os.PathLike[str],
    *,
    n: int | None = None,
    params: Mapping[str, int] | None = None,
    timeout: float | None = None,
    **options: Any,
) -> Result:
    """Synthesize a `.spec`, `.tlsf` or PARTY `.ltl` file, as `parasynth synth` does.

    The other options are the command's flags: `engine`, `minimal`, `max_states`, `ctl`, `token`, `jobs`,
    `cluster` and `without`. Bad input raises `InputError`.
    """
    _require_numbers({"n": n, **{f"params[{name!r}]": value for name, value in (params or {}).items()}}, timeout)
    started, chosen, file = time.monotonic(), make_options(**options), Path(path)
    inherited = [int(found[1])] if (found := _OPEN_FILE.fullmatch(str(file))) and file.exists() else []
    task = f"{__package__}.solving.from_file:synth_file", file, n, dict(params or {}), chosen, timeout
    try:
        return in_new_interpreter("synthesis", *task, files=inherited)
    except (Fault, JobFailed) as failure:
        return Result(Verdict.UNKNOWN, None, chosen.engine, time.monotonic() - started, reason=str(failure))


def _require_numbers(whole: Mapping[str, object], timeout: object) -> None:
    """Text from `argv` or the environment is an easy slip, and would look like a fault of ours."""
    for name, value in whole.items():
        if value is not None and not isinstance(value, numbers.Integral):
            raise InputError(f"{name} must be a whole number, not {value!r}")
    if timeout is not None and not isinstance(timeout, numbers.Real):
        raise InputError(f"timeout must be a number of seconds, not {timeout!r}")
