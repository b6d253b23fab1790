"""Who wins a machine's game, without the cost of a circuit."""

from __future__ import annotations

from parasynth_hdl.model.spec import Spec

from ...engines.game.construction.arena import build_games
from ...engines.game.quick import reduced_win
from ...engines.ltl.polarity import hold_monotone_signals
from ..fixed_size import machine_problem


def is_lost(spec: Spec) -> bool:
    problem, _ = hold_monotone_signals(machine_problem(spec))
    (game,) = build_games(problem.interface, [problem.formula])
    return reduced_win(game) is None
