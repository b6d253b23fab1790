"""Decomposed synthesis (Bloem, Jacobs and Khalimov, SYNT 2014), with its steps chosen from the spec.

Solve with some inputs fixed, keep the transitions for those values, free one input, and solve again. The
last step is the whole problem, so its result is a solution; a failure on the way proves nothing.
Kept transitions often rely on the fixed inputs, so SAT keeps only the states of the first step, and grows them.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import replace

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    atom,
    constant,
    names_in,
    next_step,
    postorder,
    substitute,
)
from parasynth_hdl.model.machine import Machine
from parasynth_hdl.model.spec import RECEIVE

from ....engines.bounded.jobs import grown, search_jobs
from ....engines.problem import Obligation, Outcome, Problem
from ....logic.proof.propositional import for_all
from ....options import Options
from ....runtime.progress import progress
from ....verdict import Verdict
from ...proof.negation import is_safety

_MOST_FIXED = 4
_MOST_NEW_STATES = 6


def fixed_inputs(problem: Problem) -> dict[str, bool]:
    """The inputs on which no progress waits, at the values that leave the most of the guarantees in force."""
    guarantees = [guarantee for each in problem.obligations for guarantee in each.guarantees]
    bodies = [f.args[0] for each in problem.obligations for f in each.assumptions if f.op is Op.ALWAYS]
    invariant = all_of(body for body in bodies if not body.temporal)
    fairness = (body for body in bodies if body.op is Op.EVENTUALLY)
    awaited = [RECEIVE, *names_in(*fairness, *(each for each in guarantees if not is_safety(each)))]
    mentioned = names_in(*guarantees)
    free = [bit for bit in problem.interface.inputs if bit in mentioned and bit not in awaited][:_MOST_FIXED]

    def in_force(values: Mapping[str, bool]) -> int:
        constants = {atom(bit): constant(value) for bit, value in values.items()}
        allowed = for_all((), substitute(invariant, constants))
        # Values that forbid an awaited input, such as a request, would leave the first step nothing to solve.
        if allowed is FALSE or any(for_all((), allowed & atom(bit)) is FALSE for bit in awaited):
            return 0
        return len(postorder(substitute(all_of(guarantees), constants)))

    choices = (dict(zip(free, values, strict=True)) for values in itertools.product((True, False), repeat=len(free)))
    return max(choices, key=in_force)


def solve_in_steps(problem: Problem, options: Options) -> Outcome:
    fixed, kept = list(fixed_inputs(problem).items()), None
    while True:
        values = all_of(atom(bit) if value else ~atom(bit) for bit, value in fixed)
        progress(f"decomposition: solving with {values!r}" if fixed else "decomposition: solving for all inputs")
        outcome = _search(_narrowed(problem, values, kept), options)
        if outcome.verdict is not Verdict.REALIZABLE and kept is not None and fixed:
            # What was kept may have relied on the input that is now free.
            outcome = _search(_narrowed(problem, values, None), options)
        if outcome.verdict is not Verdict.REALIZABLE:
            return Outcome(Verdict.UNKNOWN, outcome.engine)
        if fixed and options.policy.rings.growth:
            outcome, fixed = grown(problem, options, outcome.controllers[0], dict(fixed)), []
        if not fixed:
            return replace(outcome, engine=f"{outcome.engine}, decomposed", minimal=False)
        kept = _part(outcome.controllers[0].machine, values)
        del fixed[0]


def _search(problem: Problem, options: Options) -> Outcome:
    if (kept := problem.interface.kept) is not None:
        most = len(kept.states) + _MOST_NEW_STATES
        options = replace(options, max_states=min(most, options.max_states or most))
    fastest = search_jobs(problem, options)[0]
    return fastest.function(*fastest.args)


def _narrowed(problem: Problem, values: Formula, kept: Machine | None) -> Problem:
    # From the second cycle on, since a spec's assumptions often fix the inputs at reset.
    extra = (next_step(always(values)),) if values is not TRUE else ()
    obligations = tuple(Obligation((*each.assumptions, *extra), each.guarantees) for each in problem.obligations)
    return Problem(replace(problem.interface, kept=kept), obligations)


def _part(machine: Machine | None, values: Formula) -> Machine | None:
    """The machine with only its transitions for these values."""
    if machine is None:
        return None
    states = []
    for state in machine.states:
        edges = (replace(edge, when=for_all((), edge.when & values)) for edge in state.edges)
        states.append(replace(state, edges=tuple(edge for edge in edges if edge.when is not FALSE)))
    return replace(machine, states=tuple(states))
