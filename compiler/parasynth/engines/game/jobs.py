"""The game engine's entries in a race."""

from __future__ import annotations

from parasynth_hdl.model.formula import Op, postorder

from ...policy import Games
from ...runtime.jobs import Job
from ..problem import Problem
from .parity import solve_parity
from .quick import quick_win


def game_jobs(problem: Problem, games: Games) -> list[Job]:
    """The most promising first. Each is complete, but they are fast on different specs."""
    jobs = [games.symbolic.job("symbolic game", quick_win, problem, games)]
    nodes = postorder(problem.formula)
    if games.parity and not any(node.op is Op.AUTOMATON for node in nodes):
        jobs.append(games.parity.job("parity game", solve_parity, problem, size=len(nodes)))
    return jobs
