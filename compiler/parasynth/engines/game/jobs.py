"""The game engine's entries in a race."""

from __future__ import annotations

from ...runtime.jobs import Job
from ..problem import Outcome, Problem


def game_jobs(problem: Problem) -> list[Job]:
    """The most promising first."""
    return [Job("symbolic game", _symbolic, (problem,), weight=3)]


def _symbolic(problem: Problem) -> Outcome:
    from .quick import quick_win

    return quick_win(problem)
