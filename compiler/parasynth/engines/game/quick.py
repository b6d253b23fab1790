"""The symbolic game engine from end to end."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.model.machine import Controller

from ...policy import Games
from ...runtime.deadline import NEVER
from ...runtime.race import at_a_glance
from ...verdict import Verdict
from ..circuits.netlists import Logic
from ..problem import Interface, Outcome, Problem
from .clients.logic import clientwise_logic
from .construction.arena import Game, build_games
from .extraction.circuits import strategy_controller, symbolic_controller
from .extraction.functions import strategy_logic
from .extraction.goalwise import goalwise_logic
from .solving.fixpoint import Plan, step_count, winning_plan
from .solving.reductions import aftermath_of, bounded, impatient, strict, with_one_hot_buses, without_idle_latches
from .solving.strategy import permissive_strategy

ENGINE = "game"
_SMALL_NODES, _LARGE_NODES = 1_000, 7_000
_IMPATIENT_NODES = 3_000
_LARGE_PLAN_NODES = 80_000
_USUAL = Games()


def quick_win(problem: Problem, games: Games = _USUAL) -> Outcome:
    """Solve the problem with no time limit. The game is exact, so a loss is a proof."""
    (game,) = build_games(problem.interface, [problem.formula], games.clustering)
    if (controller := winning_controller(game, problem.interface, games)) is not None:
        return Outcome(Verdict.REALIZABLE, ENGINE, (controller,))
    counter_strategy = None
    if game.starts == (frozenset(),):
        counter_strategy = at_a_glance(games.counter_strategy_seconds, NEVER, _counter_strategy, game)
    reason = "the environment wins the game of the spec's deterministic monitors"
    return Outcome(Verdict.UNREALIZABLE, ENGINE, counter_strategy=counter_strategy, reason=reason)


def winning_controller(game: Game, interface: Interface, games: Games = _USUAL) -> Controller | None:
    aftermath = aftermath_of(game)
    goalwise = aftermath.trivial and game.we_answer and not game.turns[0].signals
    if goalwise and (logic := _logic_of_harder_game(aftermath.before(), games)) is not None:
        return symbolic_controller(replace(logic, outputs=interface.outputs))
    goalwise &= games.goal_by_goal
    if (won := reduced_win(aftermath.before(), _LARGE_NODES if goalwise else None)) is None:
        return None
    reduced, plan = won
    if reduced.bounds is None:
        # One set of all the winning moves gives the smaller circuit, where it is affordable.
        nodes = len(reduced.allowed)
        if not goalwise or nodes < _SMALL_NODES or nodes * step_count(plan) < _LARGE_PLAN_NODES:
            return strategy_controller(permissive_strategy(reduced, plan), aftermath, interface)
        won = reduced_win(reduced, 0) or won
    return symbolic_controller(replace(goalwise_logic(*won), outputs=interface.outputs))


def _logic_of_harder_game(game: Game, games: Games) -> Logic | None:
    """For a large game of a shape that has a far easier way to win. None proves nothing."""
    lean = without_idle_latches(strict(game))
    if len(lean.allowed) < _SMALL_NODES:
        return None
    if game.clusters:
        return clientwise_logic(impatient(lean)) if games.clients else None
    one_hot = with_one_hot_buses(lean) if games.one_hot else None
    won = one_hot and reduced_win(one_hot, 0)
    return goalwise_logic(*won) if won else None


def reduced_win(exact: Game, bounded_from: int | None = None) -> tuple[Game, Plan] | None:
    """A reduced game with a plan that wins it, and so wins `exact`; None if that is lost.

    The game is bounded if its safe moves take `bounded_from` BDD nodes.
    """
    for game in _hardest_first(exact, bounded_from is not None):
        reduced = game if bounded_from is None else bounded(game, bounded_from)
        if reduced is not None and (plan := winning_plan(reduced)) is not None:
            return reduced, plan
    return None


def _hardest_first(exact: Game, may_hurry: bool) -> Iterator[Game]:
    # The strict game is cheaper, and its strategies never break a guarantee in the hope of a later excuse.
    harder = strict(exact)
    lean = without_idle_latches(harder)
    if may_hurry and len(lean.allowed) >= _IMPATIENT_NODES and (hardest := impatient(lean)).allowed != lean.allowed:
        yield hardest
    yield lean
    if harder.allowed != exact.allowed:
        yield without_idle_latches(exact)


def _counter_strategy(game: Game) -> Controller | None:
    plan = winning_plan(dual := game.dual())
    return symbolic_controller(strategy_logic(permissive_strategy(dual, plan))) if plan else None
