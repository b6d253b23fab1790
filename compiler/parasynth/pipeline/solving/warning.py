"""Gives the warnings of one command, and under `--strict` ends it at the first stage that has any."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from parasynth_hdl.errors import Diagnostic, InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import FALSE
from parasynth_hdl.model.spec import Property, Role, Spec
from parasynth_hdl.model.wording import SpecWarning

from ...analysis.empty_wins import empty_wins, timely_empty_wins
from ...analysis.mentions import unused_signals
from ...analysis.naming import CONTRADICTORY, about, named
from ...analysis.slips import slips
from ...check.claims import status_of
from ...check.findings import Claim, Status
from ...runtime.deadline import Deadline
from ...runtime.jobs import Fault, Job, JobFailed
from ...runtime.progress import warn
from ...runtime.race import race

_CHECKER_SECONDS = 3.0
_SAYS_NOTHING = ", so what was checked under that says nothing"


class Warnings:
    def __init__(self, strict: bool, thorough: bool = True) -> None:
        """Unless `thorough`, nothing is looked for that needs a solver."""
        self._strict, self._thorough = strict, thorough
        self._given: dict[str, SpecWarning] = {}

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(self._given)

    @property
    def for_header(self) -> tuple[str, ...]:
        """Without their places, so that a file does not depend on where its spec lies."""
        return tuple(each.cause for each in self._given.values() if each.label)

    def about_spec(self, spec: Spec, deadline: Deadline, unused: bool = True) -> None:
        found = [*spec.warnings, *(unused_signals(spec) if unused else ())]
        if self._thorough:
            found += (
                each for result in collect(Job("the search for slips", slips, (spec,)), deadline) for each in result
            )
        self.give(found)

    def about_design(self, spec: Spec, design: Design, deadline: Deadline, synthesis_seconds: float) -> None:
        if not self._thorough:
            return
        # The checker is the quicker way to see that there is none, but what it finds in time depends on the machine.
        name = "the search for empty wins"
        limit = deadline.share(0.25).within(max(_CHECKER_SECONDS, synthesis_seconds))
        timely = collect(Job(name, timely_empty_wins, (spec, design, limit)), limit)
        if timely == [None]:
            return
        repeatable = (each for found in collect(Job(name, empty_wins, (spec, design)), deadline) for each in found)
        self.give([*repeatable, *filter(None, timely)])

    def about_circuit(self, spec: Spec, check: Callable[[Spec, Deadline], list[Claim]], deadline: Deadline) -> None:
        """For someone's circuit that passed `check`: it may have left no run that keeps the assumptions."""
        assumptions = spec.with_role(Role.ASSUME)
        if not assumptions or any(CONTRADICTORY in text for text in self._given):
            return
        absurd = Property(Role.GUARANTEE, "(no run)", FALSE)
        limit = deadline.share(0.5).within(_CHECKER_SECONDS)
        with contextlib.suppress(TimeoutError, JobFailed):
            claims = check(replace(spec, properties=(*assumptions, absurd)), limit)
            if any(each.label == absurd.label and status_of(each) is Status.HOLDS for each in claims):
                self.give([about(assumptions[0], f"no run of the circuit keeps {named(*assumptions)}{_SAYS_NOTHING}")])

    def give(self, found: Iterable[SpecWarning]) -> None:
        new: dict[str, SpecWarning] = {}
        for warning in found:
            if str(warning) not in self._given:
                new.setdefault(str(warning), warning)
        if self._strict and new:
            raise _refusal(list(new.values()))
        self._given |= new
        for text in new:
            warn(text)


def _refusal(warnings: list[SpecWarning]) -> InputError:
    first, *more = (Diagnostic(f"warning: {each.cause}", each.position) for each in warnings)
    count = "a warning" if not more else f"{len(warnings)} warnings"
    return InputError(first.cause, first.position, [*more, Diagnostic(f"--strict: {count}, so the run ends here")])


def collect(job: Job, deadline: Deadline) -> list[Any]:
    """What a job of diagnosis yields in time. Its failure leaves the verdict as it is."""
    values = []
    try:
        with race([job], deadline, 1) as reports:
            for report in reports:
                if not report.ended:
                    values.append(report.value)
                elif report.failure:
                    warn(report.failure)
    except Fault as fault:
        warn(str(fault))
    return values
