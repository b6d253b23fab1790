"""Solves the LTL reduction with more and more witnesses. A loss counts only with the complete number of them."""

from __future__ import annotations

import copy
from dataclasses import replace

from parasynth_hdl.model.machine import Controller, Machine, State

from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...runtime.progress import progress
from ...runtime.race import isolated
from ...verdict import TIME_LIMIT_REASON, Verdict
from ..portfolio import first_answer, solve_distributed, solve_in_parts
from ..problem import DistributedProblem, Outcome, Problem
from .reduction import complete_bound, reduce_distributed, reduce_to_ltl
from .relaxation import linear_part


def solve_via_ltl(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """It is never called minimal, since witnesses may take states of their own."""
    try:
        outcome = _attempt(problem, 1, options, deadline)
        if outcome.verdict is Verdict.REALIZABLE:
            return outcome
        bound = isolated("the bound on witnesses", deadline, complete_bound, problem)
        if bound > 1 and (refuted := _refuted_without_witnesses(problem, options, deadline)):
            return refuted
        for k in range(2, bound + 1):
            if (outcome := _attempt(problem, k, options, deadline)).verdict is Verdict.REALIZABLE:
                return outcome
    except TimeoutError:
        return Outcome(Verdict.UNKNOWN, options.engine, reason=TIME_LIMIT_REASON)
    if outcome.verdict is Verdict.UNKNOWN:
        return outcome
    reason = f"the reduction to LTL is unrealizable at k = {bound}, its complete bound: {outcome.reason}"
    return Outcome(Verdict.UNREALIZABLE, outcome.engine, reason=reason)


def solve_distributed_via_ltl(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """No engine decides a network, so the search at one k may never end, and all k run side by side."""
    try:
        bound = isolated("the bound on witnesses", deadline, complete_bound, problem)
    except TimeoutError:
        return Outcome(Verdict.UNKNOWN, options.engine, reason=TIME_LIMIT_REASON)
    jobs = (
        Job(f"k = {k}", _attempt_distributed, (problem, k, nested(options), deadline), weight=1 / k, delay=k - 1)
        for k in range(1, bound + 1)
    )
    return first_answer(jobs, options, deadline)


def nested(options: Options) -> Options:
    """For a race inside a job, which has one core of the machine that it runs on."""
    return replace(options, jobs=1, cluster=None)


def _attempt(problem: Problem, k: int, options: Options, deadline: Deadline) -> Outcome:
    progress(f"CTL* through LTL: k = {k}")
    reduced = isolated("the reduction to LTL", deadline, reduce_to_ltl, problem, k)
    outcome = solve_in_parts(reduced, options, deadline)
    controllers = tuple(_projected(each, problem.interface.outputs, deadline) for each in outcome.controllers)
    return replace(outcome, controllers=controllers, minimal=False)


def _attempt_distributed(problem: DistributedProblem, k: int, options: Options, deadline: Deadline) -> Outcome:
    progress(f"CTL* through LTL: k = {k}")
    outcome = solve_distributed(reduce_distributed(problem, k), options, deadline)
    return replace(outcome, controllers=outcome.controllers[: len(problem.templates)], minimal=False)


def _refuted_without_witnesses(problem: Problem, options: Options, deadline: Deadline) -> Outcome | None:
    outcome = solve_in_parts(linear_part(problem), replace(options, minimal=False), deadline)
    if outcome.verdict is not Verdict.UNREALIZABLE:
        return None
    reason = f"the spec is unrealizable even with every E taken for granted: {outcome.reason}"
    return Outcome(Verdict.UNREALIZABLE, outcome.engine, reason=reason)


def _projected(controller: Controller, outputs: tuple[str, ...], deadline: Deadline) -> Controller:
    """Without the claims and witnesses, and without the logic that only they need."""
    from ..shrink import shrink

    circuit = copy.copy(controller.circuit)
    circuit.outputs = {name: circuit.outputs[name] for name in outputs}
    machine = controller.machine and _projected_table(controller.machine, outputs)
    return shrink(Controller(circuit, controller.resets, machine), deadline)


def _projected_table(machine: Machine, outputs: tuple[str, ...]) -> Machine:
    states = tuple(State(state.high.intersection(outputs), state.edges) for state in machine.states)
    return replace(machine, outputs=outputs, states=states)
