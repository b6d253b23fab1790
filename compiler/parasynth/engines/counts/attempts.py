"""Tries timers on a problem with long counts, from the least hardware to the most, beside a search with none."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.formula import SHORT_COUNT, longest_count
from parasynth_hdl.unrolling import too_long

from ...options import Options
from ...policy import Effort, Games, Timers
from ...runtime.deadline import NEVER, Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...verdict import Verdict, limit_reason
from ..answers import first_answer
from ..circuits.shrink import shrink
from ..game.construction.arena import build_games
from ..game.cooperation import cooperative
from ..game.extraction.extras import if_affordable
from ..game.quick import ENGINE, quick_win, winning_controller
from ..problem import Outcome, Problem
from .fallback import LONGEST_WRITTEN_OUT, without_counts
from .timed_games import Easier, Harder
from .timer_uses import EXACT, REFUTATIONS, Plan, plans_for

_LIKELIEST_PLANS = 3
_PLAIN_GAME = "a game without timers"
# A count this short may have to line up with one that was written out, which no timer can follow.
_NEARLY_SHORT = SHORT_COUNT + 4
# A game with the counters' bits in it goes through their values one by one.
_LONGEST_EXACT = 5_000

_Attempt = tuple[Problem, Callable[[], Outcome]]
_FAILED = Outcome(Verdict.UNKNOWN, ENGINE)


def solve_counted(
    problem: Problem, options: Options, deadline: Deadline, solve: Callable[[Problem], Outcome]
) -> Outcome:
    """`solve` gets the problem written out, to race the timers. Only it can aim at a number of states."""
    timers, games = options.policy.timers, options.policy.games
    if timers is None or games is None:
        return solve(without_counts(problem, "a search for a machine with few states"))
    progress("solving with timers for the long counts")
    try:
        plain = without_counts(problem, _PLAIN_GAME)
    except InputError as refusal:
        outcome = _with_timers(problem, timers, games, deadline)
        if outcome.verdict is not Verdict.UNKNOWN or deadline.passed:
            return outcome
        reason = f"neither counters nor shift registers of up to {MAX_SHIFT:,} cycles were found to keep the counts"
        return replace(outcome, reason=f"{reason}; {refusal}")
    slot = timers.written_out if longest_count(problem.formula) <= LONGEST_WRITTEN_OUT else timers.long_written_out
    jobs = [
        Job("timers", _with_timers, (problem, timers, games, deadline)),
        slot.job("counts written out", solve, plain),
    ]
    return first_answer(jobs, replace(options, cluster=None), deadline)


def _with_timers(problem: Problem, timers: Timers, games: Games, deadline: Deadline) -> Outcome:
    settled: set[Problem] = set()
    for seconds in timers.rounds:
        tried = set(settled)
        for game, attempt in _attempts(problem, games):
            if game in tried or deadline.passed:
                continue
            tried.add(game)
            if (outcome := if_affordable(Effort(seconds), deadline, attempt)) is None:
                continue
            if outcome.verdict is not Verdict.UNKNOWN:
                return outcome
            settled.add(game)
    return replace(_FAILED, reason=limit_reason(deadline) if deadline.passed else "")


def _attempts(problem: Problem, games: Games) -> Iterator[_Attempt]:
    assumes = any(each.assumptions for each in problem.obligations)

    def realize(plan: Plan) -> _Attempt:
        harder = Harder(problem, plan)
        return harder.problem, lambda: _realized(harder, assumes, games)

    def refute(plan: Plan) -> _Attempt:
        easier = Easier(problem, plan)
        return easier.problem, lambda: _refuted(easier, games)

    plans = plans_for(problem.formula)
    yield from map(realize, itertools.islice(plans, _LIKELIEST_PLANS))
    if longest_count(problem.formula) <= _NEARLY_SHORT and too_long(problem.formula) is None:
        plain = without_counts(problem, _PLAIN_GAME)
        yield plain, lambda: cooperative(plain, quick_win(plain, games), NEVER, games)
    yield from map(refute, REFUTATIONS)
    yield from map(realize, plans)
    for plan in EXACT if longest_count(problem.formula) <= _LONGEST_EXACT else ():
        yield realize(plan)
        yield refute(plan)


def _realized(harder: Harder, assumes: bool, games: Games) -> Outcome:
    problem = harder.problem
    (game,) = build_games(problem.interface, [problem.formula], games.clustering)
    if (controller := winning_controller(game, problem.interface, games)) is None:
        return _FAILED
    outcome = Outcome(Verdict.REALIZABLE, ENGINE, (controller,))
    if assumes:
        outcome = cooperative(problem, outcome, NEVER, games)
    return replace(outcome, controllers=(shrink(harder.completed(outcome.controllers[0])),))


def _refuted(easier: Easier, games: Games) -> Outcome:
    if (outcome := quick_win(easier.problem, games)).verdict is not Verdict.UNREALIZABLE:
        return _FAILED
    strategy = outcome.counter_strategy and easier.completed(outcome.counter_strategy)
    reason = "the environment wins a game that follows the long counts with timers"
    return replace(outcome, counter_strategy=strategy, reason=reason)
