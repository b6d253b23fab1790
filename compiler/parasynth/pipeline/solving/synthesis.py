"""Synthesis under a time limit that holds whatever a solver is doing."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import TEMPORAL, Formula, Op, postorder
from parasynth_hdl.model.spec import Kind, Role, Spec
from parasynth_hdl.unrolling import rolled

from ...architectures import table
from ...architectures.interface import Synthesis
from ...architectures.lift import can_lift, lift
from ...architectures.machine.glance import is_lost
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...runtime.race import at_a_glance, ordered_race
from ...switches import LIFT
from ...verdict import Verdict, limit_reason
from .data_paths import control_of, has_data, with_data

# Searches stop this much early, to hand in their best machine before they are ended.
_WIND_DOWN_SECONDS = 2.0
_WIND_DOWN_SHARE = 0.04


def run_synthesis(spec: Spec, options: Options, deadline: Deadline, size: int | None = None) -> Synthesis:
    """Guarantees about data are checked at `size` too."""
    if not has_data(spec):
        return _search(spec, options, deadline)
    unlifted = replace(options, without=options.without | {LIFT})
    found = with_data(_search(control_of(spec), unlifted, deadline), spec)
    if found.design is None or not any(each.routed for each in spec.properties):
        return found
    from .data_guarantees import keeping_data_guarantees  # noqa: PLC0415 - loads the proofs

    return keeping_data_guarantees(found, size, lambda each, limit: _search(each, unlifted, limit), deadline, options)


def _search(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    progress(f"synthesizing {spec.name}")
    if options.policy.timers and spec.kind is Kind.MACHINE:
        spec = replace(spec, properties=tuple(replace(x, formula=rolled(x.formula)) for x in spec.properties))
    table.architectures_for(spec.kind)  # loaded once, and not in each child
    soft = deadline.early(_WIND_DOWN_SECONDS, _WIND_DOWN_SHARE)
    jobs = [Job("synthesis", table.synthesize, (spec, options, soft))]
    policy = options.policy.lift
    if policy and _may_lift(spec) and not at_a_glance(policy.glance_seconds, deadline, is_lost, spec):
        one_machine = policy.one_machine.job("synthesis", table.synthesize, spec, options, soft)
        jobs = [Job("the lift to a ring", lift, (spec, options, soft)), one_machine]
    unknown = Synthesis(Verdict.UNKNOWN, options.engine, reason=limit_reason(deadline))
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


def _may_lift(spec: Spec) -> bool:
    return can_lift(spec) and not all(_is_invariant(each.formula) for each in spec.with_role(Role.GUARANTEE))


def _is_invariant(formula: Formula) -> bool:
    """It is about each cycle on its own, so it needs no latch, where a ring has one for each process."""
    return all(node.op is Op.ALWAYS and not node.args[0].temporal for node in postorder(formula) if node.op in TEMPORAL)
