"""Scans in z3, for every size.

What a scan computes is proved by induction on its lanes. After that, a claim about a few lanes has no quantifier.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import z3

from parasynth_hdl.model.formula import Formula, Op, fold

from .scans import Lanewise, Scan, Step

Term = Any  # of z3


class AnySize:
    """The vectors at a symbolic size `n`. One that no step defines is arbitrary."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self.n = z3.Int("n")
        self._vectors: dict[str, Callable[[Term], Term]] = {}
        self._scans: list[tuple[Scan, Term]] = []
        for step in steps:
            if isinstance(step, Lanewise):
                self._vectors[step.name] = functools.partial(self._lanewise, step.value)
            else:
                first = z3.Int(f"first of {step.name}")
                self._scans.append((step, first))
                self._vectors[step.name] = functools.partial(self._seen, step, first)
                self._vectors[step.total] = functools.partial(lambda found, _: found >= 0, first)

    @property
    def firsts(self) -> list[Term]:
        """For each scan, the lane at which it meets its source, if that is a lane."""
        return [self._place(scan, first) for scan, first in self._scans]

    def lane(self, name: str) -> Term:
        return z3.Int(name)

    def has(self, lane: Term) -> Term:
        return z3.And(lane >= 0, lane < self.n)

    def bit(self, name: str, lane: Term) -> Term:
        return (self._vectors.get(name) or z3.Function(name, z3.IntSort(), z3.BoolSort()))(lane)

    def term(self, formula: Formula, leaf: Callable[[str], Term]) -> Term:
        def combine(node: Formula, args: list[Term]) -> Term:
            if node.op in (Op.TRUE, Op.FALSE):
                return z3.BoolVal(node.op is Op.TRUE)
            if node.op is Op.ATOM:
                return leaf(node.name)
            if node.op is Op.IFF:
                return args[0] == args[1]
            connectives = {Op.NOT: z3.Not, Op.AND: z3.And, Op.OR: z3.Or, Op.XOR: z3.Xor, Op.IMPLIES: z3.Implies}
            return connectives[node.op](*args)

        return fold(formula, combine)

    def choice(self, condition: Term, then: Term, otherwise: Term) -> Term:
        return z3.If(condition, then, otherwise)

    def proves(self, claims: Sequence[Term], lanes: Sequence[Term], premises: Sequence[Term]) -> bool:
        """For every n, and whichever of its lanes `lanes` are."""
        facts = [*map(self.has, lanes), *premises]
        for scan, first in self._scans:

            def source(place: Term, scan: Scan = scan) -> Term:
                return self.bit(scan.source, self._place(scan, place))

            facts += [_is_first(source, first, self.n, self._place(scan, lane)) for lane in (*lanes, *self.firsts)]
        return _scans_find_the_first() and _follows(facts, z3.And(*claims))

    def _place(self, scan: Scan, lane: Term) -> Term:
        return self.n - 1 - lane if scan.downward else lane

    def _lanewise(self, value: Formula, lane: Term) -> Term:
        return self.term(value, lambda name: self.bit(name, lane))

    def _seen(self, scan: Scan, first: Term, lane: Term) -> Term:
        return z3.And(first >= 0, first < self._place(scan, lane))


def _is_first(source: Callable[[Term], Term], first: Term, end: Term, other: Term) -> Term:
    """`first` is negative, or a high lane under `end`; and `other` is no earlier one."""
    is_high = z3.Implies(first >= 0, z3.And(first < end, source(first)))
    return z3.And(
        is_high, z3.Implies(z3.And(other >= 0, other < end, source(other)), z3.And(first >= 0, first <= other))
    )


@functools.cache
def _scans_find_the_first() -> bool:
    """From the recurrence that `scan_gates` builds, by induction: lane i is high exactly if the first is before i."""
    source, seen = (z3.Function(name, z3.IntSort(), z3.BoolSort()) for name in ("source", "seen"))
    first = z3.Function("first", z3.IntSort(), z3.IntSort())
    i, j, n = z3.Ints("i j n")

    def invariant(end: Term, other: Term) -> Term:
        return z3.And(seen(end) == (first(end) >= 0), _is_first(source, first(end), end, other))

    start = [z3.Not(seen(0)), first(0) == -1]
    step = [
        seen(i + 1) == z3.Or(seen(i), source(i)),
        first(i + 1) == z3.If(first(i) >= 0, first(i), z3.If(source(i), i, -1)),
    ]
    known = [i >= 0, i <= n, invariant(i, first(n)), invariant(n, first(i))]
    return (
        _follows(start, invariant(z3.IntVal(0), j))
        and _follows([i >= 0, *step, invariant(i, j)], invariant(i + 1, j))
        and _follows(known, seen(i) == z3.And(first(n) >= 0, first(n) < i))
    )


def _follows(premises: Sequence[Term], claim: Term) -> bool:
    solver = z3.SolverFor("QF_UFLIA")
    solver.add(*premises, z3.Not(claim))
    return solver.check() == z3.unsat
