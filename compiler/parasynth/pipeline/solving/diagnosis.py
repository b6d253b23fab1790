"""Synthesis with its diagnosis: slips in the spec, and the conflict behind a loss or the warnings on a win."""

from __future__ import annotations

import time
from dataclasses import replace

from parasynth_hdl.design_file.consistency import check_consistency, check_signals
from parasynth_hdl.design_file.damage import Damaged
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Spec

from ...analysis.conflict import find_conflict
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...runtime.work import chances
from ...verdict import Verdict
from ..result import Result
from .fallbacks import fixed_size_warnings, synthesize_or_fall_back
from .long_waits import refuse_long_waits
from .warning import Warnings, collect

# Diagnosis is a service beside the verdict, so its time stays in proportion to the verdict's.
_CONFLICT_SECONDS = 5.0
_CONFLICT_TIMES_SYNTHESIS = 4


def synth(
    spec: Spec, size: int | None, options: Options, deadline: Deadline, *, brief: bool = False, asked: bool = True
) -> Result:
    """With `brief`, nothing is diagnosed that needs a solver. Unless `asked`, the size is only a default."""
    warnings = Warnings(options.strict, thorough=(options.strict or not brief) and "warnings" not in options.without)
    _require_buildable(spec)
    with chances() as causes:
        warnings.about_spec(spec, deadline)
        started = time.monotonic()
        found = synthesize_or_fall_back(spec, size if asked else None, options, deadline)
    seconds = time.monotonic() - started
    if found.verdict is Verdict.UNKNOWN and not causes and deadline.remaining:
        refuse_long_waits(spec)
    design = found.design and replace(found.design, size=size or found.design.size)
    if design is not None:
        check_consistency(design)  # what `emit` would refuse is a fault of ours, and no verdict
    conflict = None
    if found.verdict is Verdict.UNREALIZABLE and not brief and "explanation" not in options.without:
        progress("looking for the guarantees that conflict")
        budget = max(_CONFLICT_SECONDS, _CONFLICT_TIMES_SYNTHESIS * seconds)
        limit = deadline if deadline.timeout is not None else deadline.within(budget)
        conflicts = collect(
            Job("the explanation", find_conflict, (found.refuted_spec or spec, found, options, limit)), limit
        )
        conflict = conflicts[-1] if conflicts else None
    if design is not None:
        warnings.give(one_size := fixed_size_warnings(spec, found))
        warnings.about_design(design.spec if one_size else spec, design, deadline, seconds)
        design = replace(design, warnings=warnings.for_header)
        if not causes and not deadline.remaining:
            causes.append("a time limit ended the search for warnings")
    return Result(
        found.verdict,
        design,
        found.engine,
        seconds,
        found.minimal,
        found.reason,
        found.steps,
        warnings.texts,
        conflict,
        () if found.verdict is Verdict.UNREALIZABLE else tuple(causes),
    )


def _require_buildable(spec: Spec) -> None:
    try:
        check_signals(spec)
    except Damaged as fault:
        raise InputError(f"no design can be built for this spec: {fault}", spec.position) from None
