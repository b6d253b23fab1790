"""Synthesis under a time limit that holds whatever a solver is doing."""

from __future__ import annotations

import math
from dataclasses import replace

from parasynth_hdl.imports import deferred, loaded
from parasynth_hdl.model.spec import Kind, Spec

from ...architectures import table
from ...architectures.interface import Synthesis
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...runtime.race import at_a_glance, ordered_race
from ...runtime.work import hurried
from ...verdict import TIME_LIMIT_REASON, Verdict
from .data_paths import control_of, has_data, with_data

with deferred():
    from ...architectures.lift import can_lift, lift
    from ...architectures.machine.glance import is_lost

# A ring is far smaller than what the other engines find, so it gets this long to itself.
_LIFT_HEAD_START_SECONDS = 2.0
# Finding that no ring works takes far longer than losing a small game.
_GLANCE_SECONDS = 0.2
# Searches stop this much early, to hand in their best machine before they are ended.
_WIND_DOWN_SECONDS = 2.0
_WIND_DOWN_SHARE = 0.04


def run_synthesis(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    if has_data(spec):
        unlifted = replace(options, without=options.without | {"lift"})
        return with_data(run_synthesis(control_of(spec), unlifted, deadline), spec)
    progress(f"synthesizing {spec.name}")
    soft = deadline.early(_WIND_DOWN_SECONDS, _WIND_DOWN_SHARE)
    jobs = [Job("synthesis", table.synthesize, (spec, options, soft))]
    if _may_lift(spec, options) and not at_a_glance(_GLANCE_SECONDS, deadline, loaded(is_lost), spec):
        head_start = min(_LIFT_HEAD_START_SECONDS, deadline.remaining / 4 if hurried() else math.inf)
        jobs = [Job("the lift to a ring", lift, (spec, options, soft)), replace(jobs[0], delay=head_start)]
    unknown = Synthesis(Verdict.UNKNOWN, options.engine, reason=TIME_LIMIT_REASON)
    with ordered_race(jobs, deadline, options.jobs, decisive=_has_verdict) as reports:
        for report in reports:
            if _has_verdict(report.value):
                return report.value
            if report.job != "synthesis":
                continue
            if report.refusal is not None:
                raise report.refusal
            if report.value is not None or report.failure:
                unknown = report.value or replace(unknown, reason=report.failure)
    return unknown


def _has_verdict(found: Synthesis | None) -> bool:
    return found is not None and found.verdict is not Verdict.UNKNOWN


def _may_lift(spec: Spec, options: Options) -> bool:
    """A count of states, or a named engine, is about the one machine that the spec describes."""
    about_one_machine = options.minimal or options.max_states is not None or options.engine != "auto"
    if spec.kind is not Kind.MACHINE or about_one_machine or "lift" in options.without:
        return False
    return can_lift(spec)
