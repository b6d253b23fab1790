"""The stepwise method of the race. It only proves: what fails is left to the others."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterator, Mapping, Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import TRUE, all_of, names_in

from ...agenda import Agenda, Answer
from ...circuit.cone import cone_of
from ...goals import Goal
from ...temporal.fragments import is_boolean, is_cosafety
from ..space import Bdd, Space
from .abstraction import Abstractions
from .breaches import Breaches
from .exploring import TooDeep, explored
from .shapes import Question, Shapes, conditions_in
from .system import System

_MOST_ENVIRONMENTS = 10  # each is explored anew, so many goals that need a tableau are better left to the others


def prove_stepwise(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    at_reset = set(_proved_at_reset(circuit, {number: agenda.goals[number] for number in numbers}))
    yield from ((number, None) for number in sorted(at_reset))
    shapes = Shapes()
    ordered = sorted(agenda.still_open(numbers), key=agenda.is_safety, reverse=True)
    left = {number: shapes.questions(agenda.goals[number]) for number in ordered if number not in at_reset}
    for _ in range(_MOST_ENVIRONMENTS):
        groups: dict[object, list[int]] = {}
        for number in agenda.still_open(number for number in left if left[number]):
            groups.setdefault(left[number][0].environment.key, []).append(number)
        if not groups:
            return
        questions = {number: left[number].pop(0) for number in max(groups.values(), key=len)}
        for number in _proved(circuit, agenda, shapes, questions):
            del left[number]
            yield number, None


def _proved(circuit: Aig, agenda: Agenda, shapes: Shapes, questions: Mapping[int, Question]) -> Iterator[int]:
    """They share an environment."""
    fairness = dict.fromkeys(each for question in questions.values() for each in question.fairness)
    formulas = [question.breach for question in questions.values()]
    formulas += (formula for each in fairness for formula in (each.trigger, each.response))
    with contextlib.suppress(TooDeep):
        prover = _Prover(*explored(circuit, next(iter(questions.values())).environment, formulas), shapes)
        yield from (number for number in filter(agenda.is_open, questions) if prover.proves(questions[number]))


class _Prover:
    def __init__(self, system: System, kept: Bdd, shapes: Shapes) -> None:
        self._system, self._transitions, self._kept = system, system.transitions, kept
        self._abstractions = Abstractions(system)
        self._breaches = functools.cache(functools.partial(Breaches, shapes=shapes))

    def proves(self, question: Question) -> bool:
        breach, space = question.breach, self._transitions.space
        if question.strict:
            last = functools.partial(self._transitions.sources, allowed=self._kept)
            return bool(self._system.before_step(breach, space.true, last) & self._transitions.bounds == space.false)
        if (is_cosafety(breach) and breach is not TRUE) or self._transitions.is_small:
            return not self._breaches(self._system, question.fairness).exists(breach)
        formulas = [breach, *(part for each in question.fairness for part in (each.trigger, each.response))]
        conditions = [*map(self._system.edges, conditions_in(formulas)), *self._system.fair]
        while self._breaches(self._abstractions.showing(conditions), question.fairness).exists(breach):
            if not self._abstractions.refine():
                return False
        return True


def _proved_at_reset(circuit: Aig, goals: Mapping[int, Goal]) -> list[int]:
    """Of the goals about the first cycle, those that need no assumption about a later one."""
    breaches = {
        number: all_of([*filter(is_boolean, goal.assumptions), ~goal.formula])
        for number, goal in goals.items()
        if is_boolean(goal.formula)
    }
    if not breaches:
        return []
    cone, space, first = cone_of(circuit, names_in(*breaches.values())), Space(), Aig()
    resets = {x.literal: HIGH if x.reset else LOW for x in cone.aig.latches if x.reset is not None}
    free = {literal: first.add_input(f"v{literal}") for literal in cone.origin if literal not in resets}
    literals = first.copy_gates(cone.aig, free | resets)
    bits = {name: literals[literal] for name, literal in cone.bits.items()}
    sources = {literal: space.variable(name, False) for name, literal in first.inputs.items()}
    functions = space.functions(first, sources, [first.encode(each, bits) for each in breaches.values()])
    return [number for number, function in zip(breaches, functions, strict=True) if function == space.false]
