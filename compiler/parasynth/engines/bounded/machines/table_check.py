"""Runs universal automata on a known machine. A set of automaton states, of all automata together, is an integer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from parasynth_hdl.model.formula import TRUE

from ....logic.proof.omega import Automaton, Label, strongly_connected
from ..solvers.ranks import Marks, Pair, demands
from .alphabet import Alphabet
from .tables import Table


class _Arc(NamedTuple):
    source: int
    target: int
    marks: Marks


class TableChecker:
    def __init__(self, automata: Sequence[Automaton], alphabet: Alphabet) -> None:
        self._alphabet = alphabet
        self._start = self._lost = self._width = 0
        self._arcs: dict[Label, list[_Arc]] = {}
        self._ranked = []  # the components in which a run can be rejecting, with their conditions
        for automaton in automata:
            first = self._width
            self._width += automaton.states
            self._start |= 1 << first + automaton.start
            lost = automaton.sinks(accepting=False)
            self._lost |= _mask(lost) << first
            for source, label, target, marks in automaton.transitions:
                self._arcs.setdefault(label, []).append(_Arc(first + source, first + target, marks))
            self._ranked += [
                (_mask(each.states) << first, list(demands(each.acceptance)))
                for each in automaton.components
                if each.inner and each.acceptance is not TRUE and not each.states <= lost
            ]
        self._letters = cache(self._letters_with)
        self._enabled = cache(self._enabled_arcs)
        self._inner = cache(self._inner_arcs)
        self.after = cache(self._after)
        self._before = cache(self._leading_to)

    def _letters_with(self, high: frozenset[str]) -> list[int]:
        """For each label, the letters that satisfy it together with these outputs."""
        inputs = self._alphabet.inputs
        found = []
        for label in self._arcs:
            letters = 0
            for cube in label:
                if all(name in inputs or (name in high) == value for name, value in cube):
                    letters |= self._alphabet.matching(cube)
            found.append(letters)
        return found

    def _enabled_arcs(self, high: frozenset[str], letter: int) -> list[_Arc]:
        enabled = zip(self._letters(high), self._arcs.values(), strict=True)
        return [arc for letters, arcs in enabled if letters >> letter & 1 for arc in arcs]

    def _inner_arcs(self, sources: int, targets: int, high: frozenset[str], letter: int) -> list[_Arc]:
        return [arc for arc in self._enabled(high, letter) if sources >> arc.source & targets >> arc.target & 1]

    def _after(self, states: int, high: frozenset[str], letter: int) -> int:
        return _mask(arc.target for arc in self._enabled(high, letter) if states >> arc.source & 1)

    def _leading_to(self, states: int, high: frozenset[str], letter: int) -> int:
        return _mask(arc.source for arc in self._enabled(high, letter) if states >> arc.target & 1)

    def reached(self, table: Table) -> list[int]:
        """For each state of the machine, the automaton states that some run is in there."""
        reached = [self._start if state in table.starts else 0 for state in range(len(table.rows))]
        changed = set(table.starts)
        while changed:
            row = table.rows[state := changed.pop()]
            for letter, (target, high) in enumerate(row.answers):
                if new := self.after(reached[state], row.high | high if high else row.high, letter) & ~reached[target]:
                    reached[target] |= new
                    changed.add(target)
        return reached

    def unsafe(self, table: Table) -> list[int]:
        """For each state of the machine, the automaton states from which a run reaches a rejecting sink."""
        unsafe, before = [self._lost] * len(table.rows), None
        while unsafe != before:
            before = list(unsafe)
            for state, row in reversed(list(enumerate(table.rows))):
                for letter, (target, high) in enumerate(row.answers):
                    unsafe[state] |= self._before(unsafe[target], row.high | high if high else row.high, letter)
        return unsafe

    def accepts(self, table: Table) -> bool:
        reached = self.reached(table)
        if any(states & self._lost for states in reached):
            return False
        for component, needed in self._ranked:
            arcs = set(self._product(table, reached, component))
            if not all(_met([arc for arc in arcs if not arc.marks & each.recurring], each.pairs) for each in needed):
                return False
        return True

    def _product(self, table: Table, reached: Sequence[int], component: int) -> Iterator[_Arc]:
        for state, row in enumerate(table.rows):
            if here := reached[state] & component:
                for letter, (successor, high) in enumerate(row.answers):
                    for source, target, marks in self._inner(here, component, row.high | high, letter):
                        yield _Arc(state * self._width + source, successor * self._width + target, marks)


def _mask(states: Iterable[int]) -> int:
    return sum(1 << state for state in set(states))


def _met(arcs: Sequence[_Arc], pairs: Sequence[Pair]) -> bool:
    """Whether every cycle meets one of the Rabin pairs."""
    numbers = {node: number for number, node in enumerate({node for arc in arcs for node in arc[:2]})}
    leaving: list[list[_Arc]] = [[] for _ in numbers]
    for arc in arcs:
        leaving[numbers[arc.source]].append(arc)
    for nodes in strongly_connected([[numbers[arc.target] for arc in row] for row in leaving]):
        if inner := [arc for node in nodes for arc in leaving[node] if numbers[arc.target] in nodes]:
            seen = frozenset().union(*(arc.marks for arc in inner))
            met = [pair.visited for pair in pairs if not pair.avoided & seen and pair.visited in (None, *seen)]
            if not met or (None not in met and not _met([arc for arc in inner if met[0] not in arc.marks], pairs)):
                return False
    return True
