"""All paths of a system against a universal automaton.

A flag marks the nodes of the product that are reached, and ranks inside the automaton's components exclude
rejecting cycles among them. Finkbeiner and Schewe, "Bounded synthesis" (2013).
"""

from __future__ import annotations

from collections.abc import Iterable

from parasynth_hdl.model.formula import TRUE

from ....logic.proof.omega import Automaton, Transition
from ..solvers.backend import NO, Literal, Point, Predicate
from ..solvers.ranks import Annotator, Node, Relation, rank_relation
from .systems import MachineSystem, Step, TransitionSystem


def all_paths(system: TransitionSystem, automaton: Automaton) -> Predicate:
    """For each state, a literal that holds only if every run on every path from there is accepting."""
    product = UniversalProduct(system, automaton)
    for transition in product.transitions:
        for state in system.states:
            if transition.target in product.lost and isinstance(system, MachineSystem):
                product.forbid(transition, state, system.guards(state, transition.label))
            else:
                product.follow(transition, state, system.steps(state, transition.label, exact=False))
    return product.holds


class UniversalProduct:
    """The flags and ranks of a product. Its edges are constrained as they are given to `follow`."""

    def __init__(self, system: TransitionSystem, automaton: Automaton) -> None:
        annotator = Annotator(system.backend, system.shape, system.size)
        self._backend = system.backend
        self._start = automaton.start
        self.lost = automaton.sinks(accepting=False)
        self._flag = annotator.flag()
        self._relations: dict[Transition, Relation] = {}
        for component in automaton.components:
            if component.inner and component.acceptance is not TRUE and not component.states <= self.lost:
                self._relations.update(dict.fromkeys(component.inner, rank_relation(annotator, component)))
        self.transitions = [each for each in automaton.transitions if each.source not in self.lost]

    def holds(self, state: Point) -> Literal:
        return self.reached((self._start, state))

    def reached(self, node: Node) -> Literal:
        return NO if node[0] in self.lost else self._flag(node)

    def forbid(self, transition: Transition, state: Point, guards: Iterable[tuple[Literal, ...]]) -> None:
        unreached = -self.reached((transition.source, state))
        for guard in guards:
            self._backend.add([unreached, *[-literal for literal in guard]])

    def follow(self, transition: Transition, state: Point, steps: Iterable[Step]) -> None:
        add = self._backend.add
        source = transition.source, state
        unreached = -self.reached(source)
        relation = self._relations.get(transition) if transition.target not in self.lost else None
        for guard, successor in steps:
            target = transition.target, successor
            unless = [unreached, *[-literal for literal in guard]]
            if (reached := self.reached(target)) != -unreached:
                add([*unless, reached])
            if relation:
                for clause in relation(transition.marks, source, target):
                    add([*unless, *clause])
