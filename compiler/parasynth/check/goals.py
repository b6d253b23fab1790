"""What the checker is asked, and its split into parts that are decided one by one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from parasynth_hdl.model.formula import Formula, Op, all_of, always, conjuncts, implies

from .normal_form import is_boolean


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
        invariants, now, others = [], [], []
        for part in reversed(formula.args) if formula.op is Op.AND else (formula,):
            if part.op is Op.ALL_PATHS and not assumptions:
                pending.append(((), part.args[0]))
            elif part.op in (Op.IFF, Op.XOR) and part.temporal:
                a, b = part.args[0], part.args[1] if part.op is Op.IFF else ~part.args[1]
                pending.append((assumptions, implies(a, b) & implies(b, a)))
            elif part.op is Op.IMPLIES and part.args[0].temporal and len(conjuncts(part.args[1])) > 1:
                pending.append(((*assumptions, part.args[0]), part.args[1]))
            else:
                others += [part] if _is_invariant(part) or is_boolean(part) else reversed(conjuncts(part))
        for part in reversed(others):
            if _is_invariant(part):
                invariants.append(part.args[0])
            elif is_boolean(part):
                now.append(part)
            else:
                yield Goal(goal.label, assumptions, part)
        if now:
            yield Goal(goal.label, assumptions, all_of(now))
        if invariants:
            yield Goal(goal.label, assumptions, always(all_of(invariants)))


def _is_invariant(formula: Formula) -> bool:
    return formula.op is Op.ALWAYS and is_boolean(formula.args[0])
