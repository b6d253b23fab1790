"""The Python entry point. The caller's process loads no solver."""

from __future__ import annotations

import os
import re
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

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
    started, chosen, file = time.monotonic(), make_options(**options), Path(path)
    inherited = [int(found[1])] if (found := _OPEN_FILE.fullmatch(str(file))) and file.exists() else []
    task = f"{__package__}.solving.from_file:synth_file", file, n, dict(params or {}), chosen, timeout
    try:
        return in_new_interpreter("synthesis", *task, files=inherited)
    except (Fault, JobFailed) as failure:
        return Result(Verdict.UNKNOWN, None, chosen.engine, time.monotonic() - started, reason=str(failure))
