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
from .network_search import network_search_jobs, solve_network_via_ltl
from .refutation import refute
from .via_ltl import nested, solve_via_ltl

# Small machines fall to SAT at once and make the better circuits, so the game waits this long.
_GAME_DELAY_SECONDS = 0.15
_SIDE_DELAY_SECONDS = 0.5
_SIDE_WEIGHT = 0.5
# With fewer inputs, a sample saves little.
_SAMPLED_FROM_INPUTS = 5


def solve_ctl(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """It returns by the deadline, with the best answer so far."""
    if options.engine == "game" and isinstance(problem, DistributedProblem):
        return solve_distributed(problem, options, deadline)
    if options.engine == "game" and options.ctl in ("direct", "aht"):
        raise InputError(f"--ctl {options.ctl} is an encoding for --engine sat or smt; games need --ctl ltl")
    if isinstance(problem, DistributedProblem):
        outcome = first_answer(_network_jobs(problem, options, deadline), options, deadline)
    elif options.engine == "game" or (options.ctl == "ltl" and options.max_states is None):
        outcome = solve_via_ltl(problem, options, deadline)
    else:
        outcome = first_answer(_machine_jobs(problem, options, deadline), options, deadline)
    if not options.minimal or outcome.verdict is not Verdict.REALIZABLE or outcome.minimal:
        return outcome
    from ..bounded.minimise import minimise

    smallest = minimise(problem, outcome, options, deadline, encoder=_encoder(problem, options))
    if options.ctl == "ltl" and _is_branching(problem) and _states(smallest) != _states(outcome):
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


def _machine_jobs(problem: Problem, options: Options, deadline: Deadline) -> list[Job]:
    refuter = _refuter(problem, options, deadline)
    if options.ctl == "ltl":
        # Within a state bound, a game for each k would only hold up the answer.
        bounded = replace(nested(options), engine="smt" if options.engine == "smt" else "sat")
        return [Job("through LTL", solve_via_ltl, (problem, bounded, deadline)), refuter]
    jobs = search_jobs(problem, options, _encoder(problem, options))
    worth_sampling = len(problem.interface.inputs) >= _SAMPLED_FROM_INPUTS and options.engine != "smt"
    if worth_sampling and "input-sample" not in options.without:
        sampled = search_jobs(problem, options, _encoder(problem, options, sampled=True))
        jobs = [replace(job, name=f"{job.name}, sampled inputs") for job in sampled] + list(map(_aside, jobs))
    if options.ctl is not None or options.max_states is not None:
        return [*jobs, refuter]
    any_size = replace(nested(options), minimal=False)
    return [*jobs, Job("through LTL", solve_via_ltl, (problem, any_size, deadline), delay=_GAME_DELAY_SECONDS)]


def _network_jobs(problem: DistributedProblem, options: Options, deadline: Deadline) -> list[Job]:
    if options.ctl == "ltl" and _is_branching(problem):
        jobs = [Job("through LTL", solve_network_via_ltl, (problem, nested(options), deadline))]
    else:
        jobs = network_search_jobs(problem, options, _encoder(problem, options))
    return [*jobs, _refuter(problem, options, deadline)]


def _refuter(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Job:
    return _aside(Job("refutation", refute, (problem, options, deadline)))


def _aside(job: Job) -> Job:
    return replace(job, weight=job.weight * _SIDE_WEIGHT, delay=_SIDE_DELAY_SECONDS)
