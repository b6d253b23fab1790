"""The unknowns of one machine of a given size, and the table that a model gives them."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.formula import TRUE
from parasynth_hdl.model.machine import Edge, Machine, State

from ..problem import Interface
from .alphabet import Alphabet
from .backend import Backend, Choice, Literal
from .truth_tables import formula_between


class Template:
    def __init__(self, backend: Backend, interface: Interface, alphabet: Alphabet, size: int) -> None:
        self.backend, self.interface, self.alphabet, self.size = backend, interface, alphabet, size
        self.letters = range(len(alphabet.letters))
        shape = size, len(self.letters)
        transition = backend.function(shape, size)
        moore = {name: backend.predicate((size,)) for name in interface.outputs if name in interface.moore}
        mealy = {name: backend.predicate(shape) for name in interface.outputs if name not in moore}
        states = range(size)
        self.moore = [{name: output((state,)) for name, output in moore.items()} for state in states]
        self.mealy = [
            [{name: output((state, letter)) for name, output in mealy.items()} for letter in self.letters]
            for state in states
        ]
        self.successors = [[transition((state, letter)) for letter in self.letters] for state in states]
        self.starts = [self._start(position) for position in range(len(interface.starts))]
        if interface.single_state is not None:
            backend.at_most_one([backend.encode(interface.single_state, bits) for bits in self.moore])

    def _start(self, position: int) -> Choice:
        """The k-th initial state is one of the first k states: renumbering makes it so."""
        backend = self.backend
        start = backend.function((), self.size)(()) if position else backend.known(0, self.size)
        for state, bits in enumerate(self.moore):
            allowed = [backend.encode(self.interface.starts[position], bits)] if state <= position else []
            backend.add([-backend.equals(start, state), *allowed])
        return start

    def machine(self) -> Machine:
        """The machine of the last model, without the states that it never reaches."""
        chosen = self.backend.chosen
        starts = [chosen(start) for start in self.starts]
        order = list(dict.fromkeys(starts))
        states = []
        for state in order:
            answers = [
                (chosen(successor), self._high(outputs))
                for successor, outputs in zip(self.successors[state], self.mealy[state], strict=True)
            ]
            order.extend(dict.fromkeys(target for target, _ in answers if target not in order))
            edges = _edges(self.alphabet, [(order.index(target), high) for target, high in answers])
            states.append(State(self._high(self.moore[state]), edges))
        return Machine(self.interface.inputs, self.interface.outputs, tuple(states), tuple(map(order.index, starts)))

    def _high(self, bits: dict[str, Literal]) -> frozenset[str]:
        return frozenset(name for name, literal in bits.items() if self.backend.value(literal))


def _edges(alphabet: Alphabet, answers: Sequence[tuple[int, frozenset[str]]]) -> tuple[Edge, ...]:
    """One edge for each answer. A valuation that several letters stand for goes where it shortens the conditions."""
    allowed: dict[tuple[int, frozenset[str]], int] = {}
    for answer, table in zip(answers, alphabet.stands_for, strict=True):
        allowed[answer] = allowed.get(answer, 0) | table
    if len(allowed) == 1:
        return (Edge(TRUE, *answers[0]),)
    edges = []
    taken = 0
    while allowed:
        answer, table = allowed.popitem()
        later = 0
        for other in allowed.values():
            later |= other
        condition, covered = formula_between(table & ~taken & ~later, table & ~taken, alphabet.inputs)
        taken |= covered
        edges.append(Edge(condition, *answer))
    return tuple(reversed(edges))
