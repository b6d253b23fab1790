"""The BDD method of the race."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import FALSE, TEMPORAL, postorder

from ..agenda import Agenda, Answer
from .model import Model

# A liveness formula with more temporal operators than this deserves a variable order of its own.
_MANY_OPERATORS = 8


def decide_with_bdds(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    """Safety comes first: once the reachable states are known, it takes only a few steps."""
    large = dict.fromkeys(number for number in numbers if _is_large(agenda, number))
    small = sorted((number for number in numbers if number not in large), key=agenda.is_safety, reverse=True)
    for assumptions, group in agenda.by_assumptions(small).items():
        if group := agenda.still_open(group):
            model = Model(circuit, assumptions, [agenda.goals[number].formula for number in group])
            for number in filter(agenda.is_open, group):
                yield number, model.violation(agenda.goals[number].formula)
    for number in filter(agenda.is_open, large):
        goal = agenda.goals[number]
        yield number, Model(circuit, (*goal.assumptions, ~goal.formula), ()).violation(FALSE)


def _is_large(agenda: Agenda, number: int) -> bool:
    operators = sum(node.op in TEMPORAL for node in postorder(agenda.goals[number].formula))
    return operators > _MANY_OPERATORS and not agenda.is_safety(number)
