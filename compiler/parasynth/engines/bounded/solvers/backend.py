"""What an encoding may ask of a solver: clauses, gates, and unknown functions over machine states.

Literals are integers, negated by a minus sign. A *value* is a state number, or a negative number that
stands for a term of the solver. So one encoding serves SAT, which has a case for each successor of a
state, and SMT, which applies its functions to the successor as a term.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeAlias

from parasynth_hdl.model.formula import TRUE, Formula, Op, fold

from ....logic.proof.omega_translation import TooLarge
from ....runtime.work import spend

Literal: TypeAlias = int
Clause: TypeAlias = Sequence[Literal]
Point: TypeAlias = tuple[int, ...]  # the values that a function is applied to
Shape: TypeAlias = tuple[int, ...]  # how many values each argument has
Choice: TypeAlias = tuple[tuple[Literal, int], ...]  # an unknown value as cases, of which exactly one holds
Rank: TypeAlias = tuple[int, ...]  # to be compared with `above`
Predicate: TypeAlias = Callable[[Point], Literal]

YES, NO = 1, -1

# Work is counted between calls of the solver, so a long search is made in slices that grow with it.
_LEAST_SLICE = 20_000  # conflicts
_SLICE_SHARE = 4


class Backend(ABC):
    """`rank_limit` caps every rank. Once it has, `truncated` is set, and "unsatisfiable" proves nothing."""

    name: str
    has_terms: bool  # a choice is a single case, with a term as its value
    max_clauses: int
    work_per_clause: int

    def __init__(self, rank_limit: int | None = None) -> None:
        self.rank_limit = rank_limit
        self.truncated = False
        self.clauses = 0
        self._counted = 0  # the work that `spend` knows of
        self._gates: dict[frozenset[Literal], Literal] = {}
        self._refinements: list[Callable[[], bool]] = []

    @abstractmethod
    def fresh(self) -> Literal: ...

    @abstractmethod
    def predicate(self, shape: Shape) -> Predicate: ...

    @abstractmethod
    def function(self, shape: Shape, size: int) -> Callable[[Point], Choice]:
        """An unknown function into `range(size)`."""

    @abstractmethod
    def ranking(self, shape: Shape, needed: int) -> Callable[[Point], Rank]:
        """An unknown function into the natural numbers, of which those up to `needed` are enough."""

    @abstractmethod
    def above(self, a: Rank, b: Rank, strictly: bool) -> Literal:
        """A literal that implies a > b, or a >= b. Both ranks come from rankings with the same `needed`."""

    @abstractmethod
    def known(self, value: int, size: int) -> Choice: ...

    @abstractmethod
    def equals(self, choice: Choice, value: int) -> Literal: ...

    @abstractmethod
    def select(self, cases: Sequence[tuple[Literal, Choice]]) -> Choice:
        """The choice whose literal holds, given that exactly one does."""

    @abstractmethod
    def value(self, literal: Literal) -> bool:
        """Its value in the last model."""

    @abstractmethod
    def chosen(self, choice: Choice) -> int:
        """Its value in the last model."""

    @abstractmethod
    def _add(self, clause: Clause) -> None: ...

    @abstractmethod
    def _solve(self, assumptions: Sequence[Literal], conflicts: int) -> bool | None: ...

    @abstractmethod
    def _work(self) -> int:
        """Of all calls of `_solve` so far, in the units of `runtime.work`."""

    def add(self, clause: Clause) -> None:
        if YES not in clause:
            self.clauses += 1
            if self.clauses > self.max_clauses:
                raise TooLarge(f"the {self.name.upper()} encoding is too large")
            self._add(clause)
            if not self.clauses & 1023:
                self._count_work()

    def refine_with(self, refinement: Callable[[], bool]) -> None:
        """Show it each model. It adds constraints that were left out, and tells whether it added any."""
        self._refinements.append(refinement)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> bool | None:
        """None if the solver gave up after that many conflicts. Clauses may be added afterwards."""
        while answer := self._solve_in_slices(assumptions, conflicts):
            if not sum(refine() for refine in self._refinements):
                break
        return answer

    def _solve_in_slices(self, assumptions: Sequence[Literal], conflicts: int | None) -> bool | None:
        answer, done = None, 0
        while answer is None and done != conflicts:
            step = max(_LEAST_SLICE, done // _SLICE_SHARE)
            step = step if conflicts is None else min(step, conflicts - done)
            answer, done = self._solve(assumptions, step), done + step
            self._count_work()
        return answer

    def _count_work(self) -> None:
        before, self._counted = self._counted, self._work() + self.work_per_clause * self.clauses
        spend(self._counted - before)

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        operands = frozenset(literals) - {YES}
        if NO in operands or any(-each in operands for each in operands):
            return NO
        if len(operands) < 2:
            return next(iter(operands), YES)
        if operands not in self._gates:
            self._gates[operands] = self._conjunction(sorted(operands))
        return self._gates[operands]

    def _conjunction(self, operands: Sequence[Literal]) -> Literal:
        gate = self.fresh()
        for operand in operands:
            self.add((-gate, operand))
        self.add([gate, *(-operand for operand in operands)])
        return gate

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return -self.all_of(-literal for literal in literals)

    def implied_by(self, terms: Sequence[Sequence[Literal]]) -> Literal:
        """A literal that holds if all the literals of some term do. It may hold otherwise too."""
        gate = self.fresh()
        for term in terms:
            self.add([gate, *(-literal for literal in term)])
        return gate

    def implying(self, clauses: Sequence[Clause]) -> Literal:
        """A literal that holds only if all the clauses do. It may be false though they hold."""
        if all(len(clause) == 1 for clause in clauses):
            return self.all_of(clause[0] for clause in clauses)
        gate = self.fresh()
        for clause in clauses:
            self.add([-gate, *clause])
        return gate

    def at_most_one(self, literals: Sequence[Literal]) -> None:
        for position, literal in enumerate(literals):
            for other in literals[:position]:
                self.add((-literal, -other))

    def encode(self, formula: Formula, bits: Mapping[str, Literal]) -> Literal:
        """The literal of a ground formula with no temporal operator."""

        def combine(node: Formula, args: list[Literal]) -> Literal:
            match node.op:
                case Op.ATOM:
                    return bits[node.name]
                case Op.NOT:
                    return -args[0]
                case Op.AND:
                    return self.all_of(args)
                case Op.OR:
                    return self.any_of(args)
                case Op.IMPLIES:
                    return self.any_of((-args[0], args[1]))
                case Op.XOR | Op.IFF:
                    equal = self.any_of((self.all_of(args), -self.any_of(args)))
                    return equal if node.op is Op.IFF else -equal
            return YES if node is TRUE else NO

        return fold(formula, combine)


def signed(literal: Literal, value: bool) -> Literal:
    return literal if value else -literal
