"""Finds a fair cycle by refining strongly connected components, as for Streett automata.

The counted workers of a state take turns, so all of them move infinitely often if any does. A party that
never moves in a component is unfair to, unless it is disabled all along the cycle.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ...logic.proof.guarded import Fairness
from ...logic.proof.omega import strongly_connected
from .system import Configuration, Edge, System
from .tables import Cell


@dataclass(frozen=True)
class FairComponent:
    edges: Sequence[Edge]
    stuck: Mapping[int, Cell]  # the parties that never move, each with inputs under which it cannot

    def tour(self) -> list[Edge]:
        """A cycle from its first node with every mark and a move of every party that is not stuck."""
        leaving: dict[int, list[Edge]] = defaultdict(list)
        for edge in self.edges:
            leaving[edge.source].append(edge)
        start = min(leaving)
        parties = {edge.action.party for edge in self.edges}
        marks = {mark for edge in self.edges for mark in edge.action.marks}
        cycle: list[Edge] = []
        at = start
        while parties or marks or at != start:
            ends = [edge for edge in self.edges if edge.action.party in parties or edge.action.marks & marks]
            cycle += _shortest(leaving, at, set(ends or (edge for edge in self.edges if edge.target == start)))
            at = cycle[-1].target
            parties.discard(cycle[-1].action.party)
            marks -= cycle[-1].action.marks
        return cycle


@dataclass(frozen=True)
class CycleSearch:
    system: System
    configurations: Sequence[Configuration]  # of each node
    fairness: Fairness
    marks: frozenset[int] = frozenset()  # a cycle needs them all

    def find(self, edges: Sequence[Edge], stuck: Mapping[int, Cell]) -> FairComponent | None:
        for inner in _components(edges):
            if self.marks <= {mark for edge in inner for mark in edge.action.marks} and (
                found := self._within(inner, stuck)
            ):
                return found
        return None

    def _within(self, inner: list[Edge], stuck: Mapping[int, Cell]) -> FairComponent | None:
        if self.system.abstract and len(recurrent := self._recurrent(inner)) < len(inner):
            return self.find(recurrent, stuck)
        at = self.configurations[inner[0].source]
        idle = set(self.system.parties(at)) - {edge.action.party for edge in inner} - stuck.keys()
        if not idle or self.fairness is Fairness.NONE:
            return FairComponent(inner, stuck)
        if self.fairness is Fairness.STRONG:
            party = min(idle)
            for cell in self.system.cells(at, party):
                nodes = {edge.source for edge in inner}
                nodes = {node for node in nodes if not self.system.enabled(self.configurations[node], cell)}
                if found := self.find(between(inner, nodes), {**stuck, party: cell}):
                    return found
        return None

    def _recurrent(self, inner: list[Edge]) -> list[Edge]:
        """Finitely many workers repeat a move only if it lies on a cycle of moves that they repeat.

        Exact counts enforce that, but `MANY` does not (Pnueli, Xu and Zuck, CAV 2002).
        """
        named = self.system.named
        flow: list[set[int]] = [set() for _ in range(self.system.tables.worker_states)]
        for _, _, action in inner:
            if action.party >= named:
                flow[action.cell.state].add(action.arrival)
        around = {state: component for component in strongly_connected(flow) for state in component}
        return [e for e in inner if e.action.party < named or e.action.arrival in around[e.action.cell.state]]


def between(edges: Sequence[Edge], nodes: set[int]) -> list[Edge]:
    return [edge for edge in edges if edge.source in nodes and edge.target in nodes]


def _components(edges: Sequence[Edge]) -> Iterator[list[Edge]]:
    """The inner edges of each component that has some, nearest the start first."""
    numbers = {node: number for number, node in enumerate(dict.fromkeys(edge.source for edge in edges))}
    successors: list[list[int]] = [[] for _ in numbers]
    for source, target, _ in edges:
        if target in numbers:
            successors[numbers[source]].append(numbers[target])
    home = {node: place for place, nodes in enumerate(strongly_connected(successors)) for node in nodes}
    inner: dict[int, list[Edge]] = defaultdict(list)
    for edge in edges:
        if edge.target in numbers and (place := home[numbers[edge.source]]) == home[numbers[edge.target]]:
            inner[place].append(edge)
    return iter(inner.values())


def _shortest(leaving: Mapping[int, list[Edge]], start: int, ends: set[Edge]) -> list[Edge]:
    """A shortest path whose last edge is one of `ends`."""
    paths: dict[int, list[Edge]] = {start: []}
    queue = deque([start])
    while True:
        node = queue.popleft()
        for edge in leaving[node]:
            if edge in ends:
                return [*paths[node], edge]
            if edge.target not in paths:
                paths[edge.target] = [*paths[node], edge]
                queue.append(edge.target)
