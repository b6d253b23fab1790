"""Properties at one size. Exclusion between all pairs of processes is grounded without naming the pairs."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.formula import (
    COUNTED,
    FALSE,
    INDEX_QUANTIFIERS,
    Formula,
    Index,
    Op,
    all_of,
    always,
    any_of,
    atom,
    build,
    conjuncts,
    lower_index,
    names_in,
    postorder,
    same_index,
)
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Role, Spec

from .goals import Goal
from .temporal.fragments import is_boolean

MAX_NODES = 1_000_000
# Stands for a formula with more nodes than that. No circuit has such a bit.
TOO_LARGE = atom("(too large)")
TOO_LARGE_NOTE = "a formula is too large at this size"


def ground_assumptions(spec: Spec, n: int) -> dict[str, Formula]:
    assumed = spec.with_role(Role.ASSUME)
    return dict(zip((each.label for each in assumed), _instances([each.formula for each in assumed], n), strict=True))


def ground_spec(spec: Spec, n: int) -> tuple[dict[str, Formula], list[Goal]]:
    """The assumptions by label, and a goal for each guarantee and `prove` line."""
    assumed = ground_assumptions(spec, n)
    assumptions = tuple(assumed.values())
    claimed = zip(spec.claimed, _instances([each.formula for each in spec.claimed], n), strict=True)
    return assumed, [Goal(each.label, assumptions if each.under_assumptions else (), f) for each, f in claimed]


def _instances(formulas: Sequence[Formula], n: int) -> list[Formula]:
    """What has no quantifier is grounded only once: each assertion of a strict spec repeats all its requirements."""
    plain: dict[Formula, Formula] = {}
    for node in postorder(*formulas):
        if not node.free and node.op not in INDEX_QUANTIFIERS and all(arg in plain for arg in node.args):
            args, data = [plain[arg] for arg in node.args], node.data.at(n) if node.op in COUNTED else node.data
            plain[node] = build(node.op, args, data) if args else ground(node, n)
    return [plain[each] if each in plain else _limited_instance(each, n) for each in formulas]


def _limited_instance(formula: Formula, n: int) -> Formula:
    return instance(formula, n) if instance_size(formula, n) <= MAX_NODES else TOO_LARGE


def instance(formula: Formula, n: int) -> Formula:
    """Equivalent to `ground(formula, n)`."""
    parts = {part: _Exclusion.within(part) for part in conjuncts(formula)}
    if not any(parts.values()):
        return ground(formula, n)
    return all_of(pairs.instance(n) if pairs else ground(part, n) for part, pairs in parts.items())


def instance_size(formula: Formula, n: int) -> int:
    """About how many nodes `instance` visits."""
    size = 0
    for part in conjuncts(formula):
        most = 1 if _Exclusion.within(part) else len(postorder(part))
        size += sum(n ** min(most, len(node.free) + (node.op in INDEX_QUANTIFIERS)) for node in postorder(part))
    return size


class _Exclusion:
    """`forall i, j where i != j: G !(first(i) & second(j))`, or the same with `i < j` or without `G`."""

    def __init__(self, variables: Sequence[str], sides: Sequence[Formula], ordered: bool, forever: bool) -> None:
        self._variables, self._sides, self._ordered, self._forever = variables, sides, ordered, forever

    @staticmethod
    def within(formula: Formula) -> _Exclusion | None:
        variables: list[str] = []
        premises: list[Formula] = []
        forever = False
        while not is_boolean(formula) or formula.op is Op.FORALL:
            if formula.op is Op.FORALL:
                variables.append(formula.data)
            elif formula.op is Op.ALWAYS:
                forever = True
            elif formula.op is Op.IMPLIES and not names_in(formula.args[0]):
                premises.append(formula.args[0])
            else:
                return None
            formula = formula.args[-1]
        if len(variables) != 2 or variables[0] == variables[1]:
            return None
        clash = _factors(all_of([*premises, ~formula]))
        for pair in (variables, variables[::-1]):
            i, j = map(Index, pair)
            if [factor for factor in clash if len(factor.free) > 1] in ([~same_index(i, j)], [lower_index(i, j)]):
                sides = [all_of(factor for factor in clash if factor.free <= {var}) for var in pair]
                return _Exclusion(pair, sides, lower_index(i, j) in clash, forever)
        return None

    def instance(self, n: int) -> Formula:
        """Halve the processes: a clash is inside a half or between the two."""
        sides = zip(self._variables, self._sides, strict=True)
        blocks = list(zip(*([ground(side, n, {var: i}) for i in range(n)] for var, side in sides), strict=True))
        clashes = []
        while len(blocks) > 1:
            pairs = list(zip(blocks[::2], blocks[1::2], strict=False))
            clashes += [low[0] & high[1] | (FALSE if self._ordered else high[0] & low[1]) for low, high in pairs]
            blocks = [(low[0] | high[0], low[1] | high[1]) for low, high in pairs] + blocks[2 * len(pairs) :]
        return always(~any_of(clashes)) if self._forever else ~any_of(clashes)


def _factors(formula: Formula) -> list[Formula]:
    """The operands of a conjunction, however it is spelt."""
    factors, pending = [], [formula]
    while pending:
        node = pending.pop()
        negated = node.args[0] if node.op is Op.NOT else FALSE
        if node.op is Op.AND:
            pending += node.args
        elif negated.op is Op.OR:
            pending += (~arg for arg in negated.args)
        elif negated.op is Op.IMPLIES:
            pending += negated.args[0], ~negated.args[1]
        else:
            factors.append(node)
    return factors
