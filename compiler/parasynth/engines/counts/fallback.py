"""Problems with their long counts written out, for the engines that have no timers."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from parasynth_hdl.unrolling import unrolled

from ..problem import DistributedProblem, Obligation, Problem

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
