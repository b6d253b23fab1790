"""Solves the one-process problem of each template, side by side."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.machine import Controller

from ....engines.answers import first_answer
from ....engines.bounded.jobs import search_jobs
from ....engines.bounded.minimise import minimise
from ....engines.game.jobs import game_jobs
from ....engines.portfolio import solve
from ....engines.problem import Outcome, Problem
from ....options import Options
from ....policy import Games
from ....runtime.deadline import Deadline
from ....runtime.jobs import Job
from ....runtime.progress import progress
from ....runtime.race import ordered_race
from ....verdict import Verdict, limit_reason
from ..proof.seats import Seat
from .decomposition import fixed_inputs, solve_in_steps
from .hub_problem import Choice, Hub
from .skipping import NO_WISHES, wishes

# What a template's job leaves of the time, to hand in its result.
_WIND_DOWN_SECONDS = 1.0
_WORTH_POLISHING = range(4, 17)  # states
_TINY = 6  # states; up to here, bounded synthesis decides at once


@dataclass(frozen=True)
class Solved:
    problem: Problem
    outcome: Outcome
    note: str = ""  # how the process uses `WANT`


def solve_templates(
    hub: Hub, seats: Sequence[Seat], choice: Choice, options: Options, deadline: Deadline
) -> list[Solved] | Outcome:
    """A solution for each seat; or the outcome of the first that has none."""
    return _side_by_side(_solve_seat, [(hub, seat, choice) for seat in seats], options, deadline)


def minimise_templates(found: Sequence[Solved], options: Options, deadline: Deadline) -> Sequence[Solved]:
    smaller = _side_by_side(_minimise, [(each,) for each in found], options, deadline)
    return found if isinstance(smaller, Outcome) else smaller


def polish_templates(found: Sequence[Solved], options: Options, deadline: Deadline) -> Sequence[Solved]:
    """A template is built n times, so a small one is worth a moment's search for a smaller circuit."""
    sizes = [each.outcome.controllers[0].states or math.inf for each in found]
    if (effort := options.policy.rings.polishing) is None or max(sizes) not in _WORTH_POLISHING:
        return found
    limit = effort.deadline(deadline)
    smaller = _side_by_side(_polish, [(each,) for each in found], options, limit)
    return found if isinstance(smaller, Outcome) else smaller


def _side_by_side(
    function: Callable[..., Solved], tasks: Sequence[tuple[Any, ...]], options: Options, deadline: Deadline
) -> list[Solved] | Outcome:
    shared = replace(options, jobs=max(1, options.jobs // len(tasks)))
    early = deadline.early(_WIND_DOWN_SECONDS, 0.1)
    jobs = [Job(f"template {number}", function, (*task, shared, early)) for number, task in enumerate(tasks)]
    solved: dict[str, Solved] = {}
    with ordered_race(jobs, deadline, options.jobs, decisive=_is_failure) as reports:
        for report in reports:
            if report.refusal is not None:
                raise report.refusal
            if report.failure:
                return Outcome(Verdict.UNKNOWN, options.engine, reason=report.failure)
            if not report.ended:
                solved[report.job] = report.value
                if _is_failure(report.value):
                    return report.value.outcome
    if len(solved) < len(jobs):
        return Outcome(Verdict.UNKNOWN, options.engine, reason=limit_reason(deadline))
    return [solved[job.name] for job in jobs]


def _is_failure(solved: Solved) -> bool:
    return solved.outcome.verdict is not Verdict.REALIZABLE


def _solve_seat(hub: Hub, seat: Seat, choice: Choice, options: Options, deadline: Deadline) -> Solved:
    progress(f"solving {seat.value} against the hub")
    problem, note = hub.problem(seat, choice), ""
    if hub.token is TokenMode.SKIP:
        problem, note, won = _fastest(hub, seat, choice, options, options.policy.rings.wishes.deadline(deadline))
        if won is not None and options.policy.games and options.max_states is None:
            return Solved(problem, won, note)
    return Solved(problem, solve(problem, options, deadline, _decomposed(problem, options)), note)


def _fastest(
    hub: Hub, seat: Seat, choice: Choice, options: Options, deadline: Deadline
) -> tuple[Problem, str, Outcome | None]:
    """The problem with the best wishes that the quickest game can grant, what they are, and that game's outcome."""
    plain = hub.problem(seat, choice)
    for note, wished in wishes(plain):
        problem = hub.problem(seat, choice, wished)
        outcome = first_answer(
            game_jobs(problem, options.policy.games or Games())[:1], replace(options, max_states=None), deadline
        )
        if outcome.verdict is Verdict.REALIZABLE:
            return problem, note, outcome
    return plain, NO_WISHES, None


def _decomposed(problem: Problem, options: Options) -> list[Job]:
    if (slot := options.policy.rings.decomposition) is None or len(fixed_inputs(problem)) < 2:
        return []
    return [slot.job("decomposition", solve_in_steps, problem, options)]


def _minimise(start: Solved, options: Options, deadline: Deadline) -> Solved:
    if start.outcome.minimal:
        return start
    smaller = minimise(start.problem, start.outcome, options, deadline)
    return replace(start, outcome=smaller) if smaller.verdict is Verdict.REALIZABLE else start


def _polish(start: Solved, options: Options, deadline: Deadline) -> Solved:
    (before,) = start.outcome.controllers
    bounded = replace(options, max_states=min(before.states or _TINY, _TINY))
    problem = replace(start.problem, interface=replace(start.problem.interface, single_state=None))
    outcome = first_answer(search_jobs(problem, bounded)[:1], bounded, deadline)
    if not outcome.controllers or _cost(outcome.controllers[0]) >= _cost(before):
        return start
    return replace(start, outcome=replace(outcome, engine=f"{start.outcome.engine}, then {outcome.engine}"))


def _cost(controller: Controller) -> int:
    """A latch takes the room of several gates."""
    return len(controller.circuit.gates) + 3 * len(controller.circuit.latches)
