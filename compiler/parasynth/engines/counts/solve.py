"""Tries timers on a problem with long counts, from the least hardware to the most, and then writes the counts out."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import SHORT_COUNT, longest_count
from parasynth_hdl.unrolling import too_long

from ...options import Options
from ...runtime.deadline import NEVER, Deadline
from ...runtime.progress import progress
from ...verdict import TIME_LIMIT_REASON, Verdict
from ..circuits.shrink import shrink
from ..game.construction.arena import build_games
from ..game.courtesy import courteous
from ..game.extraction.extras import if_affordable
from ..game.quick import ENGINE, winning_controller
from ..problem import Outcome, Problem
from .bounds import Plan, Sharing, Waits
from .fallback import without_counts
from .problems import Harder, easier

_SOON = 3  # cycles
_TIMERS = (
    Plan(Sharing.NO_TIMERS, _SOON),
    Plan(Sharing.ALL, _SOON),
    Plan(Sharing.ALL),
    Plan(Sharing.BY_OUTPUTS, _SOON),
    Plan(Sharing.BY_OUTPUTS),
    Plan(Sharing.NO_TIMERS, SHORT_COUNT),
    Plan(Sharing.ALL, timed_assumptions=True),
    Plan(Sharing.NONE, _SOON),
    Plan(Sharing.NONE),
    Plan(Sharing.BY_OUTPUTS, waits=Waits.SHARED_LINE),
    Plan(Sharing.NONE, waits=Waits.OWN_LINE),
)
_REFUTATIONS = (Plan(Sharing.NO_TIMERS, _SOON), Plan(Sharing.ALL), Plan(Sharing.NONE))
_COUNTERS = (
    Plan(Sharing.ALL, timed_assumptions=True, exact_timers=True),
    Plan(Sharing.NONE, timed_assumptions=True, exact_timers=True),
)
# CPU seconds for each attempt, round by round.
_BUDGETS = (2.0, 20.0)
# Up to this count, the written-out problem is a better hope than a second round.
_WRITTEN_OUT_SOON = 100

_Attempt = tuple[Problem, Callable[[], Outcome]]
_FAILED = Outcome(Verdict.UNKNOWN, ENGINE)


def solve_counted(
    problem: Problem, options: Options, deadline: Deadline, solve: Callable[[Problem], Outcome]
) -> Outcome:
    """`solve` gets the problem written out, if timers settle nothing or the options ask for a count of states."""
    if options.minimal or options.max_states is not None or options.engine not in ("auto", "game"):
        return solve(without_counts(problem, "a search for a machine with few states"))
    longest = longest_count(problem.formula)
    progress("solving with timers for the long counts")
    settled: set[Problem] = set()
    for seconds in _BUDGETS[: 1 if longest <= _WRITTEN_OUT_SOON else None]:
        tried = set(settled)
        for game, attempt in _attempts(problem):
            if game in tried or deadline.passed:
                continue
            tried.add(game)
            if (outcome := if_affordable(seconds, deadline, attempt)) is None:
                continue
            if outcome.verdict is not Verdict.UNKNOWN:
                return outcome
            settled.add(game)
    if deadline.passed:
        return replace(_FAILED, reason=TIME_LIMIT_REASON)
    try:
        return solve(without_counts(problem, "a game without timers"))
    except InputError as refusal:
        if too_long(problem.formula) is None:
            raise
        return replace(_FAILED, reason=f"no use of timers was found that keeps the long counts; {refusal}")


def _attempts(problem: Problem) -> Iterator[_Attempt]:
    assumes = any(each.assumptions for each in problem.obligations)

    def realize(plan: Plan) -> _Attempt:
        harder = Harder(problem, plan)
        return harder.problem, lambda: _realized(harder, assumes)

    def refute(plan: Plan) -> _Attempt:
        game = easier(problem, plan)
        return game, lambda: _refuted(game)

    yield from map(realize, _TIMERS)
    yield from map(refute, _REFUTATIONS)
    for plan in _COUNTERS:
        yield realize(plan)
        yield refute(plan)


def _won(problem: Problem) -> Outcome | None:
    (game,) = build_games(problem.interface, [problem.formula])
    controller = winning_controller(game, problem.interface)
    return Outcome(Verdict.REALIZABLE, ENGINE, (controller,)) if controller else None


def _realized(harder: Harder, assumes: bool) -> Outcome:
    if (outcome := _won(harder.problem)) is None:
        return _FAILED
    if assumes:
        outcome = courteous(harder.problem, outcome, NEVER)
    return replace(outcome, controllers=(shrink(harder.completed(outcome.controllers[0])),))


def _refuted(problem: Problem) -> Outcome:
    reason = "the environment wins a game in which the long counts are relaxed"
    return _FAILED if _won(problem) else Outcome(Verdict.UNREALIZABLE, ENGINE, reason=reason)
