"""The game engine's entries in a race."""

from __future__ import annotations

from parasynth_hdl.model.formula import Op, postorder

from ...runtime.jobs import Job, Standing
from ...runtime.work import hurried
from ..problem import Problem
from .parity import solve_parity
from .quick import quick_win
from .second_try import second_try

# One automaton for a long formula is seldom affordable, so the longer it is, the later the parity game starts.
_HEAD_START_SECONDS, _LONGEST_HEAD_START_SECONDS = 1.5, 20.0
_NODES_AT_A_SECOND = 200
# Where another engine wins at all, it mostly does so at once.
_WEIGHT, _HURRIED_WEIGHT = 5, 15


def game_jobs(problem: Problem) -> list[Job]:
    """The most promising first. Each is complete, but they are fast on different specs."""
    jobs = [Job("symbolic game", quick_win, (problem,), weight=_HURRIED_WEIGHT if hurried() else _WEIGHT)]
    nodes = postorder(problem.formula)
    if not any(node.op is Op.AUTOMATON for node in nodes):
        delay = min(_LONGEST_HEAD_START_SECONDS, max(_HEAD_START_SECONDS, (len(nodes) / _NODES_AT_A_SECOND) ** 2))
        jobs.append(Job("parity game", solve_parity, (problem,), weight=1.5, delay=delay, standing=Standing.LAST))
    if hurried():
        delay = max(_HEAD_START_SECONDS, len(nodes) / _NODES_AT_A_SECOND)  # it has to build the game again
        jobs.append(Job("second try", second_try, (problem,), weight=_HURRIED_WEIGHT, delay=delay))
    return jobs
