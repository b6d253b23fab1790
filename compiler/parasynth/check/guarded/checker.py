"""Runs and deadlocks of guarded templates at a given size. Only infinite runs count for formulas."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, partial
from typing import Any

from parasynth_hdl.guarded.signals import ground_bit, own_inputs, template_bits
from parasynth_hdl.model.formula import FALSE, Formula, names_in
from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.trace import Trace

from ...logic.proof.guarded import Fairness, Run
from ...logic.proof.omega import Transition
from ...logic.proof.omega_translation import existential_automaton
from ...runtime.deadline import Deadline
from .cycles import CycleSearch, FairComponent, between
from .runs import Step, named_run, run_trace
from .system import Action, Configuration, Edge, Graph, System
from .tables import Cell, Tables

_automaton = lru_cache(maxsize=256)(existential_automaton)


class Checker:
    """Its methods raise TimeoutError at the deadline, and TooLarge."""

    def __init__(self, spec: Spec, templates: GuardedTemplates, deadline: Deadline) -> None:
        assert spec.guards is not None
        self._spec, self._deadline = spec, deadline
        self._tables = Tables(templates, spec.guards)
        self._system = cache(partial(System, self._tables))
        self._graphs: dict[int | None, tuple[System, Graph[Configuration]]] = {}

    def trace(self, run: Run) -> Trace:
        return run_trace(self._spec, self._tables, run)

    def run_with(self, formula: Formula, tracked: int, size: int, fairness: Fairness) -> Run | None:
        """A fair run on which the formula, over the leader and the first `tracked` workers, holds."""
        automaton = _automaton(formula)
        if automaton.acceptance is FALSE:
            return None
        system = self._system(tracked, size - tracked, self._inputs_in(formula, tracked))
        owners = [*range(tracked), None]

        @cache
        def transitions(state: int, named: tuple[Cell, ...]) -> list[Transition]:
            high = {
                ground_bit(bit, owner)
                for cell, owner in zip(named, owners, strict=False)
                for bit in (*cell.inputs, *self._tables.states[cell.state].high)
            }
            return [
                each
                for each in automaton.leaving[state]
                if any(all((bit in high) == value for bit, value in cube) for cube in each.label)
            ]

        def successors(node: tuple[Configuration, int]) -> Iterator[tuple[Action, tuple[Configuration, int]]]:
            at, state = node
            for transition in transitions(state, at.named):
                for (party, cell, arrival, _), after in system.successors(at):
                    yield Action(party, cell, arrival, transition.marks), (after, transition.target)

        graph = Graph([(start, automaton.start) for start in system.starts()], successors, self._deadline)
        marks = frozenset(map(int, names_in(automaton.acceptance)))
        search = CycleSearch(system, [at for at, _ in graph.nodes], fairness, marks)
        component = search.find(graph.edges, {})
        return _lasso(search, graph, component) if component else None

    def global_deadlock(self, size: int) -> Run | None:
        """A run to a configuration in which no process can move."""
        system, graph = self._graph(size)
        for node, at in enumerate(graph.nodes):
            stuck = {}
            for party in system.parties(at):
                disabled = [cell for cell in system.cells(at, party) if not system.enabled(at, cell)]
                if not disabled:
                    break
                stuck[party] = disabled[0]
            else:
                return named_run(system, _steps(graph.nodes, graph.path_to(node)), [(at, None)], stuck)
        return None

    def local_deadlock(self, size: int, fairness: Fairness) -> Run | None:
        """An infinite fair run on which some process is disabled from some moment on."""
        system, graph = self._graph(size)
        search = CycleSearch(system, graph.nodes, fairness)
        component = _starving(search, graph.edges)
        return _lasso(search, graph, component) if component else None

    def excludes_local_deadlock(self, fairness: Fairness) -> bool:
        """True proves that no size above `MANY` has one. False proves nothing."""
        system, graph = self._graph(None)
        return _starving(CycleSearch(system, graph.nodes, fairness), graph.edges) is None

    def _graph(self, size: int | None) -> tuple[System, Graph[Configuration]]:
        if size not in self._graphs:
            system = self._system(1, None if size is None else size - 1, frozenset())
            self._graphs[size] = system, Graph(system.starts(), system.successors, self._deadline)
        return self._graphs[size]

    def _inputs_in(self, formula: Formula, tracked: int) -> frozenset[str]:
        read = set(names_in(formula))
        return frozenset(
            bit
            for owner in (*range(tracked), None)
            for bit in template_bits(own_inputs(self._spec, owner is not None))
            if ground_bit(bit, owner) in read
        )


def _starving(search: CycleSearch, edges: Sequence[Edge]) -> FairComponent | None:
    """By symmetry, the process that starves is the tracked worker or the leader."""
    system = search.system
    for party in range(system.named):
        disabled: dict[Cell, set[int]] = {}
        for node, at in enumerate(search.configurations):
            if not system.enabled(at, at.named[party]):
                disabled.setdefault(at.named[party], set()).add(node)
        for cell, nodes in disabled.items():
            if found := search.find(between(edges, nodes), {party: cell}):
                return found
    return None


def _lasso(search: CycleSearch, graph: Graph[Any], component: FairComponent) -> Run:
    nodes, cycle = search.configurations, component.tour()
    stem = graph.path_to(cycle[0].source)
    return named_run(search.system, _steps(nodes, stem), _steps(nodes, cycle), component.stuck)


def _steps(nodes: Sequence[Configuration], path: Sequence[Edge]) -> list[Step]:
    return [(nodes[edge.source], edge.action) for edge in path]
