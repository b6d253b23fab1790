"""Races the engines on one problem and ends the losers."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import partial

from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.race import race
from ..verdict import TIME_LIMIT_REASON, Verdict
from .problem import DistributedProblem, Outcome, Problem

# Most hardware specs fall to the symbolic game at once, so the others start only after this long.
_HEAD_START_SECONDS = 1.5


def solve(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    """Solve an LTL problem. It returns by the deadline, with the best answer so far. `rivals` race the engines."""
    if options.minimal:
        return _smallest(problem, options, deadline)
    outcome = _race_engines(problem, options, deadline, rivals)
    if rivals or options.engine not in ("auto", "game") or options.max_states is not None:
        return outcome
    from .game.courtesy import courteous

    return courteous(problem, outcome, deadline)


def solve_in_parts(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """As `solve`, after simplifying and splitting. A count of states is about one whole machine."""
    if options.minimal or options.max_states is not None or options.engine in ("sat", "smt"):
        return solve(problem, options, deadline)
    from .ltl import solve_ltl

    return solve_ltl(problem, partial(_solve_part, options), deadline)


def _solve_part(options: Options, problem: Problem, deadline: Deadline) -> Outcome:
    return solve(problem, options, deadline)


def solve_distributed(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    if options.engine == "game":
        reason = "games cannot synthesize several machines at once; try --engine auto"
        return Outcome(Verdict.UNKNOWN, "game", reason=reason)
    if options.minimal:
        from .bounded.minimise import minimise

        return minimise(problem, None, options, deadline)
    from .bounded.jobs import search_jobs

    return first_answer(search_jobs(problem, options), options, deadline)


def first_answer(jobs: Iterable[Job], options: Options, deadline: Deadline, deciders: Collection[Job] = ()) -> Outcome:
    """The first verdict from jobs that report outcomes; or UNKNOWN with what stopped each of them.

    `deciders` do not aim at a number of states, so they are ended once a circuit is known that has too many.
    """
    reasons: list[str] = []
    with race(jobs, deadline, options.jobs, options.cluster) as reports:
        for report in reports:
            if report.ended:
                reasons.append(report.failure)
            elif report.value.verdict is Verdict.UNKNOWN:
                reasons.append(report.value.reason)
            elif (excess := _excess_states(report.value, options)) is not None:
                reasons.append(excess)
                for job in deciders:
                    reports.cancel(job.name)
            else:
                return report.value
    if deadline.passed:
        reasons.insert(0, TIME_LIMIT_REASON)
    return Outcome(Verdict.UNKNOWN, options.engine, reason="; ".join(dict.fromkeys(filter(None, reasons))))


def _race_engines(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    games: list[Job] = []
    searches: list[Job] = []
    duals: list[Job] = []
    if options.engine in ("auto", "game"):
        from .game.jobs import game_jobs

        games = game_jobs(problem)
    if options.engine != "game":
        from .bounded.jobs import dual_jobs, search_jobs

        searches, duals = search_jobs(problem, options), dual_jobs(problem, options)
    jobs = games + searches + duals
    if options.engine == "auto" and options.max_states is None:
        jobs[1:] = [replace(job, delay=_HEAD_START_SECONDS) for job in jobs[1:]]
    return first_answer([*jobs, *rivals], options, deadline, games + duals)


def _smallest(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """Any machine first, then smaller ones until one state fewer is refuted."""
    from .bounded.minimise import minimise

    start = _race_engines(problem, options, deadline)
    if start.verdict is not Verdict.REALIZABLE or start.minimal:
        return start
    return minimise(problem, start, options, deadline)


def _excess_states(outcome: Outcome, options: Options) -> str | None:
    bound = options.max_states
    if bound is None or all(each.states is not None and each.states <= bound for each in outcome.controllers):
        return None
    return f"the {outcome.engine} engine found a circuit, but not within --max-states {bound}; raise it"
