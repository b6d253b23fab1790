"""Winning conditions: positive Boolean combinations of "infinitely often" and "finitely often".

Each leaf is about a set of moves. A *settling* set is one that every play ends up always inside or
always outside, so it can be folded into another leaf and costs no level of the fixpoint.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from ...bdds import Bdd, Manager, assign, conjoin, disjoin, is_empty, is_full


class Kind(Enum):
    RECURS = auto()
    CEASES = auto()
    SETTLES = auto()  # the play ends up inside a settling set
    KEPT = auto()  # as SETTLES, for a set that is never entered again once left
    REACHED = auto()  # as SETTLES, for a set that is never left


_OPPOSITE = {Kind.SETTLES: Kind.SETTLES, Kind.KEPT: Kind.REACHED, Kind.REACHED: Kind.KEPT}


@dataclass(frozen=True)
class Leaf:
    kind: Kind
    moves: Bdd

    @property
    def settling(self) -> bool:
        return self.kind in _OPPOSITE


@dataclass(frozen=True)
class Junction:
    conjunctive: bool
    parts: tuple[Condition, ...]


Condition = Leaf | Junction

WON, LOST = Junction(True, ()), Junction(False, ())


def join(conjunctive: bool, operands: Iterable[Condition]) -> Condition:
    parts: dict[Condition, None] = {}
    for operand in map(_folded, operands):
        if isinstance(operand, Junction) and operand.conjunctive == conjunctive:
            parts.update(dict.fromkeys(operand.parts))
        elif operand in (WON, LOST):
            return operand
        else:
            parts[operand] = None
    return next(iter(parts)) if len(parts) == 1 else Junction(conjunctive, tuple(parts))


def _folded(condition: Condition) -> Condition:
    if isinstance(condition, Leaf) and (is_full(condition.moves) or is_empty(condition.moves)):
        return WON if is_full(condition.moves) != (condition.kind is Kind.CEASES) else LOST
    return condition


def negated(condition: Condition) -> Condition:
    if isinstance(condition, Junction):
        return Junction(not condition.conjunctive, tuple(map(negated, condition.parts)))
    if condition.settling:
        return Leaf(_OPPOSITE[condition.kind], ~condition.moves)
    return Leaf(Kind.CEASES if condition.kind is Kind.RECURS else Kind.RECURS, condition.moves)


def leaves(condition: Condition) -> Iterator[Leaf]:
    if isinstance(condition, Leaf):
        yield condition
    else:
        for part in condition.parts:
            yield from leaves(part)


def with_values(condition: Condition, values: Mapping[str, Bdd | bool]) -> Condition:
    if isinstance(condition, Leaf):
        return _folded(Leaf(condition.kind, assign(condition.moves, values)))
    return join(condition.conjunctive, (with_values(part, values) for part in condition.parts))


def already_won(manager: Manager, condition: Condition) -> Bdd:
    """States from which every play meets the condition, because assumptions have been broken."""
    if isinstance(condition, Leaf):
        return condition.moves if condition.kind is Kind.REACHED else manager.false
    combine = conjoin if condition.conjunctive else disjoin
    return combine(manager, (already_won(manager, part) for part in condition.parts))


def blameless(manager: Manager, condition: Condition) -> Bdd:
    """States in which no safety guarantee has been broken before the assumptions that it rests on."""
    if isinstance(condition, Leaf):
        return condition.moves if condition.kind is Kind.KEPT else manager.true
    if condition.conjunctive:
        return conjoin(manager, (blameless(manager, part) for part in condition.parts))
    promises = [part for part in condition.parts if isinstance(part, Junction) or part.kind is Kind.KEPT]
    if not promises:
        return manager.true
    return disjoin(manager, (blameless(manager, part) for part in promises)) | already_won(manager, condition)


def simplified(condition: Condition, care: Bdd) -> Condition:
    """The same condition on plays that stay in `care`, with only RECURS and CEASES leaves."""
    result = restricted(_absorbed(restricted(condition, care)), care)
    return Leaf(Kind.RECURS, result.moves) if isinstance(result, Leaf) and result.settling else result


def restricted(condition: Condition, care: Bdd) -> Condition:
    """The same condition on plays that end up in `care`, without the leaves that this decides."""
    if isinstance(condition, Leaf):
        if care <= ~condition.moves or care <= condition.moves:
            manager = care.bdd
            return _folded(Leaf(condition.kind, manager.true if care <= condition.moves else manager.false))
        return condition
    return join(condition.conjunctive, (restricted(part, care) for part in condition.parts))


def _absorbed(condition: Condition) -> Condition:
    """One settling leaf, or a condition with none."""
    if isinstance(condition, Leaf) or not condition.parts:
        return condition
    conjunctive = condition.conjunctive
    settling, mergeable, others = [], [], []
    for part in map(_absorbed, condition.parts):
        if isinstance(part, Leaf) and part.settling:
            settling.append(part.moves)
        elif isinstance(part, Leaf) and part.kind is (Kind.CEASES if conjunctive else Kind.RECURS):
            mergeable.append(part)
        else:
            others.append(part)
    if mergeable:
        union = disjoin(mergeable[0].moves.bdd, (leaf.moves for leaf in mergeable))
        others.insert(0, Leaf(mergeable[0].kind, union))
    if settling:
        settled = (conjoin if conjunctive else disjoin)(settling[0].bdd, settling)
        if not others:
            return _folded(Leaf(Kind.SETTLES, settled))
        # Fairness assumptions are often shared by several implications, so their sets are left alone.
        host = min(others, key=lambda part: sum(leaf.kind is Kind.CEASES for leaf in leaves(part)))
        others[others.index(host)] = _combined(host, settled, conjunctive)
    return join(conjunctive, others)


def _combined(condition: Condition, settled: Bdd, conjunctive: bool) -> Condition:
    """The condition and, or or, that the play settles in `settled`."""
    if isinstance(condition, Junction):
        if not condition.parts:
            return join(conjunctive, (condition, Leaf(Kind.RECURS, settled)))
        return join(condition.conjunctive, (_combined(part, settled, conjunctive) for part in condition.parts))
    if condition.kind is Kind.RECURS:
        return Leaf(Kind.RECURS, condition.moves & settled if conjunctive else condition.moves | settled)
    return Leaf(Kind.CEASES, condition.moves | ~settled if conjunctive else condition.moves & ~settled)
