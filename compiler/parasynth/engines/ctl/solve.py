"""Picks and races the methods for a CTL* problem, or for a network in either logic."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.errors import InputError

from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...verdict import Verdict
from ..bounded.jobs import search_jobs
from ..bounded.query import Encoder
from ..portfolio import first_answer, solve_distributed
from ..problem import DistributedProblem, Outcome, Problem
from .encoding import ctl_encoder
from .refutation import refute
from .via_ltl import nested, solve_distributed_via_ltl, solve_via_ltl

# Small machines fall to SAT at once and make the better circuits, so the other jobs wait this long.
_HEAD_START_SECONDS = 0.5
_SIDE_WEIGHT = 0.5
# With fewer inputs, a sample has about all the letters.
_SAMPLED_FROM_INPUTS = 3


def solve_ctl(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """It returns by the deadline, with the best answer so far."""
    if options.engine == "game" and isinstance(problem, DistributedProblem):
        return solve_distributed(problem, options, deadline)
    if options.engine == "game" and options.ctl in ("direct", "aht"):
        raise InputError(f"--ctl {options.ctl} is an encoding for --engine sat or smt; games need --ctl ltl")
    through_ltl = _is_branching(problem) and (options.ctl == "ltl" or options.engine == "game")
    if through_ltl:
        outcome = _through_ltl(problem, options, deadline)
    else:
        outcome = first_answer(_jobs(problem, options, deadline), options, deadline)
    if not options.minimal or outcome.verdict is not Verdict.REALIZABLE or outcome.minimal:
        return outcome
    from ..bounded.minimise import minimise

    smallest = minimise(problem, outcome, options, deadline, encoder=_encoder(problem, options))
    if options.ctl == "ltl" and _states(smallest) != _states(outcome):
        progress("witnesses take states of their own here: --ctl direct finds a smaller machine")
        return outcome
    return smallest


def _is_branching(problem: Problem | DistributedProblem) -> bool:
    parts = (problem,) if isinstance(problem, Problem) else problem.compositions
    return any(obligation.formula.branching for part in parts for obligation in part.obligations)


def _states(outcome: Outcome) -> list[int | None]:
    return [controller.states for controller in outcome.controllers]


def _encoder(problem: Problem | DistributedProblem, options: Options, sampled: bool = False) -> Encoder | None:
    return ctl_encoder("aht" if options.ctl == "aht" else "direct", sampled) if _is_branching(problem) else None


def _through_ltl(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    if isinstance(problem, Problem):
        return solve_via_ltl(problem, options, deadline)
    search = Job("through LTL", solve_distributed_via_ltl, (problem, nested(options), deadline))
    return first_answer([search, _refuter(problem, options, deadline)], options, deadline)


def _jobs(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> list[Job]:
    jobs = search_jobs(problem, options, _encoder(problem, options))
    if isinstance(problem, DistributedProblem):
        return [*jobs, _refuter(problem, options, deadline)]
    worth_sampling = len(problem.interface.inputs) >= _SAMPLED_FROM_INPUTS and options.engine != "smt"
    if worth_sampling and "input-sample" not in options.without:
        sampled = search_jobs(problem, options, _encoder(problem, options, sampled=True))
        jobs = [replace(job, name=f"{job.name}, sampled inputs") for job in sampled] + jobs
    if options.ctl is not None or options.max_states is not None:
        return [*jobs, _refuter(problem, options, deadline)]
    any_size = replace(nested(options), minimal=False)
    return [*jobs, Job("through LTL", solve_via_ltl, (problem, any_size, deadline), delay=_HEAD_START_SECONDS)]


def _refuter(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Job:
    return Job("refutation", refute, (problem, options, deadline), _SIDE_WEIGHT, _HEAD_START_SECONDS)
