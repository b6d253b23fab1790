"""The search for a proof of unrealizability that runs beside a search for machines, which can never give one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...options import Options
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..portfolio import solve_in_parts
from ..problem import DistributedProblem, Outcome, Problem
from .partial_information import partial_views
from .relaxation import centralised, linear_part
from .via_ltl import nested, solve_via_ltl


def refute(problem: Problem | DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """UNREALIZABLE or UNKNOWN."""
    if options.max_states is not None:
        deadline = options.policy.branching.refutation_under_bound.deadline(deadline)
    options = replace(nested(options), minimal=False, max_states=None)
    for argument, easier in _easier_problems(problem):
        outcome = (solve_via_ltl if easier.formula.branching else solve_in_parts)(easier, options, deadline)
        if outcome.verdict is Verdict.UNREALIZABLE:
            return Outcome(Verdict.UNREALIZABLE, outcome.engine, reason=argument + outcome.reason)
    return Outcome(Verdict.UNKNOWN, options.engine)


def _easier_problems(problem: Problem | DistributedProblem) -> Iterator[tuple[str, Problem]]:
    if isinstance(problem, Problem):
        yield "", problem
        return
    for composition in problem.compositions:
        whole = centralised(problem, composition)
        yield "even one process that sees every input fails: ", whole
        for missing, view in partial_views(linear_part(whole), composition):
            yield f"the processes do not learn enough of {', '.join(missing)} in time: ", view
