"""The SAT back end: one-hot choices and unary or binary ranks, solved incrementally by CaDiCaL."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache

from pysat.solvers import Cadical195

from .backend import NO, YES, Backend, Choice, Clause, Literal, Point, Predicate, Rank, Shape

# Unary ranks propagate better, but each comparison takes a clause for each value.
_UNARY_UP_TO = 48
_UNARY, _BINARY = 0, 1  # the first item of a rank; its digits follow, lowest first


class SatBackend(Backend):
    name = "sat"
    has_terms = False
    max_clauses = 6_000_000
    work_per_clause = 3

    def __init__(self, rank_limit: int | None = None) -> None:
        super().__init__(rank_limit)
        self._solver = Cadical195()
        # Most flags are false in most models.
        self._solver.configure({"phase": 0})
        self._solver.add_clause((YES,))
        self._variables = YES
        self._model: list[int] = []
        self._comparisons: dict[tuple[Rank, Rank, bool], Literal] = {}

    def fresh(self) -> Literal:
        self._variables += 1
        return self._variables

    def predicate(self, shape: Shape) -> Predicate:
        return cache(lambda point: self.fresh())

    def function(self, shape: Shape, size: int) -> Callable[[Point], Choice]:
        return cache(lambda point: self._choice(size))

    def _choice(self, size: int) -> Choice:
        literals = [self.fresh() for _ in range(size)] if size > 1 else [YES]
        self.add(literals)
        self.at_most_one(literals)
        return tuple((literal, value) for value, literal in enumerate(literals))

    def ranking(self, shape: Shape, needed: int) -> Callable[[Point], Rank]:
        if self.rank_limit is not None and self.rank_limit < needed:
            needed, self.truncated = self.rank_limit, True
        return cache(lambda point: self._rank(needed))

    def _rank(self, highest: int) -> Rank:
        if highest > _UNARY_UP_TO:
            return (_BINARY, *(self.fresh() for _ in range(highest.bit_length())))
        exceeds = [self.fresh() for _ in range(highest)]
        for lower, higher in zip(exceeds, exceeds[1:], strict=False):
            self.add((-higher, lower))
        return (_UNARY, *exceeds)

    def above(self, a: Rank, b: Rank, strictly: bool) -> Literal:
        if a == b:
            return NO if strictly else YES
        key = a, b, strictly
        if key not in self._comparisons:
            compare = self._unary_above if a[0] == _UNARY else self._binary_above
            self._comparisons[key] = compare(a[1:], b[1:], strictly)
        return self._comparisons[key]

    def _unary_above(self, a: Rank, b: Rank, strictly: bool) -> Literal:
        if strictly:
            a, b = (*a, NO), (YES, *b)
        gate = self.fresh()
        for ours, theirs in zip(a, b, strict=True):
            self.add((-gate, -theirs, ours))
        return gate

    def _binary_above(self, a: Rank, b: Rank, strictly: bool) -> Literal:
        lower = NO if strictly else YES
        for ours, theirs in zip(a, b, strict=True):
            lower = self.implying([(ours, -theirs), (ours, lower), (-theirs, lower)])
        return lower

    def known(self, value: int, size: int) -> Choice:
        return ((YES, value),)

    def equals(self, choice: Choice, value: int) -> Literal:
        return next((literal for literal, each in choice if each == value), NO)

    def select(self, cases: Sequence[tuple[Literal, Choice]]) -> Choice:
        ways: dict[int, list[Literal]] = {}
        for condition, choice in cases:
            for literal, value in choice:
                ways.setdefault(value, []).append(self.all_of((condition, literal)))
        selected = ((self.any_of(literals), value) for value, literals in ways.items())
        return tuple(case for case in selected if case[0] != NO)

    def value(self, literal: Literal) -> bool:
        variable = abs(literal)
        return (variable <= len(self._model) and self._model[variable - 1] > 0) == (literal > 0)

    def chosen(self, choice: Choice) -> int:
        return next(value for literal, value in choice if self.value(literal))

    def core(self) -> list[Literal]:
        """The assumptions that the last refutation used."""
        return self._solver.get_core() or []

    def _add(self, clause: Clause) -> None:
        self._solver.add_clause(clause)

    def _solve(self, assumptions: Sequence[Literal], conflicts: int) -> bool | None:
        self._solver.conf_budget(conflicts)
        if answer := self._solver.solve_limited(assumptions):
            self._model = self._solver.get_model()
        return answer

    def _work(self) -> int:
        counts = self._solver.accum_stats()
        return 15 * counts["conflicts"] + counts["propagations"] // 10
