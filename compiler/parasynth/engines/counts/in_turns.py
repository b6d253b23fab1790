"""Timers for a game with several turns in a cycle. They restart in the last turn."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import has_counts
from parasynth_hdl.model.machine import Controller

from ..game.staged import StagedProblem, staged_win
from .timed_games import Harder
from .timer_uses import STAGED


def staged_win_with_timers(staged: StagedProblem) -> Controller | None:
    """None says nothing, if the problem has long counts."""
    if not has_counts(staged.problem.formula):
        return staged_win(staged)
    attempts = {each.problem: each for each in (Harder(staged.problem, plan) for plan in STAGED)}
    for problem, harder in attempts.items():
        # A timer that rests while it is not needed is easier to prove things about.
        timed = replace(staged, problem=problem, preferences=(*staged.preferences, *harder.restarts))
        if controller := staged_win(timed):
            return harder.completed(controller)
    return None
