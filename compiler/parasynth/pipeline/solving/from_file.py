"""What `parasynth.synthesize` does in its own process."""

from __future__ import annotations

import time
from collections.abc import Mapping
from pathlib import Path

from ...options import Options
from ...verdict import TIME_LIMIT_REASON, Verdict
from ..result import Result
from ..settings import make_deadline, require_applicable
from ..storage.loading import load_spec
from .diagnosis import synth


def synth_file(
    path: Path, n: int | None, parameters: Mapping[str, int], options: Options, timeout: float | None
) -> Result:
    started, deadline = time.monotonic(), make_deadline(timeout)
    try:
        spec, size = load_spec(path, n, parameters, deadline)
    except TimeoutError:
        return Result(Verdict.UNKNOWN, None, options.engine, time.monotonic() - started, reason=TIME_LIMIT_REASON)
    require_applicable(options, spec)
    return synth(spec, size, options, deadline)
