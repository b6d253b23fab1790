"""Transition systems over BDDs.

Images use a conjunction of clusters, with each variable quantified as early as possible (Burch, Clarke and
Long, "Symbolic model checking with partitioned transition relations", 1991).
"""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence

from dd import cudd

from .space import Bdd, Space, primed

_CLUSTER_NODES = 2500
_FEW_VARIABLES = 12  # of the base system: up to here, substituting their next values beats a product
_WHOLE_NODES = 500_000  # a system that is stepped many times is worth one large BDD

Schedule = list[tuple[Bdd, set[str]]]


class Relation:
    """Each state variable has a next-state function, and a step is allowed where all `constraints` hold.

    Any other variable is an input.
    """

    def __init__(
        self, space: Space, nexts: Mapping[str, Bdd], constraints: Sequence[Bdd], base: Relation | None = None
    ) -> None:
        """With `base`, it is that system with these variables and constraints added."""
        self.space = space
        self._own, self._base = (nexts, constraints), base
        self.nexts: dict[str, Bdd] = {**(base.nexts if base else {}), **nexts}
        self.constraints: list[Bdd] = clustered(space, [*(base.constraints if base else ()), *constraints])
        self._to_next = {state: primed(state) for state in self.nexts}
        self._to_current = {primed(state): state for state in self.nexts}

    def inside(self, closed: Bdd) -> Relation:
        """A simpler system that agrees with this one on a set of states which no step leaves."""
        nexts = {state: cudd.restrict(function, closed) for state, function in self.nexts.items()}
        return _Inside(self.space, nexts, [cudd.restrict(each, closed) for each in self.constraints], closed)

    def image(self, states: Bdd) -> Bdd:
        return self._replaced(self._product(states, self._forward), self._to_current)

    def preimage(self, states: Bdd) -> Bdd:
        return self._product(self._replaced(states, self._to_next), self._backward)

    def single_preimage(self, states: Bdd) -> Bdd:
        """The same with nothing prepared, for a system that is stepped only a few times."""
        support = states.support
        if len(support.difference(self._own[0])) > _FEW_VARIABLES:
            schedule = scheduled(self._clusters, set(self._to_current), set(self._to_next))
            return self._product(self._replaced(states, self._to_next), schedule)
        before = self._replaced(states, {state: self.nexts[state] for state in support})
        return self._product(before, scheduled(self.constraints, before.support, set(self.nexts)))

    def one_of(self, states: Bdd) -> Bdd:
        return self.space.manager.cube(self.space.pick(states, self.nexts))

    def inputs_between(self, source: Bdd, target: Bdd) -> Bdd:
        """The input values that lead from one single state to another."""
        return self.space.all_of([source, self._replaced(target, self._to_next), *self._clusters])

    @functools.cached_property
    def _clusters(self) -> list[Bdd]:
        manager, (nexts, constraints) = self.space.manager, self._own
        parts = [*(manager.var(primed(state)).equiv(function) for state, function in nexts.items()), *constraints]
        parts.sort(key=lambda part: -max(map(manager.level_of_var, part.support), default=0))
        return clustered(self.space, parts) + (self._base._clusters if self._base else [])

    @functools.cached_property
    def _steps(self) -> list[Bdd]:
        """The clusters. If there are just two, the inputs leave once and for all."""
        if len(self._clusters) > 2:
            return self._clusters
        first, last = self._clusters[0], self._clusters[-1]
        inputs = (first.support | last.support) - self._to_next.keys() - self._to_current.keys()
        return [cudd.and_exists(first, last, inputs)]

    @functools.cached_property
    def _forward(self) -> Schedule:
        return scheduled(self._steps, set(self._to_next), set(self._to_current))

    @functools.cached_property
    def _backward(self) -> Schedule:
        return scheduled(self._steps, set(self._to_current), set(self._to_next))

    def _replaced(self, states: Bdd, variables: Mapping[str, str | Bdd]) -> Bdd:
        return self.space.manager.let(variables, states) if variables else states

    def _product(self, states: Bdd, schedule: Schedule) -> Bdd:
        for cluster, quantified in schedule:
            states = self.space.watched(cudd.and_exists(states, cluster, quantified))
        return states


class _Inside(Relation):
    """Only steps from `closed` exist, which often makes the whole relation small enough for one BDD."""

    def __init__(self, space: Space, nexts: Mapping[str, Bdd], constraints: Sequence[Bdd], closed: Bdd) -> None:
        super().__init__(space, nexts, constraints)
        self._closed = closed

    @functools.cached_property
    def _clusters(self) -> list[Bdd]:
        clusters, whole = super()._clusters, self._closed
        for cluster in clusters:
            if len(whole := whole & cluster) > _WHOLE_NODES:
                return [self._closed, *clusters]
        return [whole]


def clustered(space: Space, parts: Sequence[Bdd], nodes: int = _CLUSTER_NODES) -> list[Bdd]:
    """Conjoin neighbours while they stay small."""
    clusters = [space.true]
    for part in parts:
        sizes = len(clusters[-1]), len(part)
        if min(sizes) <= nodes and len(joined := clusters[-1] & part) <= max(nodes, sum(sizes)):
            clusters[-1] = joined
        else:
            clusters.append(part)
    return clusters


def scheduled(clusters: Sequence[Bdd], given: set[str], kept: set[str]) -> Schedule:
    schedule: Schedule = []
    later = set(kept)
    for number, cluster in reversed(list(enumerate(clusters))):
        support = cluster.support | (given if number == 0 else set())
        schedule.append((cluster, support - later))
        later |= support
    return schedule[::-1]
