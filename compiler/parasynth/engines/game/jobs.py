"""The game engine's entries in a race."""

from __future__ import annotations

from parasynth_hdl.model.formula import Op, postorder

from ...runtime.jobs import Job, Standing
from ..problem import Problem
from .parity import solve_parity
from .quick import quick_win

_HEAD_START_SECONDS = 1.5


def game_jobs(problem: Problem) -> list[Job]:
    """The most promising first. Each is complete, but they are fast on different specs."""
    jobs = [Job("symbolic game", quick_win, (problem,), weight=5)]
    if not any(node.op is Op.AUTOMATON for node in postorder(problem.formula)):
        jobs.append(
            Job("parity game", solve_parity, (problem,), weight=1.5, delay=_HEAD_START_SECONDS, standing=Standing.LAST)
        )
    return jobs
