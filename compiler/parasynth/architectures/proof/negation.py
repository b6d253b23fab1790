"""Negation normal form of indexed formulas. In it, a stronger subformula gives a stronger formula."""

from __future__ import annotations

import itertools
import math

from parasynth_hdl.model.formula import Formula, Op, build, fold, until, weak_until

from .indices import has_operator

_DUALS = {
    Op.AND: Op.OR,
    Op.NEXT: Op.NEXT,
    Op.ALWAYS: Op.EVENTUALLY,
    Op.UNTIL: Op.RELEASE,
    Op.FORALL: Op.EXISTS,
    Op.DELAY: Op.DELAY,
    Op.THROUGHOUT: Op.WITHIN,
    Op.COUNTED_WAIT: Op.COUNTED_BREAK,
}
_DUALS |= {dual: op for op, dual in _DUALS.items()}

_MOST_CLAUSES = 8

_Both = tuple[Formula, Formula]  # a formula and its negation


def normal_form(formula: Formula) -> Formula:
    """Without `->`, `<->` and `^`, and with `!` only before atoms, comparisons and automata."""
    return fold(formula, _both)[0]


def _both(node: Formula, args: list[_Both]) -> _Both:
    if node.op in _DUALS:
        positive, negative = zip(*args, strict=True)
        return build(node.op, positive, node.data), build(_DUALS[node.op], negative, node.data)
    if node.op is Op.NOT:
        return args[0][1], args[0][0]
    if node.op is Op.AUTOMATON or not args:
        return node, ~node
    (a, not_a), (b, not_b) = args
    if node.op is Op.IMPLIES:
        return not_a | b, a & not_b
    if node.op is Op.WEAK_UNTIL:
        return weak_until(a, b), until(not_b, not_a & not_b)
    equal, unequal = (not_a | b) & (a | not_b), (a | b) & (not_a | not_b)
    return (equal, unequal) if node.op is Op.IFF else (unequal, equal)


def is_safety(formula: Formula) -> bool:
    """By its syntax: true only if every violation shows in finite time."""
    return not has_operator(normal_form(formula), Op.UNTIL, Op.EVENTUALLY, Op.COUNTED_BREAK, Op.AUTOMATON)


def clauses(normal: Formula) -> list[Formula]:
    """Conjuncts of a normal form, also from under `|`. Only conjunctions over time or processes are cut."""

    def combine(node: Formula, parts: list[list[Formula]]) -> list[Formula]:
        if not node.temporal and not has_operator(node, Op.FORALL, Op.EXISTS):
            return [node]
        if node.op is Op.AND:
            return [part for group in parts for part in group]
        if node.op in (Op.OR, Op.ALWAYS, Op.NEXT, Op.FORALL) and math.prod(map(len, parts)) <= _MOST_CLAUSES:
            return [build(node.op, choice, node.data) for choice in itertools.product(*parts)]
        return [node]

    return list(dict.fromkeys(fold(normal, combine)))
