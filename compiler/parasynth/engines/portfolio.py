"""Races the engines on one problem and ends the losers. Most problems need only the game, so the rest loads late."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from parasynth_hdl.model.formula import TEMPORAL, has_counts, postorder
from parasynth_hdl.unrolling import too_long

from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..verdict import Verdict
from .answers import first_answer
from .game.cooperation import cooperative
from .game.jobs import game_jobs
from .ltl import solve_ltl
from .problem import DistributedProblem, Outcome, Problem


def solve(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    """Solve an LTL problem. It returns by the deadline, with the best answer so far. `rivals` race the engines."""
    if has_counts(problem.formula):
        from .counts.attempts import solve_counted  # noqa: PLC0415

        return solve_counted(problem, options, deadline, partial(solve, options=options, deadline=deadline))
    if options.minimal:
        return _smallest(problem, options, deadline)
    outcome = _race_engines(problem, options, deadline, rivals)
    return outcome if rivals else cooperative(problem, outcome, deadline, options.policy.games)


def solve_in_parts(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """As `solve`, after simplifying and splitting."""
    if not options.policy.splitting:
        return solve(problem, options, deadline)
    return solve_ltl(problem, partial(_solve_part, options), deadline)


def _solve_part(options: Options, problem: Problem, deadline: Deadline) -> Outcome:
    return solve(problem, options, deadline)


def solve_distributed(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    if options.policy.bounded is None:
        reason = "games cannot synthesize several machines at once; try --engine auto"
        return Outcome(Verdict.UNKNOWN, "game", reason=reason)
    if any(too_long(each.formula) for part in problem.compositions for each in part.obligations):
        reason = "a search for several machines at once has no counters, and the counts are too long to write out"
        return Outcome(Verdict.UNKNOWN, options.engine, reason=reason)
    if options.minimal:
        from .bounded.minimise import minimise  # noqa: PLC0415

        return minimise(problem, None, options, deadline)
    from .bounded.jobs import search_jobs  # noqa: PLC0415

    return first_answer(search_jobs(problem, options), options, deadline)


def _race_engines(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    policy = options.policy
    games = game_jobs(problem, policy.games) if policy.games else []
    if policy.bounded is None:
        return first_answer([*games, *rivals], options, deadline, games)
    slot, operators = policy.bounded.after_games, sum(node.op in TEMPORAL for node in postorder(problem.formula))
    if slot and options.cluster is None:
        # As one job, which alone pays for loading the solvers, and only if it comes to that.
        task = (problem, replace(options, jobs=max(1, options.jobs - 1)), deadline)
        bounded = slot.job("bounded synthesis", _race_bounded, *task, size=operators)
        return first_answer([*games, bounded, *rivals], options, deadline)
    from .bounded.jobs import dual_jobs, search_jobs  # noqa: PLC0415

    duals, delay = dual_jobs(problem, options), slot.delay_at(operators) if slot else 0.0
    later = [replace(job, delay=delay) for job in (*search_jobs(problem, options), *duals)]
    return first_answer([*games, *later, *rivals], options, deadline, games + duals)


def _race_bounded(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    from .bounded.jobs import dual_jobs, search_jobs  # noqa: PLC0415

    return first_answer([*search_jobs(problem, options), *dual_jobs(problem, options)], options, deadline)


def _smallest(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """Any machine first, then smaller ones until one state fewer is refuted."""
    start = _race_engines(problem, options, deadline)
    if start.verdict is not Verdict.REALIZABLE or start.minimal:
        return start
    from .bounded.minimise import minimise  # noqa: PLC0415

    return minimise(problem, start, options, deadline)
