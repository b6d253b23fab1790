"""Synthesis under a time limit that holds whatever a solver is doing."""

from __future__ import annotations

import math
from dataclasses import replace

from parasynth_hdl.model.formula import TEMPORAL, Formula, Op, postorder
from parasynth_hdl.model.spec import Kind, Role, Spec

from ...architectures import table
from ...architectures.interface import Synthesis
from ...architectures.lift import can_lift, lift
from ...architectures.machine.glance import is_lost
from ...options import Options
from ...runtime.deadline import NEVER, Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...runtime.race import at_a_glance, ordered_race
from ...runtime.stack import deepen_stack
from ...runtime.work import hurried
from ...verdict import TIME_LIMIT_REASON, Verdict
from .data_guarantees import keeping_data_guarantees
from .data_paths import control_of, has_data, with_data

# A ring is far smaller than what the other engines find, so it gets this long to itself.
_LIFT_HEAD_START_SECONDS = 2.0
# Finding that no ring works takes far longer than losing a small game.
_GLANCE_SECONDS, _GLANCE_SECONDS_PER_PROCESS, _LONGEST_GLANCE_SECONDS = 0.2, 0.015, 2.0
# Searches stop this much early, to hand in their best machine before they are ended.
_WIND_DOWN_SECONDS = 2.0
_WIND_DOWN_SHARE = 0.04


def run_synthesis(spec: Spec, options: Options, deadline: Deadline, size: int | None = None) -> Synthesis:
    """Guarantees about data are checked at `size` too."""
    if not has_data(spec):
        return _search(spec, options, deadline)
    unlifted = replace(options, without=options.without | {"lift"})
    found = with_data(_search(control_of(spec), unlifted, deadline), spec)
    if found.design is None or not any(each.routed for each in spec.properties):
        return found
    return keeping_data_guarantees(
        found, size, lambda each, limit: _search(each, unlifted, limit), deadline, options.jobs
    )


def _search(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    progress(f"synthesizing {spec.name}")
    soft = deadline.early(_WIND_DOWN_SECONDS, _WIND_DOWN_SHARE)
    jobs = [Job("synthesis", table.synthesize, (spec, options, soft))]
    may_lift = _may_lift(spec, options)
    lost = may_lift and at_a_glance(_glance_seconds(spec), deadline, is_lost, spec)
    if lost and hurried():
        return Synthesis(Verdict.UNREALIZABLE, "game", reason="the environment wins the spec's game")
    if may_lift and not lost:
        head_start = min(_LIFT_HEAD_START_SECONDS, deadline.remaining / 4 if hurried() else math.inf)
        at_once = hurried() and lost is False  # one machine is known to be easy
        jobs = [Job("the lift to a ring", lift, (spec, options, soft, at_once)), replace(jobs[0], delay=head_start)]
    elif _needs_no_guard(spec, options, deadline):
        deepen_stack()
        return table.synthesize(spec, options, deadline)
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


def _glance_seconds(spec: Spec) -> float:
    """In a hurry a lost glance is the verdict, so a large spec is worth a longer one."""
    longer = _GLANCE_SECONDS_PER_PROCESS * (spec.size or 1) if hurried() else 0.0
    return min(max(_GLANCE_SECONDS, longer), _LONGEST_GLANCE_SECONDS)


def _needs_no_guard(spec: Spec, options: Options, deadline: Deadline) -> bool:
    """A process of its own is a tenth of a quick run. The engines of an LTL machine have theirs in any case."""
    plain = spec.kind is Kind.MACHINE and not any(each.formula.branching for each in spec.properties)
    usual = options.engine == "auto" and not options.minimal and options.cluster is None
    return hurried() and plain and usual and deadline == NEVER


def _has_verdict(found: Synthesis | None) -> bool:
    return found is not None and found.verdict is not Verdict.UNKNOWN


def _may_lift(spec: Spec, options: Options) -> bool:
    """A count of states, or a named engine, is about the one machine that the spec describes."""
    about_one_machine = options.minimal or options.max_states is not None or options.engine != "auto"
    if spec.kind is not Kind.MACHINE or about_one_machine or "lift" in options.without:
        return False
    return can_lift(spec) and not all(_is_invariant(each.formula) for each in spec.with_role(Role.GUARANTEE))


def _is_invariant(formula: Formula) -> bool:
    """It is about each cycle on its own, so it needs no latch, where a ring has one for each process."""
    return all(node.op is Op.ALWAYS and not node.args[0].temporal for node in postorder(formula) if node.op in TEMPORAL)
