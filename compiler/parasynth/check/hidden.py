"""Goals that mention bits which the circuit does not expose.

In negation normal form a formula is monotone in its literals. So a goal holds if it does with every
hidden literal at its worst, and fails if it does with every one at its best.
"""

from __future__ import annotations

from collections.abc import Set

from parasynth_hdl.model.formula import Formula, Op, constant, names_in

from .goals import Goal
from .temporal.fragments import Pair, rewrite_leaves


def hardest(goal: Goal, hidden: Set[str]) -> Goal:
    return _bounded(goal, hidden, False)


def easiest(goal: Goal, hidden: Set[str]) -> Goal:
    return _bounded(goal, hidden, True)


def _bounded(goal: Goal, hidden: Set[str], value: bool) -> Goal:
    assumptions = tuple(_with_literals(each, hidden, not value) for each in goal.assumptions)
    return Goal(goal.label, assumptions, _with_literals(goal.formula, hidden, value))


def _with_literals(formula: Formula, hidden: Set[str], value: bool) -> Formula:
    def leaf(node: Formula) -> Pair | None:
        if node.op in (Op.ATOM, Op.AUTOMATON) and not hidden.isdisjoint(names_in(node)):
            return constant(value), constant(value)
        return (node, ~node) if node.op is Op.AUTOMATON or not node.args else None

    return formula if hidden.isdisjoint(names_in(formula)) else rewrite_leaves(formula, leaf)
