"""Cooperative synthesis: replaces a circuit that wins by falsifying the assumptions with one that lets them hold.

The new circuit must also be able to name, in each cycle, inputs that it expects. An environment that
follows them from any point on keeps its assumptions (Bloem, Ehlers and Könighofer, 2015).
That only adds to the winning condition, so the spec still holds.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import Formula, all_of, names_in
from parasynth_hdl.model.machine import Controller

from ...policy import Games
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..bdds import Bdd, conjoin, declare_beside
from ..circuits.netlists import logic_of
from ..circuits.reachability import reachable
from ..problem import Outcome, Problem
from .construction.arena import Game, Turn, build_games
from .construction.conditions import Kind, Leaf, join
from .extraction.extras import if_affordable
from .quick import ENGINE, winning_controller
from .solving.fixpoint import safe_region, winning_plan

_MAX_GATES = 400
_REACHABILITY_BUDGET = 100_000


def cooperative(problem: Problem, outcome: Outcome, deadline: Deadline, games: Games | None) -> Outcome:
    """The outcome, or one whose circuit leaves the environment a way to keep its assumptions."""
    assumed = all_of(formula for each in problem.obligations for formula in each.assumptions)
    if outcome.verdict is not Verdict.REALIZABLE or set(problem.interface.outputs).isdisjoint(names_in(assumed)):
        return outcome
    (controller,) = outcome.controllers
    if games is None or games.cooperation is None or controller.circuit.size > _MAX_GATES:
        return outcome
    better = if_affordable(games.cooperation, deadline, _replacement, problem, assumed, controller)
    return outcome if better is None else Outcome(Verdict.REALIZABLE, ENGINE, (better,))


def _replacement(problem: Problem, assumed: Formula, controller: Controller) -> Controller | None:
    (assumptions,) = build_games(problem.interface, [assumed])
    if not _falsifies(controller, _played_together(assumptions)):
        return None
    game, assumptions = build_games(problem.interface, [problem.formula, assumed])
    return winning_controller(_with_cooperation(game, _played_together(assumptions)), problem.interface)


def _played_together(game: Game) -> Game:
    """Both sides help, and a move is allowed only if the play can go on for ever."""
    game = replace(game, turns=(Turn(True, (*game.signals(True), *game.signals(False))),))
    viable = safe_region(game.predecessors(game.winning, game.allowed), game.manager.true, None)
    return replace(game, allowed=game.allowed & game.into(viable))


def _falsifies(controller: Controller, assumptions: Game) -> bool:
    """Whether the circuit can reach a state, with the assumptions intact, after which no run keeps them."""
    logic = logic_of(controller, assumptions.manager)
    loop = assumptions.played_by(logic)
    loop = replace(loop, allowed=loop.allowed & logic.wiring)
    states = reachable(loop.latches, loop.initial, loop.allowed, _REACHABILITY_BUDGET)
    return states is not None and winning_plan(loop, states) is None


def _with_cooperation(game: Game, assumptions: Game) -> Game:
    manager = game.manager
    expected = {f"\0expected {name}": name for name in game.signals(False)}
    followed = conjoin(
        manager, (declare_beside(manager, ghost, name).equiv(manager.var(name)) for ghost, name in expected.items())
    )
    strayed, misled = (declare_beside(manager, name, None) for name in ("\0strayed", "\0misled"))
    breaks: Bdd = ~assumptions.allowed & ~strayed & ~misled
    latches = {**game.latches, strayed.var: strayed | breaks & ~followed, misled.var: misled | breaks & followed}
    fair = join(False, [Leaf(Kind.RECURS, ~followed), assumptions.condition])
    cooperation = join(False, [Leaf(Kind.REACHED, strayed), join(True, [Leaf(Kind.KEPT, ~misled), fair])])
    first, *later = game.turns
    turns = (Turn(True, (*first.signals, *expected)), *later)
    return replace(game, turns=turns, latches=latches, condition=join(True, [game.condition, cooperation]))
