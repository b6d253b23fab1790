"""Other ways into a symbolic game, for when the usual one is slow. Their circuits are mostly larger."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.model.bit_names import signal_of

from ...verdict import Verdict
from ..bdds import Bdd, Manager
from ..problem import Outcome, Problem
from .construction.arena import Game, build_games
from .extraction.circuits import symbolic_controller
from .extraction.goalwise import goalwise_logic
from .quick import ENGINE, reduced_win
from .solving.fixpoint import safe_region
from .solving.reductions import aftermath_of, strict, without_idle_latches

# From so many BDD nodes of safe moves, the usual way is bounded too.
_LARGE_NODES = 7_000
_LEAST_ONE_HOT = 4  # bits

_NO_ANSWER = Outcome(Verdict.UNKNOWN, ENGINE)


def second_try(problem: Problem) -> Outcome:
    """Within the reachable states and goal by goal; at first with at most one high bit on each wide output bus."""
    (whole,) = build_games(problem.interface, [problem.formula])
    if whole.clusters or not whole.we_answer or whole.turns[0].signals or not (end := aftermath_of(whole)).trivial:
        return _NO_ANSWER
    game = end.before()
    lean = without_idle_latches(strict(game))
    one_hot = _with_one_hot_buses(lean)
    if one_hot is None or (won := reduced_win(one_hot, 0)) is None:
        if len(lean.allowed & lean.into(_safe_states(lean))) >= _LARGE_NODES:
            return _NO_ANSWER
        if (won := reduced_win(game, 0)) is None:
            return Outcome(Verdict.UNREALIZABLE, ENGINE, reason="the environment wins the spec's game")
    controller = symbolic_controller(replace(goalwise_logic(*won), outputs=problem.interface.outputs))
    return Outcome(Verdict.REALIZABLE, ENGINE, (controller,))


def _with_one_hot_buses(game: Game) -> Game | None:
    """A harder game with far fewer states; None if it is the same, or cannot even be played safely."""
    buses: dict[str, list[str]] = {}
    for name in game.signals(True):
        buses.setdefault(signal_of(name), []).append(name)
    harder = game
    for bits in (each for each in buses.values() if len(each) >= _LEAST_ONE_HOT):
        trial = replace(harder, allowed=harder.allowed & _at_most_one(game.manager, bits))
        if trial.allowed != harder.allowed and game.initial <= _safe_states(trial):
            harder = trial
    return None if harder is game else harder


def _at_most_one(manager: Manager, bits: Sequence[str]) -> Bdd:
    none = few = manager.true
    for bit in map(manager.var, bits):
        none, few = none & ~bit, manager.ite(bit, none, few)
    return few


def _safe_states(game: Game) -> Bdd:
    return safe_region(game.predecessors(game.winning, game.allowed), game.manager.true, game.initial)
