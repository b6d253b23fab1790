"""The jobs that bounded synthesis enters in a race: the search for machines, and for a counter-strategy."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping
from dataclasses import replace

from parasynth_hdl.model.machine import Controller
from parasynth_hdl.tables import machine_controller

from ...logic.proof.omega_translation import TooLarge
from ...options import Options
from ...runtime.jobs import Job
from ...verdict import Obstacle, Verdict
from ..circuits.shrink import table_controller
from ..game.quick import quick_win
from ..problem import DistributedProblem, Outcome, Problem
from .encoding.dual import dual_encoding, without_late_reads
from .encoding.query import Encoder
from .growth import grow
from .minimising.shrinking import shrink_controller
from .search import Found, Task, find_machines


def search_jobs(problem: Problem | DistributedProblem, options: Options, encoder: Encoder | None = None) -> list[Job]:
    """Jobs that report an `Outcome`. Where the fast search may lose machines, relaxed ones run beside it."""
    task = Task(problem, options, encoder)
    jobs = [Job(task.engine, _search, (task,))]
    jobs += [task.policy.fallback.job(f"{task.engine}, {name}", _search, each) for name, each in task.relaxations()]
    if task.policy.shrunk_game and options.max_states and task.is_one_ltl_machine:
        jobs.append(task.policy.shrunk_game.job("game, shrunk", _shrink_to_bound, task, options.max_states))
    return jobs


def dual_jobs(problem: Problem, options: Options) -> list[Job]:
    # --max-states bounds the machine; the environment gets as many, so that the race can end.
    task = Task(problem, options, dual_encoding)
    return [
        replace(task.policy.fallback.job(f"{task.engine}, dual", _refute, task, problem), ruled_out_by=_is_realized)
    ]


def _is_realized(outcome: Outcome) -> bool:
    return outcome.verdict is Verdict.REALIZABLE


def realized(found: Found, engine: str) -> Outcome:
    return Outcome(Verdict.REALIZABLE, engine, tuple(map(table_controller, found.machines)), found.minimal)


def grown(problem: Problem, options: Options, seed: Controller, fixed: Mapping[str, bool]) -> Outcome:
    """From a machine that is right while those inputs have those values."""
    task = Task(problem, options)
    with contextlib.suppress(TooLarge):
        if seed.machine and (found := grow(task, seed.machine, fixed)):
            return realized(found, task.engine)
    return Outcome(Verdict.UNKNOWN, task.engine)


def _search(task: Task) -> Outcome:
    try:
        found = find_machines(task, task.encoding())
    except TooLarge as error:
        return Outcome(Verdict.UNKNOWN, task.engine, reason=f"bounded synthesis gave up: {error}")
    if found is None:
        reason = f"no machine was found within --max-states {task.options.max_states}; raise it"
        return Outcome(Verdict.UNKNOWN, task.engine, reason=reason, obstacle=Obstacle.STATE_BOUND)
    return realized(found, task.engine)


def _shrink_to_bound(task: Task, max_states: int) -> Outcome:
    assert isinstance(task.problem, Problem)
    with contextlib.suppress(TooLarge):
        for controller in quick_win(task.problem).controllers:
            for found in shrink_controller(task, controller):
                if found.sizes[0] <= max_states:
                    return realized(found, task.engine)
    return Outcome(Verdict.UNKNOWN, task.engine)


def _refute(task: Task, problem: Problem) -> Outcome:
    try:
        found = find_machines(task, task.encoding())
    except TooLarge:
        found = None
    if found is None:
        return Outcome(Verdict.UNKNOWN, task.engine)
    strategy = without_late_reads(machine_controller(found.machines[0]), problem.interface)
    reason = f"the environment wins with a strategy of {found.sizes[0]} state{'s' * (found.sizes[0] > 1)}"
    return Outcome(Verdict.UNREALIZABLE, task.engine, counter_strategy=strategy, reason=reason)
