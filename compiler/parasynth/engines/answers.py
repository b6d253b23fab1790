"""The first verdict of engines that race, where first means after the least work."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable

from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.race import ordered_race
from ..verdict import Obstacle, Verdict, limit_reason
from .problem import Outcome


def first_answer(jobs: Iterable[Job], options: Options, deadline: Deadline, deciders: Collection[Job] = ()) -> Outcome:
    """The first verdict from jobs that report outcomes; or UNKNOWN with what stopped each of them.

    `deciders` do not aim at a number of states, so they are ended once a circuit is known that has too many.
    """
    reasons: list[str] = []
    obstacle = None
    # A refutation usually ends the run with no file. Under a budget, it is one step of a search that goes on.
    urgent = _refutes if math.isinf(deadline.work) else None
    with ordered_race(jobs, deadline, options.jobs, options.cluster, has_verdict, urgent) as reports:
        for report in reports:
            if report.ended:
                reasons.append(report.failure)
            elif report.value.verdict is Verdict.UNKNOWN:
                reasons.append(report.value.reason)
                obstacle = obstacle or report.value.obstacle
            elif (excess := _excess_states(report.value, options)) is not None:
                reasons.append(excess)
                obstacle = Obstacle.STATE_BOUND
                for job in deciders:
                    reports.cancel(job.name)
            else:
                return report.value
    if deadline.passed:
        reasons.insert(0, limit_reason(deadline))
    return Outcome(
        Verdict.UNKNOWN, options.engine, reason="; ".join(dict.fromkeys(filter(None, reasons))), obstacle=obstacle
    )


def has_verdict(outcome: Outcome) -> bool:
    return outcome.verdict is not Verdict.UNKNOWN


def _refutes(outcome: Outcome) -> bool:
    return outcome.verdict is Verdict.UNREALIZABLE


def _excess_states(outcome: Outcome, options: Options) -> str | None:
    bound = options.max_states
    if bound is None or all(each.states is not None and each.states <= bound for each in outcome.controllers):
        return None
    return f"the {outcome.engine} engine found a circuit, but not within --max-states {bound}; raise it"
