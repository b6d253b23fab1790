"""The unknowns of one machine of a given size, and the table that a model gives them."""

from __future__ import annotations

from parasynth_hdl.model.machine import Machine

from ...problem import Interface
from ..machines.alphabet import Alphabet
from ..machines.tables import Row, Table, edge_on
from ..solvers.backend import Backend, Choice, Literal, signed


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
        if interface.kept is not None:
            self._extend(interface.kept)

    @property
    def roots(self) -> int:
        """The number of states, from the first, that may be initial or have a fixed meaning."""
        return max(len(self.starts), len(self.interface.kept.states) if self.interface.kept else 0)

    def _start(self, position: int) -> Choice:
        backend, kept = self.backend, self.interface.kept
        # Renumbering makes the k-th initial state one of the first k states.
        candidates = [kept.starts[position]] if kept else range(position + 1)
        start = backend.known(candidates[0], self.size) if len(candidates) == 1 else backend.function((), self.size)(())
        for state, bits in enumerate(self.moore):
            allowed = [backend.encode(self.interface.starts[position], bits)] if state in candidates else []
            backend.add([-backend.equals(start, state), *allowed])
        return start

    def _extend(self, kept: Machine) -> None:
        backend = self.backend
        for number, state in enumerate(kept.states):
            for literal in agreeing(self.moore[number], state.high):
                backend.add((literal,))
            for letter in self.letters:
                if edge := edge_on(state, self.alphabet.valuation(letter)):
                    outputs = agreeing(self.mealy[number][letter], edge.high)
                    for literal in (backend.equals(self.successors[number][letter], edge.target), *outputs):
                        backend.add((literal,))

    def table(self) -> Table:
        """The machine of the last model."""
        chosen = self.backend.chosen
        rows = (
            Row(self._high(moore), tuple(zip(map(chosen, successors), map(self._high, mealy), strict=True)))
            for moore, successors, mealy in zip(self.moore, self.successors, self.mealy, strict=True)
        )
        return Table(tuple(rows), tuple(map(chosen, self.starts)))

    def _high(self, bits: dict[str, Literal]) -> frozenset[str]:
        return frozenset(name for name, literal in bits.items() if self.backend.value(literal))


def agreeing(bits: dict[str, Literal], high: frozenset[str]) -> list[Literal]:
    return [signed(literal, name in high) for name, literal in bits.items()]
