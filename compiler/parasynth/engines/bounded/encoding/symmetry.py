"""Symmetry breaking: states are numbered in breadth-first order, so each machine has one numbering.

Every state must then be reachable. That loses nothing, since unrolling an edge adds a reachable state to any
smaller machine. After Ulyantsev, Zakirzyanov and Shalyto, "BFS-based symmetry breaking predicates" (2015).
"""

from __future__ import annotations

from ..solvers.backend import NO
from .template import Template


def break_symmetry(template: Template) -> None:
    backend = template.backend
    # The first states hold the initial ones, and count as the roots of the search.
    before: list[int] = []  # for each letter of each earlier state: it or one before it leads to the last target
    for target in range(template.roots, template.size):
        found = NO
        seen: list[int] = []
        for source in range(target):
            for successor in template.successors[source]:
                edge = backend.equals(successor, target)
                if len(seen) < len(before):
                    backend.add((-edge, before[len(seen) - 1] if seen else NO))
                found = backend.any_of((found, edge))
                seen.append(found)
        backend.add((found,))
        before = seen
