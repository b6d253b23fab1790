"""Races the engines on one problem and ends the losers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from parasynth_hdl.model.formula import TEMPORAL, has_counts, postorder
from parasynth_hdl.unrolling import too_long

from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import Job
from ..runtime.work import hurried
from ..verdict import Verdict
from .answers import first_answer
from .bounded.jobs import dual_jobs, search_jobs
from .bounded.minimise import minimise
from .counts.attempts import solve_counted
from .game.courtesy import courteous
from .game.jobs import game_jobs
from .ltl import solve_ltl
from .problem import DistributedProblem, Outcome, Problem

# Most hardware specs fall to the symbolic game at once, so bounded synthesis starts only after this much work.
_HEAD_START_SECONDS = 1.5
# Spot counts no work while it translates a formula. So that no answer waits for it, that is charged in advance.
_SECONDS_PER_OPERATOR, _LONGEST_HEAD_START_SECONDS = 0.1, 60.0
_BOUNDED_WEIGHT = 1.5


def solve(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    """Solve an LTL problem. It returns by the deadline, with the best answer so far. `rivals` race the engines."""
    if has_counts(problem.formula):
        return solve_counted(problem, options, deadline, partial(solve, options=options, deadline=deadline))
    if options.minimal:
        return _smallest(problem, options, deadline)
    outcome = _race_engines(problem, options, deadline, rivals)
    if rivals or options.engine not in ("auto", "game") or options.max_states is not None:
        return outcome
    return courteous(problem, outcome, deadline)


def solve_in_parts(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """As `solve`, after simplifying and splitting. A count of states is about one whole machine."""
    if options.minimal or options.max_states is not None or options.engine in ("sat", "smt"):
        return solve(problem, options, deadline)
    return solve_ltl(problem, partial(_solve_part, options), deadline)


def _solve_part(options: Options, problem: Problem, deadline: Deadline) -> Outcome:
    return solve(problem, options, deadline)


def solve_distributed(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    if options.engine == "game":
        reason = "games cannot synthesize several machines at once; try --engine auto"
        return Outcome(Verdict.UNKNOWN, "game", reason=reason)
    if any(too_long(each.formula) for part in problem.compositions for each in part.obligations):
        reason = "a search for several machines at once has no counters, and the counts are too long to write out"
        return Outcome(Verdict.UNKNOWN, options.engine, reason=reason)
    if options.minimal:
        return minimise(problem, None, options, deadline)
    return first_answer(search_jobs(problem, options), options, deadline)


def _race_engines(problem: Problem, options: Options, deadline: Deadline, rivals: Iterable[Job] = ()) -> Outcome:
    games = game_jobs(problem) if options.engine in ("auto", "game") else []
    if options.engine == "game":
        return first_answer([*games, *rivals], options, deadline, games)
    head_start = _head_start(problem) if options.engine == "auto" and options.max_states is None else 0.0
    if head_start and options.cluster is None:
        # As one job, which alone pays for loading the solvers, and only if it comes to that.
        task = (problem, replace(options, jobs=max(1, options.jobs - 1)), deadline)
        bounded = Job("bounded synthesis", _race_bounded, task, _BOUNDED_WEIGHT, head_start)
        return first_answer([*games, bounded, *rivals], options, deadline)
    duals = dual_jobs(problem, options)
    later = [replace(job, delay=head_start) for job in (*search_jobs(problem, options), *duals)]
    return first_answer([*games, *later, *rivals], options, deadline, games + duals)


def _head_start(problem: Problem) -> float:
    operators = 0 if hurried() else sum(node.op in TEMPORAL for node in postorder(problem.formula))
    return min(_LONGEST_HEAD_START_SECONDS, _HEAD_START_SECONDS + _SECONDS_PER_OPERATOR * operators)


def _race_bounded(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    return first_answer([*search_jobs(problem, options), *dual_jobs(problem, options)], options, deadline)


def _smallest(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """Any machine first, then smaller ones until one state fewer is refuted."""
    start = _race_engines(problem, options, deadline)
    if start.verdict is not Verdict.REALIZABLE or start.minimal:
        return start
    return minimise(problem, start, options, deadline)
