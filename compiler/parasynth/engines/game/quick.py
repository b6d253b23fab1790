"""The symbolic game engine from end to end."""

from __future__ import annotations

from parasynth_hdl.model.machine import Controller

from ...runtime.deadline import NEVER
from ...runtime.work import hurried
from ...verdict import Verdict
from ..problem import Interface, Outcome, Problem
from .construction.arena import Game, build_games
from .extraction.circuits import strategy_controller, symbolic_controller
from .extraction.extras import if_affordable
from .extraction.functions import strategy_logic
from .solving.fixpoint import Plan, winning_plan
from .solving.reductions import aftermath_of, strict, without_idle_latches
from .solving.strategy import permissive_strategy

ENGINE = "game"
_COUNTER_STRATEGY_SECONDS = 1.5


def quick_win(problem: Problem) -> Outcome:
    """Solve the problem with no time limit. The game is exact, so a loss is a proof."""
    (game,) = build_games(problem.interface, [problem.formula])
    if (controller := winning_controller(game, problem.interface)) is not None:
        return Outcome(Verdict.REALIZABLE, ENGINE, (controller,))
    counter_strategy = None
    if game.starts == (frozenset(),) and not hurried():
        counter_strategy = if_affordable(_COUNTER_STRATEGY_SECONDS, NEVER, _counter_strategy, game)
    reason = "the environment wins the game of the spec's deterministic monitors"
    return Outcome(Verdict.UNREALIZABLE, ENGINE, counter_strategy=counter_strategy, reason=reason)


def winning_controller(game: Game, interface: Interface) -> Controller | None:
    aftermath = aftermath_of(game)
    won = reduced_win(aftermath.before())
    return strategy_controller(permissive_strategy(*won), aftermath, interface) if won else None


def reduced_win(exact: Game) -> tuple[Game, Plan] | None:
    """A reduced game with a plan that wins it, and so wins `exact`; None if that is lost."""
    # The strict game is cheaper, and its strategies never break a guarantee in the hope of a later excuse.
    harder = strict(exact)
    for game in map(without_idle_latches, (harder, exact) if harder.allowed != exact.allowed else (exact,)):
        if (plan := winning_plan(game)) is not None:
            return game, plan
    return None


def _counter_strategy(game: Game) -> Controller | None:
    plan = winning_plan(dual := game.dual())
    return symbolic_controller(strategy_logic(permissive_strategy(dual, plan))) if plan else None
