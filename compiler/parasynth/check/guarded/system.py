"""The reachable configurations of a guarded system, with unnamed workers counted per state.

Workers are interchangeable, so counting them loses nothing. Their inputs are left out as well: no formula
reads them, so each can be chosen afterwards, to suit the process's next move or its staying stuck.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Generic, NamedTuple, TypeVar

from ...logic.proof.omega_translation import TooLarge
from ...runtime.deadline import Deadline
from .tables import Cell, Tables

N = TypeVar("N", bound=Hashable)

# In the abstraction of all sizes at once, this count stands for itself and all greater ones.
MANY = 2
_MAX_EDGES = 6_000_000


class Configuration(NamedTuple):
    named: tuple[Cell, ...]  # the tracked workers, then the leader
    counts: tuple[int, ...]  # the other workers in each state


class Action(NamedTuple):
    """A *party* is a named process, or after them, the counted workers of one state."""

    party: int
    cell: Cell
    arrival: int
    marks: frozenset[int] = frozenset()


class Edge(NamedTuple):
    source: int
    target: int
    action: Action


class Graph(Generic[N]):
    """Numbered breadth first, so `path_to` is a shortest path."""

    def __init__(
        self, starts: Iterable[N], successors: Callable[[N], Iterable[tuple[Action, N]]], deadline: Deadline
    ) -> None:
        self.nodes = list(starts)
        self.edges: list[Edge] = []
        self._discovered_by: dict[int, Edge] = {}
        numbers = {node: number for number, node in enumerate(self.nodes)}
        for source, node in enumerate(self.nodes):
            if deadline.passed:
                raise TimeoutError("the time limit ended the check")
            if len(self.edges) > _MAX_EDGES:
                raise TooLarge("the system has too many configurations")
            for action, successor in successors(node):
                edge = Edge(source, numbers.setdefault(successor, len(numbers)), action)
                self.edges.append(edge)
                if edge.target == len(self.nodes):
                    self.nodes.append(successor)
                    self._discovered_by[edge.target] = edge

    def path_to(self, node: int) -> list[Edge]:
        path = []
        while node in self._discovered_by:
            path.append(self._discovered_by[node])
            node = path[-1].source
        return path[::-1]


class System:
    """`counted` is the number of workers that are not tracked, or None for every number from `MANY` up."""

    def __init__(self, tables: Tables, tracked: int, counted: int | None, observed: frozenset[str]) -> None:
        self.tables, self.tracked, self.abstract = tables, tracked, counted is None
        self._counted = MANY if counted is None else counted
        self._first_states = [0] * tracked + ([tables.worker_states] if tables.templates.leader else [])
        self.named = len(self._first_states)
        self._arrivals = [tables.cells(state, observed) for state in range(len(tables.states))]
        self._successors: dict[Configuration, list[tuple[Action, Configuration]]] = {}

    def starts(self) -> list[Configuration]:
        counts = (self._counted, *[0] * (self.tables.worker_states - 1))
        choices = (self._arrivals[state] for state in self._first_states)
        return [Configuration(named, counts) for named in itertools.product(*choices)]

    def parties(self, at: Configuration) -> list[int]:
        return [*range(self.named), *(self.named + state for state, count in enumerate(at.counts) if count)]

    def cells(self, at: Configuration, party: int) -> list[Cell]:
        """What the party may be holding."""
        return [at.named[party]] if party < self.named else self.tables.cells(party - self.named)

    def enabled(self, at: Configuration, cell: Cell) -> bool:
        return bool(self.tables.targets(cell, _others(_occupancy(at), cell.state)))

    def successors(self, at: Configuration) -> list[tuple[Action, Configuration]]:
        if at not in self._successors:
            occupancy = _occupancy(at)
            found = self._successors[at] = []
            for party in self.parties(at):
                ways = {
                    target: cell
                    for cell in reversed(self.cells(at, party))
                    for target in self.tables.targets(cell, _others(occupancy, cell.state))
                }
                for target, cell in ways.items():
                    action = Action(party, cell, target)
                    found.extend((action, after) for after in self._after(at, action))
        return self._successors[at]

    def _after(self, at: Configuration, action: Action) -> Iterator[Configuration]:
        party, source, target = action.party, action.cell.state, action.arrival
        if party < self.named:
            for cell in self._arrivals[target]:
                yield Configuration((*at.named[:party], cell, *at.named[party + 1 :]), at.counts)
            return
        if source == target:
            yield at
            return
        counts = list(at.counts)
        counts[target] = min(counts[target] + 1, MANY) if self.abstract else counts[target] + 1
        if self.abstract and counts[source] == MANY:
            yield Configuration(at.named, tuple(counts))
        counts[source] -= 1
        yield Configuration(at.named, tuple(counts))


def _occupancy(at: Configuration) -> tuple[int, int]:
    """The states with at least one process, and those with at least two."""
    once = twice = 0
    for state, count in enumerate(at.counts):
        once |= (count > 0) << state
        twice |= (count > 1) << state
    for cell in at.named:
        twice |= once & 1 << cell.state
        once |= 1 << cell.state
    return once, twice


def _others(occupancy: tuple[int, int], own_state: int) -> int:
    once, twice = occupancy
    return once & ~(1 << own_state) | twice
