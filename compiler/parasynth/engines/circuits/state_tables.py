"""Explicit machines whose edges may leave some inputs unspecified, and their minimisation.

Finding the smallest such machine is NP-hard (Pfleeger, 1973). States are merged greedily in breadth-first
order, each merge with all those that it implies. On a fully specified machine that is exact.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.machine import Controller, Edge, Machine, State

from ..bdds import Bdd, Manager, assign, conjoin, disjoin, from_formula, is_empty, new_manager, restrict, to_formula
from .netlists import Logic, logic_of
from .reachability import latch_updates, primed

_MAX_NODES = 10_000
_MAX_LATCHES = 40
_TYPICAL_EDGES = 10
_SHOWN_GATES = 300
_SHOWN_INPUTS = 24
_SHOWN_EDGES = 500


class Effect(NamedTuple):
    target: int
    high: frozenset[str]  # of the Mealy outputs


class Row(NamedTuple):
    high: frozenset[str]  # of the Moore outputs
    edges: dict[Effect, Bdd]  # disjoint sets of inputs


@dataclass(frozen=True)
class Table:
    manager: Manager
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    rows: tuple[Row, ...]
    starts: tuple[int, ...]


def table_of(machine: Machine) -> Table:
    manager = new_manager(
        [*names_in(*(edge.when for state in machine.states for edge in state.edges)), *machine.inputs]
    )
    label = functools.cache(functools.partial(from_formula, manager))
    rows = []
    for state in machine.states:
        edges: dict[Effect, Bdd] = {}
        for edge in state.edges:
            effect = Effect(edge.target, edge.high)
            edges[effect] = edges.get(effect, manager.false) | label(edge.when)
        rows.append(Row(state.high, edges))
    return Table(manager, machine.inputs, machine.outputs, tuple(rows), machine.starts)


def tabulate(logic: Logic, moore: frozenset[str], max_edges: int) -> Table | None:
    """The reachable states of the logic, specified within its care set; None if there are too many edges."""
    manager = logic.manager
    nodes = sum(function.dag_size for function in (logic.care, *logic.wires.values(), *logic.latches.values()))
    if nodes > _MAX_NODES or len(logic.latches) > _MAX_LATCHES:
        return None
    if logic.care != manager.true:
        cared = manager.exist([*logic.inputs, *logic.wires], logic.care)
        if manager.count(cared, len(logic.latches)) * _TYPICAL_EDGES > max_edges:
            return None
    wiring, updates = logic.wiring, latch_updates(logic.latches)
    inner = [name for name in logic.wires if name not in logic.outputs]
    mealy = [name for name in logic.outputs if name not in moore]
    results = {*logic.outputs, *map(primed, logic.latches)}
    states = list(dict.fromkeys(logic.starts))
    numbers = {state: number for number, state in enumerate(states)}
    rows = []
    for state in states:
        values = {name: name in state for name in logic.latches}
        wired = assign(wiring, values)
        high = frozenset(name for name in logic.outputs if name in moore and wired <= manager.var(name))
        moves = conjoin(manager, [wired & assign(logic.care, values), *(assign(each, values) for each in updates)])
        moves = manager.exist(inner, moves)
        edges = {}
        possible = manager.exist(logic.inputs, moves)
        if (max_edges := max_edges - max(1, manager.count(possible, len(results)))) < 0:
            return None
        for result in _assignments(possible, sorted(results)):
            successor = frozenset(name for name in logic.latches if result[primed(name)])
            if numbers.setdefault(successor, len(states)) == len(states):
                states.append(successor)
            edges[Effect(numbers[successor], frozenset(name for name in mealy if result[name]))] = assign(moves, result)
        rows.append(Row(high, edges))
    return Table(manager, logic.inputs, logic.outputs, tuple(rows), tuple(numbers[start] for start in logic.starts))


def _assignments(function: Bdd, names: Sequence[str]) -> list[dict[str, bool]]:
    """Those that satisfy it, in lexicographic order. dd's `pick_iter` would load a parser generator."""
    partial: list[tuple[dict[str, bool], Bdd]] = [] if is_empty(function) else [({}, function)]
    for name in names:
        high = function.bdd.var(name)
        partial = [
            (values | {name: value}, rest)
            for values, each in partial
            for value, rest in ((False, each & ~high), (True, each & high))
            if not is_empty(rest)
        ]
    return [values for values, _ in partial]


def minimised(table: Table, max_states: int) -> Table | None:
    """None as soon as more than `max_states` states are found to stay apart."""
    merger = _Merger(table)
    kept: list[int] = []
    waiting = list(table.starts)
    for candidate in waiting:
        state = merger.find(candidate)
        if state in kept:
            continue
        if any(merger.merge(other, state, set(kept)) for other in kept):
            waiting += (
                effect.target for each in kept for effect in merger.rows[each].edges if effect.target not in kept
            )
        elif len(kept) == max_states:
            return None
        else:
            kept.append(state)
            waiting += (effect.target for effect in merger.rows[state].edges)
    numbers = {state: number for number, state in enumerate(kept)}
    rows = []
    for state in kept:
        edges = merger.edges(state)
        renamed = {Effect(numbers[effect.target], effect.high): when for effect, when in edges.items()}
        rows.append(Row(merger.rows[state].high, renamed))
    starts = tuple(numbers[merger.find(start)] for start in table.starts)
    return Table(table.manager, table.inputs, table.outputs, tuple(rows), starts)


class _Merger:
    """A union-find over states in which a failed merge is undone."""

    def __init__(self, table: Table) -> None:
        self.rows = list(table.rows)
        self._parents = list(range(len(table.rows)))

    def find(self, state: int) -> int:
        while self._parents[state] != state:
            state = self._parents[state]
        return state

    def edges(self, *states: int) -> dict[Effect, Bdd]:
        joined: dict[Effect, Bdd] = {}
        for state in states:
            for (target, high), when in self.rows[state].edges.items():
                effect = Effect(self.find(target), high)
                joined[effect] = joined[effect] | when if effect in joined else when
        return joined

    def merge(self, into: int, state: int, distinct: set[int]) -> bool:
        """Merge the two and all that this implies, unless that takes a clash or joins two `distinct` states."""
        undo: list[tuple[int, int, Row]] = []
        pairs = [(into, state)]
        for pair in pairs:
            a, b = sorted(map(self.find, pair), key=lambda each: (each not in distinct, each))
            if a == b:
                continue
            row = None if b in distinct else self._joined(a, b, pairs)
            if row is None:
                for survivor, merged, before in reversed(undo):
                    self.rows[survivor], self._parents[merged] = before, merged
                return False
            undo.append((a, b, self.rows[a]))
            self.rows[a], self._parents[b] = row, a
        return True

    def _joined(self, a: int, b: int, implied: list[tuple[int, int]]) -> Row | None:
        if self.rows[a].high != self.rows[b].high:
            return None
        edges = self.edges(a)
        added = {}
        for theirs, when in self.edges(b).items():
            for ours, taken in edges.items():
                if not when <= ~taken:
                    if ours.high != theirs.high or self.rows[ours.target].high != self.rows[theirs.target].high:
                        return None
                    implied.append((ours.target, theirs.target))
                    when &= ~taken
            if not is_empty(when):
                added[theirs] = edges[theirs] | when if theirs in edges else when
        return Row(self.rows[a].high, edges | added)


def completed_machine(table: Table, harmless: Callable[[int, Effect], Bdd] | None = None) -> Machine:
    """Each unspecified input takes the edge that makes the conditions simplest.

    Where it can, it takes one for which it is `harmless(row, effect)`.
    """
    effects = list(dict.fromkeys(effect for row in table.rows for effect in row.edges))
    states = []
    for number, row in enumerate(table.rows):
        edges = _completed(row.edges or {Effect(number, frozenset()): table.manager.true})
        if harmless is not None:
            unspecified = ~disjoin(table.manager, row.edges.values())
            edges = _redirected(edges, unspecified, effects, functools.partial(harmless, number))
        kept = (Edge(to_formula(when), *effect) for effect, when in edges.items() if not is_empty(when))
        states.append(State(row.high, tuple(kept)))
    return Machine(table.inputs, table.outputs, tuple(states), table.starts)


def _completed(edges: dict[Effect, Bdd]) -> dict[Effect, Bdd]:
    manager = next(iter(edges.values())).bdd
    specified, free = disjoin(manager, edges.values()), manager.true
    completed = {}
    for effect, when in edges.items():
        completed[effect] = free if specified <= when else free & restrict(when, specified)
        specified, free = specified & ~when, free & ~completed[effect]
    return completed


def _redirected(
    edges: dict[Effect, Bdd], movable: Bdd, effects: list[Effect], harmless: Callable[[Effect], Bdd]
) -> dict[Effect, Bdd]:
    harmful = movable & disjoin(movable.bdd, (when & ~harmless(effect) for effect, when in edges.items()))
    for effect in (*edges, *effects):
        if is_empty(harmful):
            break
        moved = harmful & harmless(effect)
        edges = {each: when & ~moved for each, when in edges.items()}
        edges[effect] = edges.get(effect, moved) | moved
        harmful &= ~moved
    return edges


def with_machine(controller: Controller, moore: frozenset[str]) -> Controller:
    """The controller with its table, if it has one or is small enough to be shown as one."""
    circuit = controller.circuit
    if controller.machine is None and circuit.size <= _SHOWN_GATES and len(circuit.inputs) <= _SHOWN_INPUTS:
        table = tabulate(logic_of(controller, new_manager(circuit.inputs)), moore, _SHOWN_EDGES)
        if table is not None and (table := minimised(table, len(table.rows))) is not None:
            return replace(controller, machine=completed_machine(table))
    return controller
