"""Bounded CTL* synthesis through a hesitant tree automaton: its product with the machine must not be empty.

A flagged node of the product satisfies its transition with flagged nodes, and ranks inside each block make every
branch of that run accepting. Khalimov and Bloem, "Bounded synthesis for Streett, Rabin, and CTL*" (2017).
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from parasynth_hdl.model.formula import FALSE, TRUE, names_in

from ...logic.proof.omega import Label
from ...logic.search.hesitant import Block, HesitantAutomaton, Move, hesitant_automaton
from ..bounded.encoding.systems import System
from ..bounded.solvers.backend import NO, YES, Literal, Point
from ..bounded.solvers.ranks import Annotator, Node
from .labelling import Labelling

_Order = Callable[[Node, Node, bool], Literal]


class HesitantConstraints:
    def __init__(self, labelling: Labelling) -> None:
        root = [obligation.formula for obligation in labelling.obligations]
        self._automaton = hesitant_automaton(root, labelling.state_formulas)

    def labels(self, universal: bool) -> list[Label]:
        return [move.label for move in self._automaton.moves.values() if move.every == universal]

    def add_to(self, system: System) -> None:
        product = _Product(system, self._automaton)
        for block in self._automaton.blocks:
            product.constrain(block)
        system.require(lambda state: product.flagged((self._automaton.start, state)))


class _Product:
    def __init__(self, system: System, automaton: HesitantAutomaton) -> None:
        self._system, self._backend, self._automaton = system, system.backend, automaton
        self._annotator = Annotator(system.backend, system.shape, system.size)
        self._flag = self._annotator.flag()
        self._unranked = cache(self._taken)

    def flagged(self, node: Node) -> Literal:
        transition = self._automaton.transitions[node[0]]
        return YES if transition is TRUE else NO if transition is FALSE else self._flag(node)

    def constrain(self, block: Block) -> None:
        order = self._order(block)
        for source in sorted(block.states):
            transition = self._automaton.transitions[source]
            moves = {name: self._automaton.moves[name] for name in names_in(transition)}
            for state in self._system.states:
                taken = {
                    name: self._taken(move, state, (source, order))
                    if order and move.target in block.states
                    else self._unranked(move, state)
                    for name, move in moves.items()
                }
                self._backend.add((-self.flagged((source, state)), self._backend.encode(transition, taken)))

    def _order(self, block: Block) -> _Order | None:
        """None where a run may stay forever. A rank falls on marked moves if the block is universal, else on others."""
        falling = 0
        for source in block.states:
            moves = (self._automaton.moves[name] for name in names_in(self._automaton.transitions[source]))
            falling += any(move.target in block.states and move.marked == block.universal for move in moves)
        return self._annotator.order(falling) if falling else None

    def _taken(self, move: Move, state: Point, ranked: tuple[int, _Order] | None = None) -> Literal:
        """A literal that holds only if the move sends its copies to flagged nodes of fitting rank."""
        backend = self._backend
        ways = []
        for guard, successor in self._system.steps(state, move.label, exact=not move.every):
            target = move.target, successor
            needs = [self.flagged(target)]
            if ranked and (move.every or not move.marked):
                source, above = ranked
                needs.append(above((source, state), target, move.marked == move.every))
            ways.append((guard, needs))
        if move.every:
            return backend.implying([[*(-each for each in guard), need] for guard, needs in ways for need in needs])
        return backend.any_of(backend.all_of((*guard, *needs)) for guard, needs in ways)
