"""All paths of a composition, with its transitions added as candidate machines take them.

A ring has exponentially many states and pairs of them, of which a correct template reaches few. Leaving
transitions out only relaxes the query, and a model counts once every transition that it reaches is in.
"""

from __future__ import annotations

from collections.abc import Sequence

from ....logic.proof.omega import Automaton, Label, Transition
from ..solvers.backend import NO, Literal, Point
from .systems import ComposedSystem, Step
from .universal import UniversalProduct


def require_lazily(system: ComposedSystem, automata: Sequence[Automaton]) -> None:
    products = [UniversalProduct(system, automaton) for automaton in automata]
    for product in products:
        system.require(product.holds)
    system.backend.refine_with(_Explorer(system, products).refine)


class _Explorer:
    def __init__(self, system: ComposedSystem, products: Sequence[UniversalProduct]) -> None:
        self._system, self._backend = system, system.backend
        self._users: dict[Label, list[tuple[UniversalProduct, Transition]]] = {}
        for product in products:
            for transition in product.transitions:
                self._users.setdefault(transition.label, []).append((product, transition))
        self._expanded: set[Point] = set()
        self._encoded: set[tuple[Point, int, Point]] = set()
        self._possible: dict[tuple[Point, Label, Point], Literal] = {}

    def refine(self) -> bool:
        system, chosen = self._system, self._backend.chosen
        before = len(self._expanded) + len(self._encoded)
        queue = [tuple(map(chosen, system.start))]
        seen = set(queue)
        for state in queue:
            if state not in self._expanded:
                # Its successors are new literals, which the model says nothing about.
                self._expanded.add(state)
                for letter in system.letters:
                    system.move(state, letter)
                continue
            for letter in system.letters:
                target = tuple(map(chosen, system.move(state, letter).successor))
                if (state, letter, target) not in self._encoded:
                    self._encode(state, letter, target)
                elif target not in seen:
                    seen.add(target)
                    queue.append(target)
        return len(self._expanded) + len(self._encoded) > before

    def _encode(self, state: Point, letter: int, target: Point) -> None:
        self._encoded.add((state, letter, target))
        system, backend = self._system, self._backend
        elsewhere = [-literal for literal in map(backend.equals, system.move(state, letter).successor, target)]
        for label in self._users:
            if (satisfied := system.satisfies(state, letter, label)) != NO:
                backend.add([-satisfied, *elsewhere, self._step(state, label, target)])

    def _step(self, state: Point, label: Label, target: Point) -> Literal:
        """A literal for "some letter that satisfies the label leads there"."""
        if (state, label, target) not in self._possible:
            possible = self._possible[state, label, target] = self._backend.fresh()
            for product, transition in self._users[label]:
                product.follow(transition, state, [Step((possible,), target)])
        return self._possible[state, label, target]
