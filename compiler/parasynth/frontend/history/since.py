"""`since` in future terms. It is high from each event until a cycle ends it, so a run falls into stretches.

Each subformula is put in two ways: for a cycle in which the `since` is low, and for one in which it is high.
"""

from __future__ import annotations

from parasynth_hdl.model.formula import (
    FALSE,
    INDEX_QUANTIFIERS,
    PATH_QUANTIFIERS,
    TRUE,
    Formula,
    Op,
    build,
    eventually,
    implies,
    postorder,
    weak_until,
)

from .stand_ins import BOOLEAN, StandIns, above, opened

_Cases = tuple[Formula, Formula]  # low, high


def without_since(formula: Formula, stand_ins: StandIns, nested: bool) -> Formula:
    """Those stay that have no equivalent here, and unless `nested`, those under several temporal operators."""
    formula = opened(formula, stand_ins)
    for stand_in, (held, event) in stand_ins.items():
        formula = _Stretches(stand_in, held, event, nested).from_reset(formula)
    return formula


class _Stretches:
    def __init__(self, stand_in: Formula, held: Formula, event: Formula, nested: bool) -> None:
        self._stand_in, self._event, self._ends, self._nested = stand_in, event, ~held & ~event, nested

    def from_reset(self, formula: Formula) -> Formula:
        inside = above(formula, [self._stand_in])
        cases: dict[Formula, _Cases | None] = {self._stand_in: (FALSE, TRUE)}
        first = {self._stand_in: self._event}
        for node in postorder(formula):
            if node in inside and node not in cases:
                operands = [cases.get(arg, (arg, arg)) for arg in node.args]
                known = [each for each in operands if each is not None]
                found = self._cases(node, known) if len(known) == len(operands) else None
                at_once = node.op in BOOLEAN or node.op in PATH_QUANTIFIERS
                cases[node] = found if self._nested or node.op in BOOLEAN else None
                if at_once:
                    first[node] = build(node.op, [first.get(arg, arg) for arg in node.args], node.data)
                else:
                    # An event at reset leaves an empty low stretch, so the low case is right in any run.
                    first[node] = found[0] if found else node
        return first.get(formula, formula)

    def _cases(self, node: Formula, operands: list[_Cases]) -> _Cases | None:
        if node.op in INDEX_QUANTIFIERS and node.data in self._stand_in.free:
            return None
        if node.op in BOOLEAN:
            low, high = (build(node.op, each, node.data) for each in zip(*operands, strict=True))
            return low, high
        if node.op is Op.ALWAYS:
            return self._weak_until(operands[0], FALSE)
        if node.op is Op.EVENTUALLY:
            low, high = self._weak_until((~operands[0][0], ~operands[0][1]), FALSE)
            return ~low, ~high
        if node.op in (Op.UNTIL, Op.WEAK_UNTIL) and self._stand_in not in postorder(goal := node.args[1]):
            comes = eventually(goal) if node.op is Op.UNTIL else TRUE
            low, high = self._weak_until(operands[0], goal)
            return low & comes, high & comes
        return None

    def _weak_until(self, kept: _Cases, goal: Formula) -> _Cases:
        low, high = weak_until(kept[0], self._event | goal), weak_until(kept[1], self._ends | goal)
        later = weak_until(implies(self._event, high), goal) & weak_until(implies(self._ends, low), goal)
        return low & later, high & later
