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

_WORK = 1_500_000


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
        self._open = 0

    @property
    def complete(self) -> bool:
        return not self._open

    def never(self, circuit: Aig, facts: Sequence[Formula], events: Sequence[Formula]) -> list[bool]:
        answers = [False] * len(events)
        self._open += 1
        with contextlib.suppress(OutOfWork):
            runs = Runs(map(self._plain.of, facts), self._work, circuit)
            for place, event in enumerate(events):
                answers[place] = not runs.allow(self._plain.of(event))
            self._open -= 1
        return answers

    def leads_astray(self, circuit: Aig, initial: Formula, steps: Formula, goal: Formula) -> bool:
        self._open += 1
        with contextlib.suppress(OutOfWork):
            runs, lost = Runs((), self._work, circuit), atom("(lost)")
            way = self._plain.of(initial & until(steps, lost))
            if is_exact(way):
                runs.name_states_without(self._plain.of(goal), lost)
                answer = runs.allow(way)
                self._open -= 1
                return answer
        return False


class TimedProver:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline

    def never(self, circuit: Aig, facts: Sequence[Formula], events: Sequence[Formula]) -> list[bool]:
        denials = {str(place): ~event for place, event in enumerate(events)}
        return [each.status is Status.HOLDS for each in check_formulas(circuit, facts, denials, self._deadline)]

    def leads_astray(self, circuit: Aig, initial: Formula, steps: Formula, goal: Formula) -> bool:
        trap = initial & until(steps, ~some_path(goal))
        return check_formulas(circuit, (), {"": all_paths(~trap)}, self._deadline)[0].status is Status.FAILS
