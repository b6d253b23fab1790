"""What the checker is asked, and its split into parts that are decided one by one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from parasynth_hdl.model.formula import TRUE, Formula, Op, all_of, always, conjuncts, implies

from .temporal.fragments import is_boolean, is_safety, normal_form


@dataclass(frozen=True)
class Goal:
    """On every path from reset, the assumptions imply the formula. All formulas are ground."""

    label: str
    assumptions: tuple[Formula, ...]
    formula: Formula

    @property
    def branching(self) -> bool:
        return self.formula.branching or any(each.branching for each in self.assumptions)


def split(goal: Goal) -> Iterator[Goal]:
    """Goals that all hold exactly if `goal` does. Its invariants stay together, since they cost one query."""
    pending = [(goal.assumptions, goal.formula)]
    while pending:
        assumptions, formula = pending.pop()
        parts = []
        for part in formula.args if formula.op is Op.AND else (formula,):
            if (simpler := _opened(assumptions, part)) is not None:
                pending.append(simpler)
            else:
                parts += [part] if _is_invariant(part) or is_boolean(part) else conjuncts(part)
        at_reset = all_of(filter(is_boolean, parts))
        invariant = always(all_of(part.args[0] for part in parts if _is_invariant(part)))
        others = (part for part in parts if not (is_boolean(part) or _is_invariant(part)))
        yield from (Goal(goal.label, assumptions, part) for part in (at_reset, invariant, *others) if part is not TRUE)


def _opened(assumptions: tuple[Formula, ...], formula: Formula) -> tuple[tuple[Formula, ...], Formula] | None:
    """An equivalent goal whose conjuncts lie nearer the top, if there is one."""
    if formula.op is Op.ALL_PATHS and not assumptions:
        return (), formula.args[0]
    if is_boolean(formula):
        return None
    if formula.op in (Op.IFF, Op.XOR):
        a, b = formula.args[0], formula.args[1] if formula.op is Op.IFF else ~formula.args[1]
        return assumptions, implies(a, b) & implies(b, a)
    # New assumptions mean a new exploration of the circuit, which only liveness repays.
    if formula.op in (Op.IMPLIES, Op.OR, Op.NOT) and not is_safety(formula):
        normal = normal_form(formula)
        options = normal.args if normal.op is Op.OR else (normal,)
        widest = max(reversed(options), key=lambda option: len(conjuncts(option)))
        if len(conjuncts(widest)) > 1:
            return (*assumptions, *(~option for option in options if option is not widest)), widest
    return None


def _is_invariant(formula: Formula) -> bool:
    return formula.op is Op.ALWAYS and is_boolean(formula.args[0])
