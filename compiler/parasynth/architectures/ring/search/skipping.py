"""What a process does with `WANT` in a ring whose token skips.

Correctness needs none of this: the hub gives the token only to a process that keeps asking for it, and the
guarantees are synthesized against that. These further wishes make the ring fast. They are derived from the
liveness guarantees, and given up in order where the spec does not allow them.
"""

from __future__ import annotations

from collections.abc import Iterator

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    build,
    eventually,
    fold,
    implies,
    names_in,
    next_step,
)

from ....engines.problem import Problem
from ....logic.proof.propositional import for_all
from ...proof.negation import is_safety, normal_form
from ..proof.hub import HOLDS, RECEIVES, RELEASE, SENDS, WANTS

NO_WISHES = "a process may ask for the token at any time, so the ring may be no faster than one that passes it"

_MOST_CYCLES_TO_SERVE = 3


def wishes(problem: Problem) -> Iterator[tuple[str, tuple[Formula, ...]]]:
    """Sets of further guarantees, the fastest first, each with a description."""
    goals = [goal for each in problem.obligations for goal in each.guarantees if goal is not RELEASE]
    need = for_all((), ~all_of(_met(goal) for goal in goals if not is_safety(goal)))
    at_rest = HOLDS | ~WANTS
    asks = always(implies(~HOLDS & need, next_step(HOLDS | WANTS)))
    stays_silent = (at_rest, always(implies(~HOLDS & ~WANTS & ~need, next_step(at_rest))))
    leaves_served = always(implies(SENDS & ~need, next_step(at_rest)))
    keeps_offering = always(implies(SENDS & RECEIVES & ~need, next_step(SENDS)))
    prompt = (asks, *stays_silent, leaves_served, keeps_offering)
    wanted = f"a process asks for the token when {need!r}"
    for cycles in range(1, _MOST_CYCLES_TO_SERVE + 1):
        served = _served_within(cycles, need, _ready(problem))
        yield f"{wanted}, and serves that within {cycles} of its steps", (*prompt, served)
    yield wanted, prompt
    falls_silent = always(eventually(need | at_rest & ~HOLDS | SENDS & RECEIVES | SENDS & next_step(at_rest)))
    yield f"{wanted}, and for some time after", (asks, *stays_silent, falls_silent)


def _met(goal: Formula) -> Formula:
    """A Boolean condition under which the goal leaves the process nothing to do in this cycle."""

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if not node.temporal:
            return node
        if node.op in (Op.AND, Op.OR):
            return build(node.op, args)
        if node.op is Op.NEXT or node.op is Op.AUTOMATON or node.op is Op.NOT:
            return TRUE if is_safety(node) else FALSE
        return args[-1] if node.op is not Op.WEAK_UNTIL else args[0] | args[1]

    return fold(normal_form(goal), combine)


def _ready(problem: Problem) -> Formula:
    """What the environment must do infinitely often by itself, such as raising a ready signal."""
    inputs = set(problem.interface.inputs)
    bodies = (f.args[0] for each in problem.obligations for f in each.assumptions if f.op is Op.ALWAYS)
    goals = (body.args[0] for body in bodies if body.op is Op.EVENTUALLY)
    return all_of(goal for goal in goals if not goal.temporal and inputs.issuperset(names_in(goal)))


def _served_within(cycles: int, need: Formula, ready: Formula) -> Formula:
    """Soon after the token comes from another process, the need is met, unless the environment stalls."""
    done = ~need
    for _ in range(cycles - 1):
        done = ~need | ~ready | next_step(done)
    return always(implies(RECEIVES & ~HOLDS & need & ready, next_step(done)))
