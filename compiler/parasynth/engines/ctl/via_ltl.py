"""Solves the LTL reduction with more and more witnesses. A loss counts only with the complete number of them."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.model.machine import Controller, Machine, State

from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ...runtime.race import isolated
from ...verdict import Verdict, limit_reason
from ..circuits.shrink import shrink, table_controller
from ..portfolio import solve_in_parts
from ..problem import Outcome, Problem
from .reduction import complete_bound, reduce_to_ltl, with_shared_witness
from .relaxation import linear_part

_REDUCING = "the reduction to LTL"


def solve_via_ltl(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    """It is never called minimal, since witnesses may take states of their own."""
    try:
        return _step_by_step(problem, options, deadline)
    except TimeoutError:
        return Outcome(Verdict.UNKNOWN, options.engine, reason=limit_reason(deadline))


def nested(options: Options) -> Options:
    """For a race inside a job, which has one core of the machine that it runs on."""
    return replace(options, jobs=1, cluster=None)


def _step_by_step(problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    if options.policy.branching.shared_witness and (
        shared := isolated(_REDUCING, deadline, with_shared_witness, problem)
    ):
        progress("solving the reduction to LTL with one witness for all E")
        if (outcome := _solved(problem, shared, options, deadline)).verdict is Verdict.REALIZABLE:
            return outcome
    for k in _witness_counts(problem, deadline):
        if k == 2 and (refuted := _refuted_without_witnesses(problem, options, deadline)):
            return refuted
        progress(f"solving the reduction to LTL with k = {k}")
        reduced = isolated(_REDUCING, deadline, reduce_to_ltl, problem, k)
        if (outcome := _solved(problem, reduced, options, deadline)).verdict is Verdict.REALIZABLE:
            return outcome
    if outcome.verdict is Verdict.UNKNOWN:
        return outcome
    reason = f"the reduction to LTL is unrealizable at k = {k}, its complete bound: {outcome.reason}"
    return Outcome(Verdict.UNREALIZABLE, outcome.engine, reason=reason)


def _witness_counts(problem: Problem, deadline: Deadline) -> Iterator[int]:
    """The complete bound takes automata to compute, and one witness is usually enough."""
    yield 1
    yield from range(2, isolated(_REDUCING, deadline, complete_bound, problem) + 1)


def _solved(problem: Problem, reduced: Problem, options: Options, deadline: Deadline) -> Outcome:
    outcome = solve_in_parts(reduced, options, deadline)
    controllers = tuple(_projected(each, problem.interface.outputs, deadline) for each in outcome.controllers)
    return replace(outcome, controllers=controllers, minimal=False)


def _refuted_without_witnesses(problem: Problem, options: Options, deadline: Deadline) -> Outcome | None:
    outcome = solve_in_parts(linear_part(problem), replace(options, minimal=False), deadline)
    if outcome.verdict is not Verdict.UNREALIZABLE:
        return None
    reason = f"the spec is unrealizable even with every E taken for granted: {outcome.reason}"
    return Outcome(Verdict.UNREALIZABLE, outcome.engine, reason=reason)


def _projected(controller: Controller, outputs: tuple[str, ...], deadline: Deadline) -> Controller:
    """Without the claims and witnesses, and without the logic that only they need."""
    if controller.machine:
        return table_controller(_projected_table(controller.machine, outputs), deadline)
    circuit = copy.copy(controller.circuit)
    circuit.outputs = {name: circuit.outputs[name] for name in outputs}
    return shrink(Controller(circuit, controller.resets), deadline)


def _projected_table(machine: Machine, outputs: tuple[str, ...]) -> Machine:
    states = tuple(State(state.high.intersection(outputs), state.edges) for state in machine.states)
    return replace(machine, outputs=outputs, states=states)
