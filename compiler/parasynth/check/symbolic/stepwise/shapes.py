"""Sorts a goal's formulas by what it takes to follow them. All of them are in negation normal form."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    build,
    postorder,
    release,
    until,
)

from ...goals import Goal
from ...temporal.fragments import is_boolean, normal_form

CONNECTIVES = (Op.AND, Op.OR)
_DEEPEST = 100  # nested operators, which are followed by recursion


@dataclass(frozen=True)
class Fairness:
    """If the Boolean `trigger` holds infinitely often, so does the step formula `response`."""

    trigger: Formula
    response: Formula


@dataclass(frozen=True)
class Environment:
    rules: tuple[Formula, ...]  # step formulas that hold in every cycle
    others: tuple[Formula, ...]

    @property
    def key(self) -> tuple[frozenset[Formula], frozenset[Formula]]:
        return frozenset(self.rules), frozenset(self.others)


@dataclass(frozen=True)
class Question:
    """The goal holds if no fair path in the environment has `breach`.

    If it is `strict`, the breach is a step formula in any cycle, and the environment may end with that cycle.
    """

    environment: Environment
    fairness: tuple[Fairness, ...]
    breach: Formula
    strict: bool = False


class Shapes:
    """It remembers, since hundreds of goals may share their assumptions."""

    def __init__(self) -> None:
        self._normal = functools.cache(normal_form)
        self._sorted = functools.cache(self._sort)
        self._steps: dict[Formula, bool] = {}
        self._linears: dict[tuple[Formula, int], Formula | None] = {}

    def questions(self, goal: Goal) -> list[Question]:
        """Any of them proves the goal, and the last is needed only if those before it do not."""
        assumptions, formula = goal.assumptions, goal.formula
        premise, rest = formula.args if formula.op is Op.IMPLIES else (TRUE, formula)
        if rest.op is Op.WEAK_UNTIL:
            broken, kept = (self._normal(~arg) for arg in rest.args)
            if self.is_step(broken) and self.is_step(kept):
                return [Question(self._sorted((*assumptions, premise, always(kept)))[0], (), broken, strict=True)]
        fair = {part: self._fairness(part) for part in _factors(self._normal(~formula))}
        breach = all_of(part for part in fair if not fair[part])
        environment, fairness = self._sorted(assumptions)
        linear = self._linear(breach)
        quick = [Question(environment, (*fairness, *filter(None, fair.values())), linear)] if linear else []
        return quick if linear is breach else [*quick, Question(*self._sorted((*assumptions, ~formula)), TRUE)]

    def is_step(self, formula: Formula) -> bool:
        """Whether it speaks only of this cycle and the next."""
        if formula not in self._steps:
            self._steps[formula] = all(
                node.op in CONNECTIVES or (node.op is Op.NEXT and is_boolean(node.args[0]))
                for node in postorder(formula)
                if node.temporal
            )
        return self._steps[formula]

    def _sort(self, assumptions: tuple[Formula, ...]) -> tuple[Environment, tuple[Fairness, ...]]:
        rules, others, fairness = [], [], []
        for part in dict.fromkeys(part for each in assumptions for part in _factors(self._normal(each))):
            if condition := self._fairness(part):
                fairness.append(condition)
            elif part.op is Op.ALWAYS and self.is_step(part.args[0]):
                rules.append(part.args[0])
            else:
                others.append(part)
        return Environment(tuple(rules), tuple(others)), tuple(fairness)

    def _fairness(self, formula: Formula) -> Fairness | None:
        """`G F a`, `F G b`, or a disjunction of these with one `F G` at most."""
        options = formula.args if formula.op is Op.OR else (formula,)
        often = list(filter(self.is_step, _inside(options, Op.ALWAYS, Op.EVENTUALLY)))
        finally_ = list(filter(is_boolean, _inside(options, Op.EVENTUALLY, Op.ALWAYS)))
        if len(often) + len(finally_) < len(options) or len(finally_) > 1:
            return None
        return Fairness(~any_of(finally_), any_of(often))

    def _linear(self, formula: Formula, depth: int = 0) -> Formula | None:
        """A weaker formula with one temporal obligation pending at a time, so that `E` moves inwards as in CTL."""
        if self.is_step(formula):
            return formula
        if (formula, depth) not in self._linears:
            weaker = _with_boolean_wait(_with_obligations_joined(formula))
            if self.is_step(weaker):
                return weaker
            parts = [self._linear(arg, depth + 1) for arg in weaker.args] if depth < _DEEPEST else [None]
            fits = _passes_on_one_obligation(weaker) and None not in parts
            self._linears[formula, depth] = build(weaker.op, list(filter(None, parts))) if fits else None
        return self._linears[formula, depth]


def _passes_on_one_obligation(formula: Formula) -> bool:
    if formula.op in (Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE):
        return is_boolean(waiting_and_end(formula)[0])
    return formula.op in (Op.OR, Op.NEXT) or conditions_and_rest(formula) is not None


def _with_obligations_joined(formula: Formula) -> Formula:
    """`X a & X b` is the one obligation `X (a & b)`, and likewise `G a & G b`."""
    for op in (Op.NEXT, Op.ALWAYS):
        if formula.op is Op.AND and len(pending := [arg.args[0] for arg in formula.args if arg.op is op]) > 1:
            formula = all_of([*(arg for arg in formula.args if arg.op is not op), build(op, [all_of(pending)])])
    return formula


def _with_boolean_wait(formula: Formula) -> Formula:
    """A weaker formula: of the temporal obligations that a `U` or an `R` raises as it waits, only the first is kept."""
    if formula.op not in (Op.UNTIL, Op.RELEASE):
        return formula
    waiting, end = waiting_and_end(formula)
    if is_boolean(waiting) or waiting.op not in CONNECTIVES:
        return formula
    idle = build(waiting.op, list(filter(is_boolean, waiting.args)))
    obligation = ~idle & any_of(arg for arg in waiting.args if arg.temporal) if waiting.op is Op.OR else FALSE
    if formula.op is Op.UNTIL:
        return until(idle, end | obligation)
    releasing = formula.args[0]
    return release(releasing, idle) | until(idle & ~releasing, obligation) if is_boolean(releasing) else formula


def conditions_in(formulas: Sequence[Formula]) -> list[Formula]:
    """Their largest Boolean parts."""
    inner = (arg for node in postorder(*formulas) if node.temporal for arg in node.args)
    return list(dict.fromkeys(filter(is_boolean, (*formulas, *inner))))


def conditions_and_rest(formula: Formula) -> tuple[Formula, Formula] | None:
    """Of a conjunction with one temporal operand."""
    later = [arg for arg in formula.args if arg.temporal]
    return (all_of(filter(is_boolean, formula.args)), later[0]) if formula.op is Op.AND and len(later) == 1 else None


def waiting_and_end(formula: Formula) -> tuple[Formula, Formula]:
    """For `F`, `G`, `U`, `W` or `R`: what holds in each cycle before the end, and what holds at the end."""
    first, last = formula.args[0], formula.args[-1]
    special = {Op.EVENTUALLY: (TRUE, last), Op.ALWAYS: (last, FALSE), Op.RELEASE: (last, first & last)}
    return special.get(formula.op, (first, last))


def _factors(formula: Formula) -> Iterator[Formula]:
    """Its conjuncts, also those under one `G`."""
    for part in formula.args if formula.op is Op.AND else (formula,):
        if part.op is Op.ALWAYS and part.args[0].op is Op.AND:
            yield from map(always, part.args[0].args)
        elif part is not TRUE:
            yield part


def _inside(formulas: Iterable[Formula], outer: Op, inner: Op) -> Iterator[Formula]:
    return (each.args[0].args[0] for each in formulas if each.op is outer and each.args[0].op is inner)
