"""From a guarded spec to a design: its own templates if it has some, or a race of search against refutation."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Role, Spec

from ....logic.proof.guarded import Fairness
from ....options import Options
from ....runtime.deadline import Deadline
from ....runtime.jobs import Job
from ....runtime.race import isolated, ordered_race
from ....verdict import TIME_LIMIT_REASON, Verdict
from ...interface import Refute, Synthesis
from ..proof.ports import reading_held_inputs
from ..proof.requirements import requirements
from ..proof.verification import template_claims
from .sizing import SizeSearch

# The sizes tried first for templates that need no assumption which holding the inputs may break.
_ROBUST_STATES = 3


def search(spec: Spec, options: Options, deadline: Deadline, refute: Refute) -> Synthesis:
    requirements(spec, Role.GUARANTEE)
    if spec.written is not None:
        return _from_written(spec, deadline)
    if options.policy.bounded is None:
        return Synthesis(Verdict.UNKNOWN, "game", reason="games cannot synthesize guards; try --engine auto")
    jobs = [
        Job("guarded search", _search, (spec, options, deadline)),
        options.policy.guarded.refutation.job("guarded refutation", refute, spec, options, deadline),
    ]
    reasons = []
    with ordered_race(jobs, deadline, options.jobs, options.cluster) as reports:
        for report in reports:
            if report.refusal is not None:
                raise report.refusal
            if not report.ended and report.value.verdict is not Verdict.UNKNOWN:
                return report.value
            reasons.append(report.failure if report.ended else report.value.reason)
    reason = TIME_LIMIT_REASON if deadline.passed else "; ".join(filter(None, reasons))
    return Synthesis(Verdict.UNKNOWN, options.engine, reason=reason)


def _search(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    fragile = [each for each in reading_held_inputs(spec) if each.role is Role.ASSUME]
    if fragile and not options.minimal:
        robust = replace(spec, properties=tuple(each for each in spec.properties if each not in fragile))
        few = replace(options, max_states=min(_ROBUST_STATES, options.max_states or _ROBUST_STATES))
        found = SizeSearch(robust, few, deadline).result()
        if found.design is not None:
            return replace(found, design=replace(found.design, spec=spec), minimal=False)
    return SizeSearch(spec, options, deadline).result()


def _from_written(spec: Spec, deadline: Deadline) -> Synthesis:
    assert spec.written is not None
    try:
        claims = isolated("the check", deadline, template_claims, spec, spec.written, Fairness.STRONG, deadline)
    except TimeoutError:
        return Synthesis(Verdict.UNKNOWN, "written", reason=TIME_LIMIT_REASON)
    for claim in claims:
        if claim.fails_at is not None:
            reason = f"the written templates break '{claim.label}' at n = {claim.fails_at}"
            return Synthesis(Verdict.UNKNOWN, "written", reason=reason)
        if claim.undecided:
            return Synthesis(Verdict.UNKNOWN, "written", reason=f"'{claim.label}' is undecided: {claim.note}")
    design = Design(replace(spec, written=None), (), guarded=spec.written)
    return Synthesis(Verdict.REALIZABLE, "written", design, steps=("the templates written in the spec",))
