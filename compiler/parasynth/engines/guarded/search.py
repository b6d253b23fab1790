"""Finds templates of given sizes: the solver proposes, a judge answers with a fault, and the solver learns from it.

What it returns has passed the judge, so its soundness is the judge's. This is counterexample-guided inductive
synthesis (Solar-Lezama et al., ASPLOS 2006), started from the plain encoding of the smallest systems.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Guards

from ...logic.guarded import Case, Refusal
from ..bounded.backend import Literal, signed
from ..bounded.query import new_backend
from .lessons import exclude_model, exclude_run
from .product import forbid_deadlocks, require_case
from .unknowns import Outline, Unknowns, slots_needed

Judge = Callable[[GuardedTemplates], Refusal | None]

# A refusal with no run teaches next to nothing, so the search gives up after this many.
_MAX_BARE_REFUSALS = 40
_RANK_LIMIT = 8
_SHORT_ROUNDS = 20
_CONFLICTS_PER_ROUND = 20_000


@dataclass(frozen=True)
class GuardedProblem:
    guards: Guards
    outlines: tuple[Outline, ...]  # the workers', then the leader's if there is one
    encoded_cases: Sequence[tuple[int, Case]]  # each with a size
    encoded_deadlocks: Sequence[int]  # sizes


class Search:
    """`complete` tells whether a search that found nothing proves that there is nothing. Raises TooLarge."""

    def __init__(self, problem: GuardedProblem, judge: Judge, backend: str, exhaustive: bool) -> None:
        needed = slots_needed(problem.guards, problem.outlines)
        self._backend, self._judge = new_backend(backend, None if exhaustive else _RANK_LIMIT), judge
        self._unknowns = Unknowns(self._backend, problem.guards, problem.outlines, needed if exhaustive else 1)
        self._bare_refusals = 0
        self.complete = exhaustive or needed == 1
        self.rounds = 0
        for size, case in problem.encoded_cases:
            require_case(self._unknowns, size, case)
        for size in problem.encoded_deadlocks:
            forbid_deadlocks(self._unknowns, size)

    def find(self, rounds: int | None) -> GuardedTemplates | None:
        """Guards on few of the workers' states come first: they are the easiest to get right, and to read."""
        states = self._unknowns.outlines[0].states
        for watched in (None, *states):
            unwatched = self._unknowns.guard_variables([state for state in states if state != watched])
            if templates := self._attempt(_SHORT_ROUNDS, [-watch for watch in unwatched])[0]:
                return templates
        templates, refuted = self._attempt(rounds, ())
        self.complete &= refuted and not self._backend.truncated and not self._bare_refusals
        return templates

    def _attempt(self, rounds: int | None, assumptions: Sequence[Literal]) -> tuple[GuardedTemplates | None, bool]:
        """With a number of `rounds`, it gives up after that many proposals, or on one that is too hard to make.

        With no templates, the flag tells that the solver refuted them.
        """
        last = None if rounds is None else self.rounds + rounds
        while self.rounds != last and self._bare_refusals < _MAX_BARE_REFUSALS:
            answer = self._backend.solve(assumptions, None if rounds is None else _CONFLICTS_PER_ROUND)
            if not answer:
                return None, answer is not None
            self.rounds += 1
            templates = self._unknowns.templates()
            if (refusal := self._judge(templates)) is None:
                return templates, False
            self._learn(refusal)
        return None, False

    def _learn(self, refusal: Refusal) -> None:
        if refusal.run is not None:
            exclude_run(self._unknowns, refusal.size, refusal.run, refusal.case)
        elif refusal.case is not None:
            require_case(self._unknowns, refusal.size, refusal.case)
        else:
            exclude_model(self._unknowns)
            self._bare_refusals += 1

    def tidier(self) -> Iterator[GuardedTemplates]:
        """After `find`: templates with the same outputs and ever fewer guards, and then ever fewer moves."""
        unknowns, value = self._unknowns, self._backend.value
        fixed = [signed(variable, value(variable)) for variable in unknowns.output_variables()]
        stages = (unknowns.guard_variables(), unknowns.move_variables())
        true = {variable for stage in stages for variable in stage if value(variable)}
        for stage in stages:
            for variable in stage:
                dropped = [-each for each in stage if each not in true or each == variable]
                if variable in true and (templates := self._attempt(_SHORT_ROUNDS, [*fixed, *dropped])[0]):
                    true = {each for variables in stages for each in variables if value(each)}
                    yield templates
            fixed += [-variable for variable in stage if variable not in true]
