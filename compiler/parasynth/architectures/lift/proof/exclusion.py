"""Exclusion between processes, recognised by its meaning however it was written.

Boolean conjuncts over several processes are compared with a few indexed laws, such as "no two grants". They are
replaced only if a SAT solver shows that, at this size, they mean exactly the laws that they imply.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement

from parasynth_hdl.model.formula import (
    FALSE,
    Formula,
    Index,
    Op,
    Ref,
    all_of,
    any_of,
    atom,
    build,
    exists,
    forall,
    implies,
    postorder,
    same_index,
)

from ....logic.proof.satisfiability import entails
from .processes import numbered_processes

_MOST_SIGNALS = 4
_I, _J = Index("i"), Index("j")


@dataclass(frozen=True)
class _Law:
    indexed: Formula
    at_size: Formula


def exclusions(parts: Sequence[Formula], n: int) -> dict[Formula, Formula]:
    """Each part that belongs to an exclusion, with the indexed formula of the whole exclusion."""
    groups: dict[tuple[tuple[Op, ...], frozenset[Ref]], dict[Formula, Formula]] = {}
    for part in parts:
        prefix, body = _under_prefix(part)
        if not body.temporal and len(numbered_processes(body)) > 1:
            groups.setdefault((prefix, frozenset(_wires(body))), {})[part] = body
    covering: dict[Formula, Formula] = {}
    for (prefix, wires), bodies in groups.items():
        formula = _recognised(all_of(bodies.values()), n) if len(wires) <= _MOST_SIGNALS else None
        if formula is not None:
            for op in reversed(prefix):
                formula = build(op, [formula])
            covering |= dict.fromkeys(bodies, formula)
    return covering


def _under_prefix(part: Formula) -> tuple[tuple[Op, ...], Formula]:
    """The leading `G` and `X`, which distribute over `&`, and what follows them."""
    prefix = []
    while part.op in (Op.ALWAYS, Op.NEXT):
        prefix.append(part.op)
        part = part.args[0]
    return tuple(prefix), part


def _wires(formula: Formula) -> list[Ref]:
    """The bits that it reads, with all processes taken as one."""
    atoms = (node.data for node in postorder(formula) if node.op is Op.ATOM)
    return list(dict.fromkeys(ref._replace(process=ref.process and _I) for ref in atoms))


def _recognised(body: Formula, n: int) -> Formula | None:
    """The first laws that the body implies and that are enough to imply it."""
    implied: list[_Law] = []
    for law in _laws(_wires(body), n):
        if entails(body, law.at_size):
            implied.append(law)
            if entails(all_of(each.at_size for each in implied), body):
                return all_of(each.indexed for each in implied)
    return None


def _laws(wires: Sequence[Ref], n: int) -> Iterator[_Law]:
    """Each law for signals that are active high, and again for signals that are active low."""
    for active in (True, False):
        own = [_Wire(ref, active, n) for ref in wires if ref.process]
        shared = [atom(*ref) if active else ~atom(*ref) for ref in wires if not ref.process]
        for a, b in combinations_with_replacement(own, 2):
            never = forall("i", forall("j", implies(~same_index(_I, _J), ~(a.at(_I) & b.at(_J)))))
            yield _Law(never, ~_in_two_processes(a.everywhere, b.everywhere))
        for a, b in combinations(own, 2):
            together = (x & y for x, y in zip(a.everywhere, b.everywhere, strict=True))
            yield _Law(forall("i", ~(a.at(_I) & b.at(_I))), ~any_of(together))
        for a in own:
            yield _Law(exists("i", a.at(_I)), any_of(a.everywhere))
            yield from (_Law(forall("i", ~(bit & a.at(_I))), ~(bit & any_of(a.everywhere))) for bit in shared)


@dataclass(frozen=True)
class _Wire:
    ref: Ref
    active: bool
    n: int

    def at(self, process: Index) -> Formula:
        bit = atom(self.ref.name, process, self.ref.bit)
        return bit if self.active else ~bit

    @property
    def everywhere(self) -> list[Formula]:
        return [self.at(Index(None, process)) for process in range(self.n)]


def _in_two_processes(a: Sequence[Formula], b: Sequence[Formula]) -> Formula:
    """`a[i] & b[j]` for some `i != j`. Halving keeps it at n log n operands, where the pairs are n squared."""
    if len(a) < 2:
        return FALSE
    half = len(a) // 2
    across = any_of(a[:half]) & any_of(b[half:]) | any_of(a[half:]) & any_of(b[:half])
    return across | _in_two_processes(a[:half], b[:half]) | _in_two_processes(a[half:], b[half:])
