"""Images and preimages along chosen edges. An edge is a state with values for the inputs."""

from __future__ import annotations

import functools
from collections.abc import Mapping

from dd import cudd

from ..relation import Schedule, clustered, scheduled
from ..space import Bdd, Space, primed

HELD = "t"  # starts the name of a variable that is neither a state nor an input

_FEW_VARIABLES = 12  # up to here, substituting their next values beats a product
_CLUSTER_NODES = 800  # all that is alive makes sifting slower
_SMALL_NODES = 30_000
_JOINED_KEPT = 32


class Transitions:
    """Any variable without a next value is an input, and so is a primed one that a next value reads.

    Only sets within `bounds` are asked about, and a preimage may be wrong outside them.
    """

    def __init__(self, space: Space, nexts: Mapping[str, Bdd], allowed: Bdd, bounds: Bdd) -> None:
        self.space, self.nexts, self.allowed, self.bounds = space, nexts, allowed, bounds
        self._to_next = {state: primed(state) for state in nexts}
        self._to_current = {primed(state): state for state in nexts}
        self._inputs = {name for name in space.manager.vars if name not in nexts and not name.startswith(HELD)}
        self._renamed = space.false, space.false  # the latest set, and the same in primed variables
        self._latest: dict[Bdd, Bdd] = {}

    def image(self, edges: Bdd) -> Bdd:
        return self._let(self._to_current, self._product(edges, self._forward))

    def sources(self, edges: Bdd, allowed: Bdd) -> Bdd:
        return cudd.and_exists(edges, allowed, self._inputs)

    def preimage(self, edges: Bdd, states: Bdd) -> Bdd:
        states = cudd.restrict(states, self.bounds)
        if len(states.support) <= _FEW_VARIABLES:
            return self.substituted(edges, states, {})
        return self._product(self._let(self._to_next, states) & edges, self._backward)

    def substituted(self, edges: Bdd, states: Bdd, meanings: Mapping[str, Bdd]) -> Bdd:
        """The preimage of states that have further variables, each of which stands for a set of edges."""
        support = states.support
        values = {name: each for name, each in (*self.nexts.items(), *meanings.items()) if name in support}
        return self.sources(self._let(values, states), edges & self.allowed)

    def repeated_image(self, edges: Bdd, states: Bdd) -> Bdd:
        """For edges that are used many times. They are joined into one BDD that has no inputs."""
        return self._let(self._to_current, cudd.and_exists(self._joined(edges), states, self._to_next))

    def repeated_preimage(self, edges: Bdd, states: Bdd, among: Bdd) -> Bdd:
        if states != self._renamed[0]:
            self._renamed = states, self._let(self._to_next, states)
        return cudd.and_exists(self._joined(edges), self._renamed[1], self._to_current) & among

    @functools.cached_property
    def is_small(self) -> bool:
        """Whether all edges together make a small BDD."""
        joined = self.bounds
        return all(len(joined := cudd.and_exists(joined, *each)) <= _SMALL_NODES for each in self._joining)

    def _joined(self, edges: Bdd) -> Bdd:
        joined = self._latest.pop(edges) if edges in self._latest else self._product(self.bounds & edges, self._joining)
        self._latest[edges] = joined
        if len(self._latest) > _JOINED_KEPT:
            del self._latest[next(iter(self._latest))]
        return joined

    def _product(self, function: Bdd, schedule: Schedule) -> Bdd:
        for cluster, quantified in schedule:
            function = self.space.watched(cudd.and_exists(function, cluster, quantified))
        return function

    def _let(self, values: Mapping[str, str | Bdd], function: Bdd) -> Bdd:
        return self.space.manager.let(values, function) if values else function

    @functools.cached_property
    def _clusters(self) -> list[Bdd]:
        manager = self.space.manager
        parts = [manager.var(primed(state)).equiv(function) for state, function in self.nexts.items()]
        parts.sort(key=lambda part: -max(map(manager.level_of_var, part.support), default=0))
        return clustered(self.space, [self.allowed, *parts], _CLUSTER_NODES)

    @functools.cached_property
    def _forward(self) -> Schedule:
        return scheduled(self._clusters, {*self.nexts, *self._inputs}, set(self._to_current))

    @functools.cached_property
    def _backward(self) -> Schedule:
        return scheduled(self._clusters, self._inputs, set(self.nexts))

    @functools.cached_property
    def _joining(self) -> Schedule:
        return scheduled(self._clusters, self._inputs, {*self.nexts, *self._to_current})
