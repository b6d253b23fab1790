"""Negation normal form of indexed formulas. In it, a stronger subformula gives a stronger formula."""

from __future__ import annotations

import itertools
import math

from parasynth_hdl.model.formula import Formula, Op, build, fold

from ...check.temporal.fragments import rewrite_leaves
from .indices import has_operator

_MOST_CLAUSES = 8


def normal_form(formula: Formula) -> Formula:
    """Without `->`, `<->` and `^`, and with `!` only before atoms, comparisons and automata."""
    return rewrite_leaves(
        formula, lambda node: None if node.args and node.op is not Op.AUTOMATON else (node, ~node), clausal=True
    )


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
