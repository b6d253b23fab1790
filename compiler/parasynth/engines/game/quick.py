"""The symbolic game engine from end to end."""

from __future__ import annotations

import contextlib
import signal

from parasynth_hdl.model.machine import Controller

from ...runtime.deadline import NEVER
from ...runtime.jobs import JobFailed
from ...runtime.race import isolated
from ...verdict import Verdict
from ..problem import Outcome, Problem
from .arena import Game, build_game
from .circuits import strategy_controller, symbolic_controller
from .fixpoint import winning_plan
from .functions import strategy_logic
from .reductions import aftermath_of, strict, without_idle_latches
from .strategy import permissive_strategy

ENGINE = "game"
_COUNTER_STRATEGY_SECONDS = 1.5


def quick_win(problem: Problem) -> Outcome:
    """Solve the problem in this process. The game is exact, so a loss is a proof."""
    aftermath = aftermath_of(build_game(problem))
    exact = aftermath.before()
    # The strict game is cheaper, and its strategies never break a guarantee in the hope of a later excuse.
    harder = strict(exact)
    for game in map(without_idle_latches, (harder, exact) if harder.allowed != exact.allowed else (exact,)):
        if (plan := winning_plan(game)) is not None:
            controller = strategy_controller(permissive_strategy(game, plan), aftermath, problem.interface)
            return Outcome(Verdict.REALIZABLE, ENGINE, (controller,))
    return _refutation(aftermath.game)


def _refutation(game: Game) -> Outcome:
    counter_strategy = None
    if game.starts == (frozenset(),):
        with contextlib.suppress(JobFailed):
            counter_strategy = isolated("the counter-strategy", NEVER, _counter_strategy, game)
    reason = "the environment wins the game of the spec's deterministic monitors"
    return Outcome(Verdict.UNREALIZABLE, ENGINE, counter_strategy=counter_strategy, reason=reason)


def _counter_strategy(game: Game) -> Controller | None:
    """The verdict does not need it, so this process is killed once it has had its share of CPU time."""
    signal.setitimer(signal.ITIMER_PROF, _COUNTER_STRATEGY_SECONDS)
    plan = winning_plan(dual := game.dual())
    return plan and symbolic_controller(strategy_logic(permissive_strategy(dual, plan)))
