"""The BDD method of the race."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import FALSE, TEMPORAL, Formula, all_of, conjuncts, implies, names_in, postorder

from ..agenda import Agenda, Answer
from ..temporal.fragments import is_safety
from .model import Model

# A liveness formula with more temporal operators than this deserves a variable order of its own.
_MANY_OPERATORS = 8
_MANY_RULES, _FEW_RULES = 12, 3  # conjuncts of the assumptions


def decide_with_bdds(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    """Safety comes first: once the reachable states are known, it takes only a few steps."""
    large = dict.fromkeys(number for number in numbers if _is_large(agenda, number))
    small = sorted((number for number in numbers if number not in large), key=agenda.is_safety, reverse=True)
    for assumptions, group in agenda.by_assumptions(small).items():
        proved = set()
        for number in _proved_by_own_assumptions(circuit, agenda, assumptions, group):
            proved.add(number)
            yield number, None
        if group := agenda.still_open(number for number in group if number not in proved):
            model = Model(circuit, assumptions, [agenda.goals[number].formula for number in group])
            for number in filter(agenda.is_open, group):
                yield number, model.violation(agenda.goals[number].formula)
    for number in filter(agenda.is_open, large):
        goal = agenda.goals[number]
        yield number, Model(circuit, (*goal.assumptions, ~goal.formula), ()).violation(FALSE)


def _proved_by_own_assumptions(
    circuit: Aig, agenda: Agenda, assumptions: Sequence[Formula], numbers: Sequence[int]
) -> Iterator[int]:
    """Where each client has its rules, a client's goal often needs no others, and all together are slow to explore."""
    rules = {part: set(names_in(part)) for each in assumptions for part in conjuncts(each)}
    if len(rules) < _MANY_RULES or not all(map(is_safety, rules)):
        return
    stronger = {}
    for number in agenda.still_open(numbers):
        formula = agenda.goals[number].formula
        bits = set(names_in(formula))
        own = [rule for rule in rules if rules[rule] <= bits]
        stronger[number] = implies(all_of(own), formula) if len(own) <= _FEW_RULES else formula
    if any(formula is not agenda.goals[number].formula for number, formula in stronger.items()):
        model = Model(circuit, (), list(stronger.values()))
        yield from itertools.takewhile(lambda number: model.violation(stronger[number]) is None, stronger)


def _is_large(agenda: Agenda, number: int) -> bool:
    operators = sum(node.op in TEMPORAL for node in postorder(agenda.goals[number].formula))
    return operators > _MANY_OPERATORS and not agenda.is_safety(number)
