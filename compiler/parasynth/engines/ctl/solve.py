"""Picks and races the methods for a CTL* problem, or for a network in either logic."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import longest_count

from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import warn
from ...verdict import Verdict
from ..answers import first_answer
from ..bounded.encoding.query import Encoder
from ..bounded.jobs import search_jobs
from ..bounded.minimise import minimise
from ..bounded.search import Task
from ..counts.fallback import LONGEST_WRITTEN_OUT, with_early_deadlines, without_counts
from ..portfolio import solve_distributed
from ..problem import DistributedProblem, Outcome, Problem
from .encoding import ctl_encoder
from .probes import probe_jobs
from .reduction import complete_bound, reduce_distributed
from .refutation import refute
from .via_ltl import nested, solve_via_ltl


def solve_ctl(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """It returns by the deadline, with the best answer so far."""
    if isinstance(problem, Problem) and _needs_timers(problem, options):
        return solve_via_ltl(problem, options, deadline)
    if isinstance(problem, DistributedProblem) and (sooner := with_early_deadlines(problem)):
        found = solve_ctl(sooner, options, deadline)
        if found.verdict is Verdict.REALIZABLE:
            return replace(found, minimal=False)
        reason = f"a network has no counters, and none was found that needs none: {found.reason}"
        return Outcome(Verdict.UNKNOWN, found.engine, reason=reason)
    problem = without_counts(problem, "a search for a machine with few states")
    if not _is_branching(problem):
        options = replace(options, ctl=None)
    outcome = _any_answer(problem, options, deadline)
    if not options.minimal or outcome.verdict is not Verdict.REALIZABLE or outcome.minimal:
        return outcome
    smallest = minimise(problem, outcome, options, deadline, encoder=_encoder(problem, options))
    if options.ctl == "ltl" and _states(smallest) != _states(outcome):
        flags = "--ctl direct" if options.policy.bounded else "--ctl direct --engine auto"
        warn(f"witnesses take states of their own here; {flags} finds a smaller machine")
        return outcome
    return smallest


def _needs_timers(problem: Problem, options: Options) -> bool:
    """Only the games have them, and so only the reduction to LTL."""
    has_timers = options.policy.timers is not None and options.ctl in (None, "ltl")
    return has_timers and longest_count(problem.formula) > LONGEST_WRITTEN_OUT


def _any_answer(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    only_games = options.policy.bounded is None
    if only_games and options.ctl in ("direct", "aht"):
        raise InputError(f"--ctl {options.ctl} is an encoding for --engine sat or smt; games need --ctl ltl")
    if isinstance(problem, DistributedProblem):
        if only_games:
            return solve_distributed(problem, options, deadline)
    elif only_games or (options.ctl == "ltl" and options.max_states is None):
        return solve_via_ltl(problem, options, deadline)
    return first_answer(_jobs(problem, options, deadline), options, deadline)


def _jobs(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> list[Job]:
    policy = options.policy.branching
    refutation = policy.refutation.job("refutation", refute, problem, options, deadline)
    if options.ctl == "ltl":
        # With a state bound, a game for each k would only hold up the answer.
        bounded = replace(nested(options), engine=Task(problem, options).engine)
        solve = solve_via_ltl if isinstance(problem, Problem) else _network_via_ltl
        return [Job("through LTL", solve, (problem, bounded, deadline)), refutation]
    jobs = _searches(problem, options)
    if isinstance(problem, DistributedProblem) or options.ctl is not None or options.max_states is not None:
        return [*jobs, refutation]
    any_size = replace(nested(options), minimal=False)
    return [*jobs, policy.through_ltl.job("through LTL", solve_via_ltl, problem, any_size, deadline)]


def _searches(problem: Problem | DistributedProblem, options: Options) -> list[Job]:
    quick = Task(problem, options, _encoder(problem, options, sampled="input-sample" not in options.without))
    return search_jobs(problem, options, _encoder(problem, options)) + probe_jobs(quick)


def _network_via_ltl(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """No engine decides a network, so the search at one k may never end, and the next starts beside it."""
    jobs = [
        replace(
            job,
            name=f"{job.name}, k = {k}",
            weight=job.weight / k,
            delay=(k - 1) * options.policy.branching.next_witness.delay,
        )
        for k in range(1, complete_bound(problem) + 1)
        for job in _searches(reduce_distributed(problem, k), options)
    ]
    outcome = first_answer(jobs, options, deadline)
    return replace(outcome, controllers=outcome.controllers[: len(problem.templates)], minimal=False)


def _encoder(problem: Problem | DistributedProblem, options: Options, sampled: bool = False) -> Encoder | None:
    """None for LTL."""
    return ctl_encoder("aht" if options.ctl == "aht" else "direct", sampled) if _is_branching(problem) else None


def _is_branching(problem: Problem | DistributedProblem) -> bool:
    parts = (problem,) if isinstance(problem, Problem) else problem.compositions
    return any(obligation.formula.branching for part in parts for obligation in part.obligations)


def _states(outcome: Outcome) -> list[int | None]:
    return [controller.states for controller in outcome.controllers]
