"""Two ways to answer questions about the runs of a circuit: within an amount of work, or within a time."""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from typing import Protocol

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, all_paths, atom, some_path, until

from ..check.findings import Status
from ..check.formulas import check_formulas
from ..runtime.deadline import Deadline
from .plain_ltl import PlainLtl, is_exact
from .runs import OutOfWork, Runs, Work

_WORK = 4_000_000


class Prover(Protocol):
    """True is proved. False may only mean that the effort ran out."""

    def never(self, circuit: Aig, facts: Sequence[Formula], events: Sequence[Formula]) -> list[bool]:
        """For each event, whether no run that keeps the facts has it."""

    def leads_astray(self, circuit: Aig, initial: Formula, steps: Formula, goal: Formula) -> bool:
        """Whether a run that starts with `initial` keeps `steps` up to a state from which no run has `goal`."""


class BoundedProver:
    def __init__(self) -> None:
        self._work = Work(_WORK)
        self._plain = PlainLtl(self._work)

    def never(self, circuit: Aig, facts: Sequence[Formula], events: Sequence[Formula]) -> list[bool]:
        answers = [False] * len(events)
        with contextlib.suppress(OutOfWork):
            runs = Runs(map(self._plain.of, facts), self._work, circuit)
            for place, event in enumerate(events):
                answers[place] = not runs.allow(self._plain.of(event))
        return answers

    def leads_astray(self, circuit: Aig, initial: Formula, steps: Formula, goal: Formula) -> bool:
        with contextlib.suppress(OutOfWork):
            runs, lost = Runs((), self._work, circuit), atom("(lost)")
            way = self._plain.of(initial & until(steps, lost))
            if is_exact(way):
                runs.name_states_without(self._plain.of(goal), lost)
                return runs.allow(way)
        return False


class TimedProver:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self.complete = True  # every question so far was settled

    def never(self, circuit: Aig, facts: Sequence[Formula], events: Sequence[Formula]) -> list[bool]:
        denials = {str(place): ~event for place, event in enumerate(events)}
        return [status is Status.HOLDS for status in self._statuses(circuit, facts, denials)]

    def leads_astray(self, circuit: Aig, initial: Formula, steps: Formula, goal: Formula) -> bool:
        trap = initial & until(steps, ~some_path(goal))
        return self._statuses(circuit, (), {"": all_paths(~trap)}) == [Status.FAILS]

    def _statuses(self, circuit: Aig, facts: Sequence[Formula], claims: dict[str, Formula]) -> list[Status]:
        statuses = [each.status for each in check_formulas(circuit, facts, claims, self._deadline)]
        self.complete &= Status.UNKNOWN not in statuses
        return statuses
