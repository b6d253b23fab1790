"""Transition relations as conjunctions, with each variable quantified as early as possible.

Burch, Clarke and Long, "Symbolic model checking with partitioned transition relations" (1991).
"""

from __future__ import annotations

from collections.abc import Sequence

from dd import cudd

from .space import Bdd, Space, primed

_CLUSTER_NODES = 5000

_Schedule = list[tuple[Bdd, set[str]]]


class Relation:
    """The conjunction of `parts`. A variable that is neither a state nor a primed state is an input."""

    def __init__(self, space: Space, states: Sequence[str], parts: Sequence[Bdd]) -> None:
        self.space = space
        self.states = tuple(states)
        self.parts = _clustered(space, parts, set(), keep_inputs=True)
        self._to_next = {state: primed(state) for state in states}
        self._to_current = {primed(state): state for state in states}
        steps = _clustered(space, self.parts, {*self._to_next, *self._to_current}, keep_inputs=False)
        self._forward = _scheduled(steps, set(self._to_next), set(self._to_current))
        self._backward = _scheduled(steps, set(self._to_current), set(self._to_next))

    def image(self, states: Bdd) -> Bdd:
        return self._renamed(_product(states, self._forward), self._to_current)

    def preimage(self, states: Bdd) -> Bdd:
        return _product(self._renamed(states, self._to_next), self._backward)

    def one_of(self, states: Bdd) -> Bdd:
        return self.space.manager.cube(self.space.pick(states, self.states))

    def inputs_between(self, source: Bdd, target: Bdd) -> Bdd:
        """The input values that lead from one single state to another."""
        step = source & self._renamed(target, self._to_next)
        return self.space.all_of([step, *self.parts])

    def _renamed(self, states: Bdd, names: dict[str, str]) -> Bdd:
        return self.space.manager.let(names, states) if names else states


def _clustered(space: Space, parts: Sequence[Bdd], states: set[str], keep_inputs: bool) -> list[Bdd]:
    """Conjoin neighbours while they stay small. Unless kept, inputs that only one cluster reads go at once."""
    last_use = {} if keep_inputs else {name: number for number, part in enumerate(parts) for name in part.support}
    clusters: list[Bdd] = []
    current, shared = space.true, set(states)
    for number, part in enumerate(parts):
        sizes = len(current), len(part)
        ended = set() if keep_inputs else {name for name in part.support if last_use[name] == number} - shared
        joined = cudd.and_exists(current, part, ended) if min(sizes) <= _CLUSTER_NODES else None
        if joined is None or len(joined) > max(_CLUSTER_NODES, sum(sizes)):
            clusters.append(current)
            shared |= current.support
            joined = space.manager.exist(ended - shared, part)
        current = joined
    return [*clusters, current]


def _scheduled(clusters: Sequence[Bdd], given: set[str], kept: set[str]) -> _Schedule:
    schedule: _Schedule = []
    later = set(kept)
    for number, cluster in reversed(list(enumerate(clusters))):
        support = cluster.support | (given if number == 0 else set())
        schedule.append((cluster, support - later))
        later |= support
    return schedule[::-1]


def _product(states: Bdd, schedule: _Schedule) -> Bdd:
    for cluster, quantified in schedule:
        states = cudd.and_exists(states, cluster, quantified)
    return states
