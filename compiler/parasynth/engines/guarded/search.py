"""Finds templates of given sizes: the solver proposes, a judge answers with a fault, and the solver learns from it.

What it returns has passed the judge, so its soundness is the judge's. This is counterexample-guided inductive
synthesis (Solar-Lezama et al., ASPLOS 2006), started from the plain encoding of the smallest systems.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Guards

from ...logic.proof.guarded import Case, Refusal
from ...runtime.deadline import Deadline
from ...runtime.work import spend
from ..bounded.encoding.query import new_backend
from ..bounded.solvers.backend import Literal, signed
from .lessons import exclude_run
from .product import forbid_deadlocks, require_case
from .unknowns import Outline, Unknowns, slots_needed

Judge = Callable[[GuardedTemplates], Refusal | None]

# A refusal with no run teaches next to nothing, so the search gives up after this many.
_MAX_REJECTIONS = 40
_RANK_LIMIT = 8
_WORK_PER_PROPOSAL = 10_000  # for judging it
_SHORT_ROUNDS = 20
_CONFLICTS_PER_ROUND = 20_000


@dataclass(frozen=True)
class GuardedProblem:
    guards: Guards
    outlines: tuple[Outline, ...]  # the workers', then the leader's if there is one
    encoded_cases: Sequence[tuple[int, Case]]  # each with a size
    encoded_deadlocks: Sequence[int]  # sizes


class Proposal(NamedTuple):
    templates: GuardedTemplates
    literals: frozenset[Literal]  # the value of each unknown


class Search:
    """Only an `exhaustive` one allows all ranks and parallel moves. Raises TooLarge, and what the judge raises."""

    def __init__(self, problem: GuardedProblem, judge: Judge, backend: str, exhaustive: bool) -> None:
        needed = slots_needed(problem.guards, problem.outlines)
        self._backend, self._judge = new_backend(backend, None if exhaustive else _RANK_LIMIT), judge
        self._unknowns = Unknowns(self._backend, problem.guards, problem.outlines, needed if exhaustive else 1)
        self._all_moves = exhaustive or needed == 1
        self._rejections = 0
        self._answer: bool | None = None
        for size, case in problem.encoded_cases:
            require_case(self._unknowns, size, case)
        for size in problem.encoded_deadlocks:
            forbid_deadlocks(self._unknowns, size)

    @property
    def refuted(self) -> bool:
        """After `find` has found nothing: whether that proves that there is nothing."""
        return self._answer is False and self._all_moves and not self._backend.truncated and not self._rejections

    @property
    def gave_up(self) -> bool:
        """After `find` has found nothing: whether it stopped while the solver still had proposals."""
        return self._answer is True

    def find(self, rounds: int | None) -> Proposal | None:
        """With a number of `rounds`, it gives up after that many proposals, or on one that is too hard to make.

        Guards on few of the workers' states come first: they are the easiest to get right, and to read.
        """
        numbering = [self._unknowns.breadth_first]
        if not self._solve(rounds, numbering):
            return None
        states = self._unknowns.outlines[0].states
        for watched in (None, *states):
            unwatched = self._unknowns.guard_variables([state for state in states if state != watched])
            if found := self._attempt(_SHORT_ROUNDS, [*numbering, *(-watch for watch in unwatched)]):
                return found
        return self._attempt(rounds, numbering)

    def reject(self, proposal: Proposal) -> None:
        self._backend.add([-literal for literal in sorted(proposal.literals)])
        self._rejections += 1

    def tidied(self, best: Proposal, deadline: Deadline) -> Proposal:
        """Templates with the same outputs, and as few guards and then as few moves as a greedy pass gets by then."""
        unknowns = self._unknowns
        fixed = [signed(variable, variable in best.literals) for variable in unknowns.output_variables()]
        for stage in (unknowns.guard_variables(), unknowns.move_variables()):
            for variable in stage:
                if variable in best.literals and not deadline.passed:
                    dropped = [-each for each in stage if each not in best.literals or each == variable]
                    best = self._attempt(_SHORT_ROUNDS, [*fixed, *dropped]) or best
            fixed += [-variable for variable in stage if variable not in best.literals]
        return best

    def _attempt(self, rounds: int | None, assumptions: Sequence[Literal]) -> Proposal | None:
        made = 0
        while made != rounds and self._rejections < _MAX_REJECTIONS and self._solve(rounds, assumptions):
            made += 1
            spend(_WORK_PER_PROPOSAL)
            proposal = Proposal(self._unknowns.templates(), self._unknowns.literals())
            refusal = self._judge(proposal.templates)
            if refusal is None:
                return proposal
            if refusal.run is not None:
                exclude_run(self._unknowns, refusal.size, refusal.run, refusal.case)
            elif refusal.case is not None:
                require_case(self._unknowns, refusal.size, refusal.case)
            else:
                self.reject(proposal)
        return None

    def _solve(self, rounds: int | None, assumptions: Sequence[Literal]) -> bool | None:
        self._answer = self._backend.solve(assumptions, None if rounds is None else _CONFLICTS_PER_ROUND)
        return self._answer
