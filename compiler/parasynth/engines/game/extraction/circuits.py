"""From a permissive strategy to a small controller, by way of an explicit machine where that is affordable."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.machine import Controller

from ...circuits.cones import live_size
from ...circuits.netlists import Logic, controller_of
from ...circuits.shrink import shrink, table_controller
from ...circuits.state_tables import completed_machine, minimised, tabulate, with_machine
from ...problem import Interface
from ..construction.arena import Game
from ..solving.reductions import Aftermath
from ..solving.strategy import Strategy
from .functions import strategy_logic
from .promises import harmless_inputs, keeps_promises

_MAX_EDGES = 6_000
_MAX_STATES = 100
_FEW_EDGES = 24
_EDGES_PER_GATE = 10
# A table seldom beats a circuit with more of both, and takes long to show that.
_MANY_LATCHES, _MANY_GATES = 8, 150
_MAX_HOPEFUL_NODES = 10_000
# A flip-flop takes the area of several gates.
_LATCH_COST = 3


def strategy_controller(strategy: Strategy, aftermath: Aftermath, interface: Interface) -> Controller:
    """A controller for the whole game, from a strategy that ends where the aftermath begins."""
    if aftermath.trivial:
        candidates = _candidates(strategy, interface)
    else:
        # A circuit that takes no notice of the aftermath is smaller, and often keeps the promises anyway.
        affordable = strategy.moves.dag_size <= _MAX_HOPEFUL_NODES
        hopeful = _candidates(strategy, interface, aftermath.game) if affordable else []
        candidates = [candidate for candidate in hopeful if keeps_promises(candidate, aftermath.game)]
        candidates = candidates or _candidates(aftermath.appended_to(strategy), interface)
    return with_machine(min(candidates, key=_area), interface.moore)


def symbolic_controller(logic: Logic) -> Controller:
    forms = (controller_of(logic, covers) for covers in (True, False))
    return shrink(min(forms, key=lambda controller: live_size(controller.circuit)))


def _area(controller: Controller) -> int:
    return len(controller.circuit.gates) + _LATCH_COST * len(controller.circuit.latches)


def _candidates(strategy: Strategy, interface: Interface, promises: Game | None = None) -> list[Controller]:
    logic = replace(strategy_logic(strategy), outputs=interface.outputs)
    symbolic = symbolic_controller(logic)
    latches, gates = len(symbolic.circuit.latches), len(symbolic.circuit.gates)
    unpromising = not latches or (latches > _MANY_LATCHES and gates > _MANY_GATES)
    if unpromising and (promises is None or keeps_promises(symbolic, promises)):
        return [symbolic]
    worthwhile = _MAX_EDGES if promises else min(_MAX_EDGES, _EDGES_PER_GATE * (_area(symbolic) + _FEW_EDGES))
    table = tabulate(logic, interface.moore, worthwhile)
    if table is None or (table := minimised(table, _MAX_STATES)) is None:
        return [symbolic]
    if promises is None and sum(len(row.edges) for row in table.rows) > _area(symbolic) // 2 + _FEW_EDGES:
        return [symbolic]  # an edge takes about two gates
    harmless = harmless_inputs(table, promises) if promises else None
    return [table_controller(completed_machine(table, harmless)), symbolic]
