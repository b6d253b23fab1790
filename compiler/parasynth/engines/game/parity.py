"""The whole formula as one explicit parity game for each initial state.

Spot's games are Mealy. Moore outputs become Mealy outputs that are chosen one letter earlier: in the
formula every other signal moves under X.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import Formula, atom, names_in, next_step, substitute
from parasynth_hdl.model.machine import Edge, Machine, State

from ...verdict import Verdict
from ..circuits.shrink import table_controller
from ..circuits.state_tables import completed_machine, minimised, table_of
from ..problem import Interface, Outcome, Problem

ENGINE = "parity"
_MAX_MERGED_STATES = 200


def solve_parity(problem: Problem) -> Outcome:
    from ...logic.search.parity_games import mealy_machine, won_game  # noqa: PLC0415 - loads Spot

    interface = problem.interface
    machines = []
    for start in interface.starts:
        game = won_game(mealy_formula(start & problem.formula, interface), interface.outputs, "acd")
        if game is None:
            return Outcome(Verdict.UNREALIZABLE, ENGINE, reason="the environment wins the spec's parity game")
        machines.append(mealy_machine(game, interface.inputs, interface.outputs))
    machine = _united(machines, interface)
    if (table := minimised(table_of(machine), _MAX_MERGED_STATES)) is not None:
        machine = completed_machine(table)
    return Outcome(Verdict.REALIZABLE, ENGINE, (table_controller(machine),))


def mealy_formula(formula: Formula, interface: Interface) -> Formula:
    if not interface.moore:
        return formula
    late = [atom(name) for name in names_in(formula) if name not in interface.moore]
    return substitute(formula, {bit: next_step(bit) for bit in late})


def _united(machines: list[Machine], interface: Interface) -> Machine:
    """One machine with a start for each. A state holds the Moore outputs that were chosen on the way to it."""
    moore = interface.moore
    keys = []
    for which, machine in enumerate(machines):
        # The first letter has no input yet, so any edge will do.
        first = machine.states[machine.starts[0]].edges[0]
        keys.append((which, first.target, first.high & moore) if moore else (which, machine.starts[0], moore))
    numbers = {key: number for number, key in enumerate(keys)}
    states = []
    for which, source, high in keys:
        edges = []
        for edge in machines[which].states[source].edges:
            key = (which, edge.target, edge.high & moore)
            if numbers.setdefault(key, len(keys)) == len(keys):
                keys.append(key)
            edges.append(Edge(edge.when, numbers[key], edge.high - moore))
        states.append(State(high, tuple(edges)))
    return replace(machines[0], states=tuple(states), starts=tuple(range(len(machines))))
