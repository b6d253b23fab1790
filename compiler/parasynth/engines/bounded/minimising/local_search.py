"""Large-neighbourhood search: drop a state of a correct machine, and keep the outputs of most of the others.

Known outputs tell the states apart, which is what makes the full query hard, while every edge stays free. When the
solver refutes a neighbourhood, its core says which state to free next. Each model is a model of the full query.
"""

from __future__ import annotations

import random

from ..encoding.query import Query
from ..encoding.template import agreeing
from ..machines.tables import Table, reduced
from ..solvers.backend import Literal
from ..solvers.sat import SatBackend

_FIRST_BUDGET = 5000  # conflicts for one neighbourhood
_BUDGET_GROWTH = 1.03
_SIDESTEP_EVERY = 4
_ATTEMPTS = 150


class LocalSearch:
    """`query` is for one template, with no symmetry breaking and at least as many states as the tables have."""

    def __init__(self, query: Query, generator: random.Random) -> None:
        assert isinstance(query.backend, SatBackend)
        self._backend, self._generator = query.backend, generator
        self._refuted = False
        (self._template,) = query.templates
        self._dropped = [self._backend.fresh() for _ in range(self._template.size)]
        for choice in (*self._template.starts, *(each for row in self._template.successors for each in row)):
            for literal, target in choice:
                self._backend.add((-self._dropped[target], -literal))

    def smaller(self, table: Table) -> Table | None:
        """None once the query has refuted a smaller size, or after many neighbourhoods with none."""
        size = len(table.rows)
        for attempt in range(1, _ATTEMPTS):
            victims = range(max(table.starts) + 1, size)
            if not victims or self._refuted:
                break
            victim = self._generator.choice(victims)
            # Now and then it steps to a machine of the same size, which has other neighbourhoods.
            sidestep = attempt % _SIDESTEP_EVERY == 0
            change = -self._backend.all_of(self._outputs(table, victim)) if sidestep else self._dropped[victim]
            table = self._near(table, victim, change, int(_FIRST_BUDGET * _BUDGET_GROWTH**attempt)) or table
            if len(table.rows) < size:
                return table
        return None

    def _near(self, table: Table, victim: int, change: Literal, budget: int) -> Table | None:
        kept = {state: self._outputs(table, state) for state in range(len(table.rows)) if state != victim}
        required = [change, *self._dropped[len(table.rows) :]]
        while (answer := self._backend.solve(required + sum(kept.values(), []), budget)) is False:
            core = set(self._backend.core())
            blamed = [state for state, outputs in kept.items() if core.intersection(outputs)]
            if not blamed:
                self._refuted = change == self._dropped[victim]
                return None
            del kept[self._generator.choice(blamed)]
        return reduced(self._template.table()) if answer else None

    def _outputs(self, table: Table, state: int) -> list[Literal]:
        row, template = table.rows[state], self._template
        literals = agreeing(template.moore[state], row.high)
        for bits, (_, high) in zip(template.mealy[state], row.answers, strict=True):
            literals += agreeing(bits, high)
        return literals
