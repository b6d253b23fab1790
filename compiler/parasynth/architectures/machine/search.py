"""One machine that sees every input, from LTL or CTL*."""

from __future__ import annotations

from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.spec import Spec

from ...engines.portfolio import solve_in_parts
from ...engines.problem import Outcome, Problem
from ...options import Options
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..counter_strategies import checked_refutation
from ..fixed_size import machine_problem
from ..interface import Refute, Synthesis
from .known_state import solve_around_known_state


def search(spec: Spec, options: Options, deadline: Deadline, _: Refute) -> Synthesis:
    problem = machine_problem(spec)
    outcome = _solve(spec, problem, options, deadline)
    if outcome.verdict is not Verdict.REALIZABLE:
        return Synthesis(
            outcome.verdict, outcome.engine, reason=outcome.reason, counter_strategy=outcome.counter_strategy
        )
    design = Design(spec, (Template(spec.name, outcome.controllers[0]),), spec.size)
    return Synthesis(Verdict.REALIZABLE, outcome.engine, design, outcome.minimal, steps=("one machine",))


def _solve(spec: Spec, problem: Problem, options: Options, deadline: Deadline) -> Outcome:
    if problem.formula.branching:
        from ...engines.ctl.solve import solve_ctl  # noqa: PLC0415 - loads Spot and SAT

        return solve_ctl(problem, options, deadline)
    if outcome := solve_around_known_state(spec, problem, options, deadline):
        return outcome
    return checked_refutation(problem, solve_in_parts(problem, options, deadline), deadline)
