"""Some path of a system against a nondeterministic automaton.

Each flagged node of the product names a flagged successor, and ranks make the resulting lasso accepting
(Khalimov and Bloem, 2017). One successor is enough only for Rabin conditions and their special cases: a
Streett or generalized Büchi run may have to leave a node in several ways, so there a node names one for each mark.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from parasynth_hdl.model.formula import Formula, Op, fold, postorder

from ....logic.proof.omega import Automaton, Component, mark_of
from ..solvers.backend import YES, Clause, Literal, Point, Predicate
from ..solvers.ranks import Annotator, Marks, Node, rank_relation
from .systems import TransitionSystem


class _Edge(NamedTuple):
    guard: tuple[Literal, ...]
    marks: Marks
    target: Node


def some_path(system: TransitionSystem, automaton: Automaton) -> Predicate:
    """For each state, a literal that holds only if some run on some path from there is accepting."""
    product = _Product(system, automaton)
    for component in automaton.components:
        if _marks_to_visit(component.acceptance) > 1:
            product.constrain_with_tours(component)
        else:
            product.constrain_with_lassos(component)
    return lambda state: product.flagged((automaton.start, state))


def _marks_to_visit(acceptance: Formula) -> int:
    def combine(node: Formula, args: list[int]) -> int:
        if node.op is Op.AND or node.op is Op.OR:
            return sum(args) if node.op is Op.AND else max(args)
        return int(node.op is Op.ATOM)

    return fold(acceptance, combine)


class _Product:
    def __init__(self, system: TransitionSystem, automaton: Automaton) -> None:
        self._system, self._automaton, self._backend = system, automaton, system.backend
        self._annotator = Annotator(system.backend, system.shape, system.size)
        self._won = automaton.sinks(accepting=True)
        self._flag = self._annotator.flag()

    def flagged(self, node: Node) -> Literal:
        return YES if node[0] in self._won else self._flag(node)

    def _nodes(self, component: Component) -> Iterator[tuple[Node, list[_Edge]]]:
        for source in sorted(component.states - self._won):
            for state in self._system.states:
                yield (source, state), self._edges(source, state)

    def _edges(self, source: int, state: Point) -> list[_Edge]:
        return [
            _Edge(guard, transition.marks, (transition.target, successor))
            for transition in self._automaton.leaving[source]
            for guard, successor in self._system.steps(state, transition.label)
        ]

    def _taken(self, edge: _Edge, clauses: list[Clause]) -> Literal:
        return self._backend.implying([*((each,) for each in edge.guard), (self.flagged(edge.target),), *clauses])

    def constrain_with_lassos(self, component: Component) -> None:
        relation = rank_relation(self._annotator, component)
        ranked = component.states - self._won
        for node, edges in self._nodes(component):
            options = [
                self._taken(edge, relation(edge.marks, node, edge.target) if edge.target[0] in ranked else [])
                for edge in edges
            ]
            self._backend.add([-self.flagged(node), *options])

    def constrain_with_tours(self, component: Component) -> None:
        """A run leaves the component or starts a tour: it promises some marks to avoid and some to visit."""
        backend, annotator = self._backend, self._annotator
        ranked = component.states - self._won
        touring = annotator.flag()
        nearer = annotator.order(len(ranked))
        promises = {each: annotator.flag() for each in _literals(component.acceptance)}
        distances = {each: annotator.order(len(ranked)) for each in promises if each.op is Op.ATOM}
        for node, edges in self._nodes(component):
            onward = [
                self._taken(edge, [(nearer(node, edge.target, True),)] if edge.target[0] in ranked else [])
                for edge in edges
            ]
            backend.add([-self.flagged(node), touring(node), *onward])
            backend.add([-touring(node), self._promised(component.acceptance, promises, node)])
            tour = [
                (edge, self._taken(edge, [(touring(edge.target),), *_kept(promises, node, edge)]))
                for edge in edges
                if edge.target[0] in ranked
            ]
            backend.add([-touring(node), *(taken for _, taken in tour)])
            for promise, above in distances.items():
                closer = (
                    taken if mark_of(promise) in edge.marks else backend.all_of((taken, above(node, edge.target, True)))
                    for edge, taken in tour
                )
                backend.add([-touring(node), -promises[promise](node), *closer])

    def _promised(self, acceptance: Formula, promises: dict[Formula, Callable[[Node], Literal]], node: Node) -> Literal:
        if acceptance in promises:
            return promises[acceptance](node)
        parts = (self._promised(part, promises, node) for part in acceptance.args)
        return self._backend.all_of(parts) if acceptance.op is Op.AND else self._backend.any_of(parts)


def _literals(acceptance: Formula) -> list[Formula]:
    junctions = [each for each in postorder(acceptance) if each.op is Op.AND or each.op is Op.OR]
    return list(dict.fromkeys(part for each in junctions for part in each.args if part not in junctions))


def _kept(promises: dict[Formula, Callable[[Node], Literal]], node: Node, edge: _Edge) -> Iterator[Clause]:
    for promise, made in promises.items():
        broken = promise.op is Op.NOT and mark_of(promise) in edge.marks
        yield (-made(node),) if broken else (-made(node), made(edge.target))
