"""The Python entry point."""

from __future__ import annotations

import os
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..runtime.suspension import suspendable
from ..verdict import TIME_LIMIT_REASON, Verdict
from .result import Result
from .settings import make_deadline, make_options, require_applicable
from .solving.diagnosis import synth
from .storage.loading import load_spec


@suspendable()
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
    started = time.monotonic()
    deadline, chosen = make_deadline(timeout), make_options(**options)
    try:
        spec, size = load_spec(Path(path), n, params or {}, deadline)
    except TimeoutError:
        return Result(Verdict.UNKNOWN, None, chosen.engine, time.monotonic() - started, reason=TIME_LIMIT_REASON)
    require_applicable(chosen, spec)
    return synth(spec, size, chosen, deadline)
