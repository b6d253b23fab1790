"""Problems with their long counts written out, for the engines that have no timers."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from parasynth_hdl.unrolling import too_long, unrolled

from ..problem import DistributedProblem, Obligation, Problem
from .rewriting import UNTIMED

# Up to this count, the written-out problem is a fair hope.
LONGEST_WRITTEN_OUT = 100

P = TypeVar("P", bound=Problem | DistributedProblem)


def without_counts(problem: P, purpose: str) -> P:
    """Raises InputError if they are too long. `purpose` says in the message who needs it so."""

    def each_of(obligations: tuple[Obligation, ...]) -> tuple[Obligation, ...]:
        return tuple(
            Obligation(*(tuple(unrolled(f, purpose) for f in side) for side in (each.assumptions, each.guarantees)))
            for each in obligations
        )

    if isinstance(problem, Problem):
        return replace(problem, obligations=each_of(problem.obligations))
    parts = tuple(replace(each, obligations=each_of(each.obligations)) for each in problem.compositions)
    return replace(problem, compositions=parts)


def with_early_deadlines(problem: DistributedProblem) -> DistributedProblem | None:
    """If its counts are too long to write out, a harder problem that needs no counter."""
    formulas = [each.formula for part in problem.compositions for each in part.obligations]
    if not any(map(too_long, formulas)):
        return None

    def harder(given: Obligation) -> Obligation:
        assumptions = tuple(UNTIMED.above(each, None) for each in given.assumptions)
        return Obligation(assumptions, tuple(UNTIMED.below(each, None) for each in given.guarantees))

    parts = tuple(replace(part, obligations=tuple(map(harder, part.obligations))) for part in problem.compositions)
    return replace(problem, compositions=parts)
