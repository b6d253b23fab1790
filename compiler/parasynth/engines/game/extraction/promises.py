"""Keeps the unconditional promises of a game in circuits that were built with no regard for broken assumptions."""

from __future__ import annotations

import functools
from collections.abc import Callable
from dataclasses import replace

from parasynth_hdl.model.machine import Controller

from ...bdds import Bdd, assign, conjoin
from ...circuits.netlists import logic_of
from ...circuits.reachability import reachable
from ...circuits.state_tables import Effect, Table
from ..construction.arena import Game

_MAX_CHECKED_GATES = 1_000
_CHECK_BUDGET = 200_000


def keeps_promises(controller: Controller, game: Game) -> bool:
    """Whether the circuit can be shown, within a budget, to make only allowed moves."""
    if controller.circuit.size > _MAX_CHECKED_GATES:
        return False
    logic = logic_of(controller, game.manager)
    loop = replace(game, latches=game.latches_behind(game.allowed)).played_by(logic)
    states = reachable(loop.latches, loop.initial, logic.wiring, _CHECK_BUDGET)
    return states is not None and states & logic.wiring <= game.allowed


def harmless_inputs(table: Table, game: Game) -> Callable[[int, Effect], Bdd]:
    """For a row and an effect, the inputs on which a new edge with that effect would keep the promises."""
    manager = game.manager
    safe = [manager.true for _ in table.rows]  # the game's states from which a row's own edges keep them
    entering = functools.cache(lambda region: game.allowed & game.into(region))

    def keeps(row: int, effect: Effect) -> Bdd:
        high = table.rows[row].high | effect.high
        return assign(entering(safe[effect.target]), {name: name in high for name in table.outputs})

    def narrowed(row: int) -> Bdd:
        edges = (when.implies(keeps(row, effect)) for effect, when in table.rows[row].edges.items())
        return manager.forall(table.inputs, conjoin(manager, edges))

    while (smaller := [narrowed(row) for row in range(len(safe))]) != safe:
        safe = smaller
    return lambda row, effect: manager.forall(game.latches, safe[row].implies(keeps(row, effect)))
