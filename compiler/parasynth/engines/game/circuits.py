"""From a permissive strategy to a small controller, by way of an explicit machine where that is affordable."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.machine import Controller, Machine

from ..bdds import new_manager
from ..cones import live_size
from ..netlists import Logic, controller_of, logic_of
from ..problem import Interface
from ..reachability import reachable
from ..shrink import shrink, table_controller
from ..state_tables import completed_machine, minimised, tabulate
from .arena import Game
from .functions import strategy_logic
from .reductions import Aftermath
from .strategy import Strategy

_MAX_EDGES = 12_000
_MAX_STATES = 100
_MAX_TABLE_NODES = 10_000
_MAX_TABLE_LATCHES = 40
_CHECK_BUDGET = 200_000
# A circuit this small gains nothing from a table, except to be shown as one.
_SHOWN_LATCHES = 6
_SHOWN_EDGES = 300


def strategy_controller(strategy: Strategy, aftermath: Aftermath, interface: Interface) -> Controller:
    """A controller for the whole game, from a strategy that ends where the aftermath begins."""
    if aftermath.trivial:
        candidates = _candidates(strategy, interface)
    else:
        # A circuit that takes no notice of the aftermath is smaller, and often keeps the promises anyway.
        hopeful = _candidates(strategy, interface) if strategy.moves.dag_size <= _MAX_TABLE_NODES else []
        candidates = [candidate for candidate in hopeful if _makes_only_allowed_moves(candidate, aftermath.game)]
        candidates = candidates or _candidates(aftermath.appended_to(strategy), interface)
    best = min(candidates, key=lambda candidate: candidate.circuit.size)
    if best.machine is None and len(best.circuit.latches) <= _SHOWN_LATCHES and best.circuit.size <= _SHOWN_EDGES:
        logic = logic_of(best, new_manager([*interface.inputs, *interface.outputs]))
        return replace(best, machine=_machine(logic, interface, _SHOWN_EDGES))
    return best


def symbolic_controller(logic: Logic) -> Controller:
    forms = (controller_of(logic, covers) for covers in (True, False))
    return shrink(min(forms, key=lambda controller: live_size(controller.circuit)))


def _candidates(strategy: Strategy, interface: Interface) -> list[Controller]:
    logic = replace(strategy_logic(strategy), outputs=interface.outputs)
    machine = _machine(logic, interface, _MAX_EDGES)
    return [*([table_controller(machine)] if machine else []), symbolic_controller(logic)]


def _machine(logic: Logic, interface: Interface, max_edges: int) -> Machine | None:
    nodes = sum(function.dag_size for function in (logic.care, *logic.wires.values(), *logic.latches.values()))
    if nodes > _MAX_TABLE_NODES or len(logic.latches) > _MAX_TABLE_LATCHES:
        return None
    table = tabulate(logic, interface.moore, max_edges)
    smallest = table and minimised(table, _MAX_STATES)
    return completed_machine(smallest) if smallest else None


def _makes_only_allowed_moves(controller: Controller, game: Game) -> bool:
    if controller.circuit.size > _MAX_TABLE_NODES // 10:
        return False
    logic = logic_of(controller, game.manager)
    watchers = game.latches_behind(game.allowed)
    starts = tuple(ours | theirs for ours, theirs in zip(logic.starts, game.starts, strict=True))
    loop = replace(logic, latches={**logic.latches, **watchers}, starts=starts)
    states = reachable(loop.latches, loop.initial, loop.wiring, _CHECK_BUDGET)
    return states is not None and states & loop.wiring <= game.allowed
