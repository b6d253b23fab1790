"""Synthesis with its diagnosis: the conflict behind a loss, or the warnings on a win."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any

from parasynth_hdl.model.spec import Spec

from ..analysis.conflict import find_conflict
from ..analysis.empty_wins import empty_wins, unused_signals
from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.progress import progress, warn
from ..runtime.race import race
from ..verdict import Verdict
from .result import Result
from .synthesis import run_synthesis

# Diagnosis is a service beside the verdict, so its time stays in proportion to the verdict's.
_CONFLICT_SECONDS = 5.0
_CONFLICT_TIMES_SYNTHESIS = 4
_WARNING_SECONDS = 3.0


def synth(spec: Spec, size: int | None, options: Options, deadline: Deadline, *, brief: bool = False) -> Result:
    """With `brief`, nothing is diagnosed that needs a solver."""
    started = time.monotonic()
    found = run_synthesis(spec, options, deadline)
    seconds = time.monotonic() - started
    design = found.design and replace(found.design, size=size or found.design.size)
    warnings, conflict = unused_signals(spec), None
    if found.verdict is Verdict.UNREALIZABLE and not brief and "explanation" not in options.without:
        progress("looking for the guarantees that conflict")
        budget = max(_CONFLICT_SECONDS, _CONFLICT_TIMES_SYNTHESIS * seconds)
        limit = deadline if deadline.timeout is not None else deadline.within(budget)
        conflicts = _collect(Job("the explanation", find_conflict, (spec, found, options, limit)), limit)
        conflict = conflicts[-1] if conflicts else None
    if design is not None and not brief and "warnings" not in options.without:
        limit = deadline.share(0.25).within(max(_WARNING_SECONDS, seconds))
        warnings += _collect(Job("the search for empty wins", empty_wins, (spec, design, limit)), limit)
    for warning in warnings:
        warn(warning)
    return Result(
        found.verdict,
        design,
        found.engine,
        seconds,
        found.minimal,
        found.reason,
        found.steps,
        tuple(warnings),
        conflict,
    )


def _collect(job: Job, deadline: Deadline) -> list[Any]:
    values = []
    with race([job], deadline, 1) as reports:
        for report in reports:
            if not report.ended:
                values.append(report.value)
            elif report.failure:
                warn(report.failure)
    return values
