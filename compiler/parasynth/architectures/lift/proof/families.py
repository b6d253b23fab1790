"""Conjuncts that differ only by a rotation of the processes, joined into one `forall`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from parasynth_hdl.model.formula import TRUE, Formula, Index, Op, build, exists, fold, forall, implies, same_index

from ...proof.indices import FIRST_PROCESS, all_terms, replace_terms
from .processes import numbered_processes

_MOST_PROCESSES = 3
_COMMUTATIVE = frozenset({Op.AND, Op.OR, Op.XOR, Op.IFF})
_OUTER, _INNER = "i", "j"


@dataclass(frozen=True)
class _Family:
    shape: Formula  # a member, with the variable for its anchor
    members: dict[int, list[Formula]]  # by anchor


def families(parts: Sequence[Formula], n: int) -> dict[Formula, Formula]:
    """Each part of a family, with the family's formula. A family has every rotation, or all but that at process 0."""
    rolled = {part: _rolled(part, n) for part in parts}
    covering = {formula: formula for formula in rolled.values() if not any(numbered_processes(formula))}
    for family in sorted(_by_shape(rolled.values(), n, _OUTER, _MOST_PROCESSES), key=lambda each: len(each.members)):
        if len(family.members.keys() | {0}) == n:
            condition = TRUE if 0 in family.members else ~same_index(Index(_OUTER), FIRST_PROCESS)
            whole = forall(_OUTER, implies(condition, family.shape))
            covering |= {member: whole for alike in family.members.values() for member in alike}
    return {part: covering[formula] for part, formula in rolled.items() if formula in covering}


def _rolled(part: Formula, n: int) -> Formula:
    """With a quantifier for each `&` or `|` inside it that says the same of every process."""

    def combine(node: Formula, args: list[Formula]) -> Formula:
        if node.op in (Op.AND, Op.OR) and len(args) >= n:
            plain = [arg for arg in args if not any(term.var for term in all_terms(arg))]
            for family in _by_shape(plain, n, _INNER, 1):
                if len(family.members) == n:
                    members = {member for alike in family.members.values() for member in alike}
                    whole = (forall if node.op is Op.AND else exists)(_INNER, family.shape)
                    args = [whole if arg in members else arg for arg in args]
        return build(node.op, args, node.data)

    return fold(part, combine)


def _by_shape(formulas: Iterable[Formula], n: int, variable: str, most_processes: int) -> list[_Family]:
    """A formula belongs to one family for each process that it numbers."""
    found: dict[int, _Family] = {}
    keys: dict[Any, int] = {}
    for formula in formulas:
        processes = numbered_processes(formula)
        for anchor in processes if len(processes) <= most_processes else ():
            shape = _seen_from(formula, anchor, n, variable)
            found.setdefault(_key(shape, keys), _Family(shape, {})).members.setdefault(anchor, []).append(formula)
    return list(found.values())


def _seen_from(formula: Formula, anchor: int, n: int, variable: str) -> Formula:
    """With each numbered process as the shorter way round from the anchor."""

    def moved(term: Index) -> Index:
        return term if term.var else Index(variable, (term.offset - anchor + n // 2) % n - n // 2)

    return replace_terms(formula, moved)


def _key(shape: Formula, keys: dict[Any, int]) -> int:
    """The same number for formulas that differ only in the order of operands that commute."""

    def combine(node: Formula, args: list[int]) -> int:
        operands = frozenset(args) if node.op in _COMMUTATIVE else tuple(args)
        return keys.setdefault((node.op, node.data, operands), len(keys))

    return fold(shape, combine)
