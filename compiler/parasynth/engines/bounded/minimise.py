"""`--minimal` as an anytime search: one job shrinks the best machine while another refutes sizes from below.

A result is minimal only if one state fewer was refuted by an exact encoding with every rank that could be needed.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...logic.proof.omega_translation import TooLarge
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress, warn
from ...runtime.race import ordered_race
from ...verdict import Verdict
from ..answers import first_answer
from ..problem import DistributedProblem, Outcome, Problem
from .encoding.query import Encoder
from .jobs import realized, search_jobs
from .minimising.descent import ascend, descend
from .minimising.shrinking import shrink_controller
from .search import Found, Task


def minimise(
    problem: Problem | DistributedProblem,
    start: Outcome | None,
    options: Options,
    deadline: Deadline,
    encoder: Encoder | None = None,
) -> Outcome:
    """The smallest machines found by the deadline, or `start` if there is none to improve on it."""
    best = start or first_answer(search_jobs(problem, options, encoder), options, deadline)
    if best.verdict is not Verdict.REALIZABLE or best.minimal:
        return best
    task = Task(problem, options, encoder)
    jobs = [Job("shrinking", _shrink, (task, best))]
    if len(task.interfaces) == 1:
        jobs.append(task.policy.minimality.job("refuting", _refute, replace(task, exact=True)))
    fewest = len(task.interfaces)  # states in all
    with ordered_race(jobs, deadline, options.jobs, options.cluster, lambda step: isinstance(step, Outcome)) as reports:
        for report in reports:
            if report.failure:
                warn(report.failure)
            elif isinstance(report.value, int):
                fewest = report.value + 1
                progress(f"at least {fewest} states are needed")
            elif report.value and (report.value.minimal or _states(report.value) < _states(best)):
                best = report.value
                progress(f"looking for fewer than {' + '.join(str(each.states) for each in best.controllers)} states")
            if _states(best) <= fewest:
                return replace(best, minimal=True)
            if best.minimal:
                break
    return best


def _states(outcome: Outcome) -> float:
    return sum(each.states or float("inf") for each in outcome.controllers)


def _shrink(task: Task, start: Outcome) -> Iterator[Outcome]:
    machines = tuple(each.machine for each in start.controllers if each.machine)
    try:
        if task.is_one_ltl_machine and task.policy.local_search:
            improvements = shrink_controller(task, start.controllers[0])
        else:
            improvements = descend(task, Found(machines) if len(machines) == len(start.controllers) else None)
        for found in improvements:
            yield realized(found, task.engine)
    except TooLarge as error:
        progress(f"{task.engine}: cannot shrink the machine: {error}")


def _refute(task: Task) -> Iterator[int | Outcome]:
    try:
        for step in ascend(task):
            yield step if isinstance(step, int) else realized(step, task.engine)
    except TooLarge as error:
        progress(f"{task.engine}: cannot prove a least size: {error}")
