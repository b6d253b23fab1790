"""The SMT back end, in z3: machines and annotations are uninterpreted functions, and ranks are integers.

This is the encoding of Finkbeiner and Schewe, "Bounded synthesis" (2013). Its ranks have no bound and it
names no successor state, so it is an oracle for the SAT back end.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import z3

from .backend import YES, Backend, Choice, Clause, Literal, Point, Predicate, Rank, Shape


class SmtBackend(Backend):
    name = "smt"
    has_terms = True
    max_clauses = 1_000_000
    work_per_clause = 50

    def __init__(self, rank_limit: int | None = None) -> None:
        super().__init__(rank_limit)
        self._context = z3.Context()
        self._solver = z3.Solver(ctx=self._context)
        self._model: Any = None
        self._literals: dict[Literal, Any] = {}
        self._terms: list[Any] = [None]  # value -k is the term at k
        self._numbers: dict[int, int] = {}  # z3's id of an expression -> its literal or value
        self._sorts: dict[int, tuple[Any, list[Any]]] = {}
        self._sizes: dict[int, int] = {}  # of the sort of each term that is a state
        self._functions = 0
        self._steps = 0
        self._literal(z3.BoolVal(True, self._context))

    def _literal(self, expression: Any) -> Literal:
        key = expression.get_id()
        if key not in self._numbers:
            literal = self._numbers[key] = len(self._literals) // 2 + 1
            self._literals[literal] = expression
            self._literals[-literal] = self._boolean(z3.Z3_mk_not, expression.ast)
        return self._numbers[key]

    def _term(self, expression: Any) -> int:
        key = expression.get_id()
        if key not in self._numbers:
            self._numbers[key] = -len(self._terms)
            self._terms.append(expression)
        return self._numbers[key]

    def _state(self, expression: Any, size: int) -> Choice:
        value = self._term(expression)
        self._sizes[value] = size
        return ((YES, value),)

    def _sort(self, size: int) -> tuple[Any, list[Any]]:
        if size not in self._sorts:
            names = [f"s{size}_{value}" for value in range(size)]
            self._sorts[size] = z3.EnumSort(f"S{size}", names, self._context)
        return self._sorts[size]

    def _expression(self, value: int, size: int) -> Any:
        return self._terms[-value] if value < 0 else self._sort(size)[1][value]

    # z3's Python wrappers check and coerce each operand, which takes longer than solving small queries.
    def _boolean(self, make: Callable[..., Any], *args: Any) -> Any:
        return z3.BoolRef(make(self._context.ref(), *args), self._context)

    def _junction(self, make: Callable[..., Any], literals: Sequence[Literal]) -> Any:
        return self._boolean(make, len(literals), _array([self._literals[literal] for literal in literals]))

    def _uninterpreted(self, shape: Shape, sort: Any, wrap: Callable[..., Any]) -> Callable[[Point], Any]:
        self._functions += 1
        function = z3.Function(f"f{self._functions}", *(self._sort(size)[0] for size in shape), sort)

        def apply(point: Point) -> Any:
            args = [self._expression(value, size) for value, size in zip(point, shape, strict=True)]
            return wrap(z3.Z3_mk_app(self._context.ref(), function.ast, len(args), _array(args)), self._context)

        return apply

    def fresh(self) -> Literal:
        return self._literal(z3.FreshBool(ctx=self._context))

    def predicate(self, shape: Shape) -> Predicate:
        apply = self._uninterpreted(shape, z3.BoolSort(self._context), z3.BoolRef)
        return cache(lambda point: self._literal(apply(point)))

    def function(self, shape: Shape, size: int) -> Callable[[Point], Choice]:
        apply = self._uninterpreted(shape, self._sort(size)[0], z3.DatatypeRef)
        return cache(lambda point: self._state(apply(point), size))

    def ranking(self, shape: Shape, needed: int) -> Callable[[Point], Rank]:
        apply = self._uninterpreted(shape, z3.IntSort(self._context), z3.ArithRef)
        return cache(lambda point: (self._term(apply(point)),))

    def above(self, a: Rank, b: Rank, strictly: bool) -> Literal:
        compare = z3.Z3_mk_gt if strictly else z3.Z3_mk_ge
        return self._literal(self._boolean(compare, self._terms[-a[0]].ast, self._terms[-b[0]].ast))

    def known(self, value: int, size: int) -> Choice:
        return self._state(self._expression(value, size), size)

    def equals(self, choice: Choice, value: int) -> Literal:
        term = choice[0][1]
        constant = self._expression(value, self._sizes[term])
        return self._literal(self._boolean(z3.Z3_mk_eq, self._terms[-term].ast, constant.ast))

    def select(self, cases: Sequence[tuple[Literal, Choice]]) -> Choice:
        last = cases[-1][1][0][1]
        selected = self._terms[-last]
        for condition, ((_, term),) in cases[:-1]:
            selected = z3.If(self._literals[condition], self._terms[-term], selected)
        return self._state(selected, self._sizes[last])

    def value(self, literal: Literal) -> bool:
        return bool(z3.is_true(self._model.eval(self._literals[literal], model_completion=True)))

    def chosen(self, choice: Choice) -> int:
        term = choice[0][1]
        found = self._model.eval(self._terms[-term], model_completion=True)
        return next(value for value, each in enumerate(self._sort(self._sizes[term])[1]) if each.eq(found))

    def _conjunction(self, operands: Sequence[Literal]) -> Literal:
        return self._literal(self._junction(z3.Z3_mk_and, operands))

    def _add(self, clause: Clause) -> None:
        disjunction = self._junction(z3.Z3_mk_or, clause or (-YES,))
        z3.Z3_solver_assert(self._context.ref(), self._solver.solver, disjunction.ast)

    def _solve(self, assumptions: Sequence[Literal], conflicts: int) -> bool | None:
        self._solver.set(max_conflicts=conflicts)
        answer = self._solver.check(*(self._literals[literal] for literal in assumptions))
        if answer == z3.sat:
            self._model = self._solver.model()
        self._steps = self._solver.statistics().get_key_value("rlimit count")
        return None if answer == z3.unknown else answer == z3.sat

    def _work(self) -> int:
        return self._steps // 3


def _array(expressions: Sequence[Any]) -> Any:
    return (z3.Ast * len(expressions))(*(expression.ast for expression in expressions))
