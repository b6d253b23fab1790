"""The game engine's entries in a race."""

from __future__ import annotations

from parasynth_hdl.model.formula import Op, postorder

from ...runtime.jobs import Job
from ..problem import Outcome, Problem


def game_jobs(problem: Problem) -> list[Job]:
    """The most promising first. Each is complete, but they are fast on different specs."""
    jobs = [Job("symbolic game", _symbolic, (problem,), weight=3)]
    if not any(node.op is Op.AUTOMATON for node in postorder(problem.formula)):
        jobs.append(Job("parity game", _parity, (problem,), weight=2))
    return jobs


def _symbolic(problem: Problem) -> Outcome:
    from .quick import quick_win

    return quick_win(problem)


def _parity(problem: Problem) -> Outcome:
    from .parity import solve_parity

    return solve_parity(problem)
