"""Checks templates at every size up to the cutoffs, and says what that proves for every n."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from parasynth_hdl.model.guarded import GuardedTemplates
from parasynth_hdl.model.spec import Guards, Spec

from ....check.findings import Claim
from ....check.guarded.checker import Checker
from ....check.guarded.system import MANY
from ....logic.proof.guarded import Case, Fairness, Refusal
from ....logic.proof.omega_translation import TooLarge
from ....runtime.deadline import Deadline
from . import cutoffs
from .requirements import Requirement

GLOBAL_DEADLOCK, LOCAL_DEADLOCK = "no global deadlock", "no local deadlock"
# Where no cutoff applies every worker is tracked, which is exponential in their number.
_SIZES_WITHOUT_CUTOFF = 3


def last_size(requirement: Requirement, states: int, fairness: Fairness) -> int:
    """The cutoff, or for a property that has none, the largest size that is checked."""
    assert requirement.spec.guards is not None
    if requirement.missed:
        return _SIZES_WITHOUT_CUTOFF
    tracked = max((case.tracked for case in requirement.cases), default=1)
    return cutoffs.property_cutoff(requirement.spec.guards, states, tracked, fairness)


@dataclass(frozen=True)
class _Goal:
    label: str
    last_size: int
    refusal_at: Callable[[int], Refusal | None]


class Prover:
    def __init__(self, spec: Spec, templates: GuardedTemplates, fairness: Fairness, deadline: Deadline) -> None:
        assert spec.guards is not None
        self._guards, self._templates, self._fairness = spec.guards, templates, fairness
        self._states = len(templates.worker.states)
        self._checker = Checker(spec, templates, deadline)
        # No unconditionally fair run has a local deadlock, so those are sought among the strongly fair ones.
        self._deadlock_fairness = Fairness.NONE if fairness is Fairness.NONE else Fairness.STRONG
        self._global = _Goal(GLOBAL_DEADLOCK, cutoffs.global_deadlock_cutoff(spec.guards, self._states), self._halts)
        local = cutoffs.local_deadlock_cutoff(spec.guards, self._states, self._deadlock_fairness)
        self._local = _Goal(LOCAL_DEADLOCK, max(local, MANY), self._starves)

    def first_refusal(self, requirements: Sequence[Requirement]) -> Refusal | None:
        """A fault at the smallest size that has one. Raises TimeoutError and TooLarge."""
        goals = [self._global, self._local, *(self._goal(each, self._fairness) for each in requirements)]
        for size in range(1, max(goal.last_size for goal in goals) + 1):
            for goal in goals:
                if size <= goal.last_size and (refusal := goal.refusal_at(size)):
                    return refusal
        return None if self._local_argument().argument else Refusal(self._local.last_size)

    def claims(self, requirements: Sequence[Requirement]) -> list[Claim]:
        claims = list(map(self._property_claim, requirements))
        if any(each.fails_at is not None for each in self._deadlock_claims):
            caveat = "over the infinite fair runs only, and the system can deadlock"
            claims = [replace(claim, caveat=caveat) for claim in claims]
        return [*claims, *self._deadlock_claims]

    def _halts(self, size: int) -> Refusal | None:
        run = self._checker.global_deadlock(size)
        return Refusal(size, run=run) if run else None

    def _starves(self, size: int) -> Refusal | None:
        run = self._checker.local_deadlock(size, self._deadlock_fairness)
        return Refusal(size, run=run) if run else None

    def _goal(self, requirement: Requirement, fairness: Fairness) -> _Goal:
        last = last_size(requirement, self._states, fairness)
        return _Goal(requirement.source.label, last, partial(self._broken, requirement.cases_at, fairness))

    def _broken(self, cases: Callable[[int], Sequence[Case]], fairness: Fairness, size: int) -> Refusal | None:
        for case in cases(size):
            run = self._checker.run_with(case.formula if case.some_run else ~case.formula, case.tracked, size, fairness)
            if (run is None) == case.some_run:
                return Refusal(size, case, run)
        return None

    def _checked(self, goal: _Goal) -> Claim:
        """A claim with no argument, from the sizes up to the goal's last or up to the first that fails."""
        for size in range(1, goal.last_size + 1):
            so_far = Claim(goal.label, checked=tuple(range(1, size)))
            try:
                refusal = goal.refusal_at(size)
            except (TimeoutError, TooLarge) as stop:
                return replace(so_far, undecided=(size,), note=str(stop))
            if refusal is not None:
                return replace(so_far, fails_at=size, trace=self._checker.trace(refusal.run) if refusal.run else None)
        return Claim(goal.label, checked=tuple(range(1, goal.last_size + 1)))

    def _cutoff_text(self, goal: _Goal) -> str:
        return f"cutoff {goal.last_size} for {self._guards} guards"

    @cached_property
    def _deadlock_claims(self) -> tuple[Claim, Claim]:
        halting, starving = self._checked(self._global), self._checked(self._local)
        if _all_passed(halting):
            halting = replace(halting, argument=self._cutoff_text(self._global))
        if _all_passed(starving) and not halting.argument:
            # Adding or removing a worker can turn one kind of deadlock into the other.
            starving = replace(starving, note="the cutoff needs a system with no global deadlock")
        elif _all_passed(starving):
            starving = replace(self._local_argument(), checked=starving.checked)
        return halting, starving

    def _local_argument(self) -> Claim:
        """Why the sizes beyond those checked have no local deadlock, or why that is open."""
        missed = cutoffs.missed_for_local_deadlock(self._guards, self._templates, self._deadlock_fairness)
        if not missed:
            return Claim(LOCAL_DEADLOCK, argument=self._cutoff_text(self._local))
        try:
            if self._checker.excludes_local_deadlock(self._deadlock_fairness):
                return Claim(LOCAL_DEADLOCK, argument="counting the workers in each state as 0, 1 or many")
        except (TimeoutError, TooLarge) as stop:
            return Claim(LOCAL_DEADLOCK, note=f"{missed}, and {stop}")
        return Claim(LOCAL_DEADLOCK, note=missed)

    def _property_claim(self, requirement: Requirement) -> Claim:
        goal = self._goal(requirement, self._fairness)
        claim = self._checked(goal)
        if claim.fails_at is not None and requirement.localised:
            return self._with_all_assumptions(requirement, claim.fails_at)
        if not _all_passed(claim):
            return claim
        if missed := requirement.missed or self._missed_by_templates(requirement):
            return replace(claim, note=missed)
        if self._fairness is not Fairness.STRONG or all(each.argument for each in self._deadlock_claims):
            # Without deadlocks, the strongly fair runs are the unconditionally fair ones.
            return replace(claim, argument=self._cutoff_text(goal))
        unfair = self._goal(requirement, Fairness.NONE)
        if not requirement.about_some_run and _all_passed(self._checked(unfair)):
            return replace(claim, argument=f"{self._cutoff_text(unfair)}, on all runs, fair or not")
        return replace(claim, note="under strong fairness the cutoff needs a proof that there is no deadlock")

    def _missed_by_templates(self, requirement: Requirement) -> str:
        fair = self._fairness is not Fairness.NONE
        needs_monotonicity = fair and self._guards is Guards.CONJUNCTIVE and requirement.about_some_run
        return cutoffs.not_initializing(self._templates) if needs_monotonicity else ""

    def _with_all_assumptions(self, requirement: Requirement, suspect: int) -> Claim:
        """A run that keeps the tracked workers' assumptions may break another's, and then it shows nothing."""
        refusal_at = partial(self._broken, requirement.exact_cases, self._fairness)
        claim = self._checked(_Goal(requirement.source.label, max(suspect, _SIZES_WITHOUT_CUTOFF), refusal_at))
        note = "it needs assumptions about workers other than its own, and no cutoff covers those"
        return replace(claim, note=note) if _all_passed(claim) else claim


def _all_passed(claim: Claim) -> bool:
    return claim.fails_at is None and not claim.undecided
