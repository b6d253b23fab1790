"""The BDD method of the race."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from parasynth_hdl.model.aig import Aig

from ..agenda import Agenda, Answer
from .model import Model


def decide_with_bdds(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    """Liveness comes first: ABC is quick on safety, and starts there."""
    for assumptions, group in agenda.by_assumptions(sorted(numbers, key=agenda.is_safety)).items():
        if group := agenda.still_open(group):
            model = Model(circuit, assumptions, [agenda.goals[number].formula for number in group])
            for number in filter(agenda.is_open, group):
                yield number, model.violation(agenda.goals[number].formula)
