"""Ranks: numbers on the nodes of a graph that exist if and only if all its cycles are accepting.

Any condition is a conjunction of demands "these marks recur, or one of these Rabin pairs is met". That gives
the Büchi, co-Büchi, Streett, parity and generalized ranks of Khalimov and Bloem, "Bounded synthesis for
Streett, Rabin, and CTL*" (2017), and the Rabin ranks of Piterman and Pnueli (2006).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple, TypeAlias

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, any_of

from ....logic.proof.omega import Component, mark_of
from .backend import NO, Backend, Clause, Literal, Point, Rank, Shape

Node: TypeAlias = tuple[int, Point]  # a state of the automaton and one of the system
Marks: TypeAlias = frozenset[int]
# The clauses that must hold for an edge with these marks to lead from one node to another.
Relation: TypeAlias = Callable[[Marks, Node, Node], list[Clause]]


class Pair(NamedTuple):
    """Met by a run that sees none of `avoided` from some point on, and `visited`, if any, infinitely often."""

    avoided: Marks
    visited: int | None = None


class Demand(NamedTuple):
    """Met by a run that sees one of `recurring` infinitely often, or meets one of the pairs."""

    recurring: Marks
    pairs: tuple[Pair, ...]


class Annotator:
    """Makes unknown functions over the nodes of a product with a system of that shape and size."""

    def __init__(self, backend: Backend, shape: Shape, size: int) -> None:
        self.backend, self.shape, self.size = backend, shape, size

    def flag(self) -> Callable[[Node], Literal]:
        predicates = cache(lambda state: self.backend.predicate(self.shape))
        return lambda node: predicates(node[0])(node[1])

    def order(self, states: int) -> Callable[[Node, Node, bool], Literal]:
        """Compares the ranks of two nodes. They must fall on leaving at most that many automaton states."""
        rankings: Callable[[int], Callable[[Point], Rank]]
        rankings = cache(lambda state: self.backend.ranking(self.shape, states * self.size))
        return lambda a, b, strictly: self.backend.above(rankings(a[0])(a[1]), rankings(b[0])(b[1]), strictly)


def rank_relation(annotator: Annotator, component: Component) -> Relation:
    """An infinite path inside the component is accepting if all its edges are in the relation."""
    relations = [_demand_relation(annotator, component, demand) for demand in demands(component.acceptance)]
    return lambda marks, a, b: [clause for relation in relations for clause in relation(marks, a, b)]


def demands(acceptance: Formula) -> Iterator[Demand]:
    if acceptance is TRUE or acceptance.op is Op.AND:
        for part in acceptance.args:
            yield from demands(part)
        return
    parts = acceptance.args if acceptance.op is Op.OR or acceptance is FALSE else (acceptance,)
    pairs = {part: _pair(part) for part in parts if part.op is not Op.ATOM}
    # A lone conjunction is cheaper multiplied out, as in a parity condition, than as a Rabin pair.
    compound = [part for part in parts if part.op is Op.AND]
    awkward = compound if len(compound) == 1 else [part for part in compound if pairs[part] is None]
    if awkward:
        others = any_of(part for part in parts if part is not awkward[0])
        for factor in awkward[0].args:
            yield from demands(others | factor)
    else:
        recurring = frozenset(mark_of(part) for part in parts if part.op is Op.ATOM)
        yield Demand(recurring, tuple(pair for pair in pairs.values() if pair))


def _pair(term: Formula) -> Pair | None:
    factors = term.args if term.op is Op.AND else (term,)
    avoided = [mark_of(each) for each in factors if each.op is Op.NOT]
    visited = [mark_of(each) for each in factors if each.op is Op.ATOM]
    if len(visited) > 1 or len(avoided) + len(visited) < len(factors):
        return None
    return Pair(frozenset(avoided), *visited)


def _demand_relation(annotator: Annotator, component: Component, demand: Demand) -> Relation:
    if not demand.pairs:
        inner = _falling(annotator, component, lambda marks: True)
    elif len(demand.pairs) == 1 and demand.pairs[0].visited is None:
        inner = _falling(annotator, component, lambda marks: bool(marks & demand.pairs[0].avoided))
    else:
        inner = _rabin(annotator, component, demand.pairs, sum(pair.visited is not None for pair in demand.pairs))
    return lambda marks, a, b: [] if marks & demand.recurring else inner(marks, a, b)


def _falling(annotator: Annotator, component: Component, strict: Callable[[Marks], bool]) -> Relation:
    """The rank never rises, and falls on the edges with strict marks."""
    above = annotator.order(len({each.source for each in component.inner if strict(each.marks)}))
    return lambda marks, a, b: [(above(a, b, strict(marks)),)]


def _rabin(annotator: Annotator, component: Component, pairs: tuple[Pair, ...], levels: int) -> Relation:
    """While the rank stays level, a path keeps to one pair and avoids what that pair avoids.

    Between its visits to the pair's other mark it obeys the ranks of the next level, and so meets this pair
    or another. The marks that a level visits are absent below it, so each pair serves at most one level.
    """
    above = annotator.order(len(component.states))
    keeps = [annotator.flag() for _ in pairs]
    below = _rabin(annotator, component, pairs, levels - 1) if levels else None

    @cache
    def relation(marks: Marks, a: Node, b: Node) -> list[Clause]:
        falls = above(a, b, True)
        clauses: list[Clause] = [(falls, above(a, b, False)), (falls, *(keep(a) for keep in keeps))]
        for pair, keep in zip(pairs, keeps, strict=True):
            clauses.append((falls, -keep(a), NO if marks & pair.avoided else keep(b)))
            if pair.visited is not None and pair.visited not in marks:
                clauses.extend((falls, -keep(a), *clause) for clause in (below(marks, a, b) if below else [()]))
        return clauses

    return relation
