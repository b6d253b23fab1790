"""Conjuncts that differ only by a rotation of the processes, joined into one `forall`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from parasynth_hdl.model.formula import Formula, Index, Op, fold, forall, implies, same_index

from ..ring.indices import FIRST_PROCESS, replace_terms
from .processes import numbered_processes

_MOST_PROCESSES = 3
_COMMUTATIVE = frozenset({Op.AND, Op.OR, Op.XOR, Op.IFF})
_ANCHOR = "i"


def families(parts: Sequence[Formula], n: int) -> dict[Formula, Formula]:
    """Each part of a family, with the family's formula. A family has every rotation, or all but that at process 0."""
    shapes: dict[int, tuple[Formula, dict[int, list[Formula]]]] = {}
    keys: dict[Any, int] = {}
    for part in parts:
        processes = numbered_processes(part)
        for anchor in processes if len(processes) <= _MOST_PROCESSES else ():
            shape = _seen_from(part, anchor, n)
            _, members = shapes.setdefault(_key(shape, keys), (shape, {}))
            members.setdefault(anchor, []).append(part)
    covering: dict[Formula, Formula] = {}
    for shape, members in sorted(shapes.values(), key=lambda family: len(family[1]), reverse=True):
        if len(members.keys() | {0}) == n:
            body = shape if 0 in members else implies(~same_index(Index(_ANCHOR), FIRST_PROCESS), shape)
            covering = {part: forall(_ANCHOR, body) for alike in members.values() for part in alike} | covering
    return covering


def _seen_from(part: Formula, anchor: int, n: int) -> Formula:
    """With each process as the shorter way round from the anchor."""
    return replace_terms(part, lambda term: Index(_ANCHOR, (term.offset - anchor + n // 2) % n - n // 2))


def _key(shape: Formula, keys: dict[Any, int]) -> int:
    """The same number for formulas that differ only in the order of operands that commute."""

    def combine(node: Formula, args: list[int]) -> int:
        operands = frozenset(args) if node.op in _COMMUTATIVE else tuple(args)
        return keys.setdefault((node.op, node.data, operands), len(keys))

    return fold(shape, combine)
