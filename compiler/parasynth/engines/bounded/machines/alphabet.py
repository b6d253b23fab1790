"""The input letters that an encoding enumerates.

Against universal automata, one valuation can stand for another if every edge that the other enables is
also enabled by it: a machine that answers both alike has no new run. So only the valuations with a
maximal set of edges are letters, and the least size of a machine stays the same.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from ....logic.proof.omega import Automaton, Cube, Label
from ....logic.proof.omega_translation import TooLarge
from .truth_tables import column, everything, lowest

_MAX_INPUTS = 16
_MAX_LETTERS = 1024
_MAX_CLASSES = 4096


@dataclass(frozen=True)
class Alphabet:
    inputs: tuple[str, ...]
    letters: tuple[int, ...]  # valuations: bit k is the k-th input
    stands_for: tuple[int, ...]  # for each letter, a truth table of the valuations that may be answered like it

    @cached_property
    def _high(self) -> dict[str, int]:
        return {
            name: sum((letter >> bit & 1) << index for index, letter in enumerate(self.letters))
            for bit, name in enumerate(self.inputs)
        }

    def matching(self, cube: Cube) -> int:
        """The letters that agree with the cube on the inputs, as a set of positions in an integer."""
        found = (1 << len(self.letters)) - 1
        for name, value in cube:
            if name in self._high:
                found &= self._high[name] if value else ~self._high[name]
        return found

    def letter_for(self, valuation: int) -> int:
        return next(letter for letter, table in enumerate(self.stands_for) if table >> valuation & 1)

    def valuation(self, letter: int) -> dict[str, bool]:
        return {name: bool(self.letters[letter] >> bit & 1) for bit, name in enumerate(self.inputs)}


def full_alphabet(inputs: Sequence[str]) -> Alphabet:
    """Every valuation is a letter, and its position is its value."""
    if 1 << len(inputs) > _MAX_LETTERS:
        raise TooLarge(f"{len(inputs)} inputs are too many to enumerate")
    letters = range(1 << len(inputs))
    return Alphabet(tuple(inputs), tuple(letters), tuple(1 << letter for letter in letters))


def merged_alphabet(inputs: Sequence[str], automata: Sequence[Automaton]) -> Alphabet:
    """The fewest letters for one machine that sees all the inputs of these universal automata."""
    labels = _labels(automata)
    mentioned = {name for label in labels for cube in label for name, _ in cube}
    used = [name for name in inputs if name in mentioned]
    require_few_inputs(used)
    classes = {0: everything(len(used))}  # the conditions that hold, as bits -> the valuations
    for position, condition in enumerate(_conditions(used, labels)):
        split = {}
        for holding, table in classes.items():
            split[holding | 1 << position], split[holding] = table & condition, table & ~condition
        classes = {holding: table for holding, table in split.items() if table}
        if len(classes) > _MAX_CLASSES:
            raise TooLarge("the spec tells too many input valuations apart")
    maximal: list[int] = []
    for holding in sorted(classes, key=int.bit_count, reverse=True):
        if all(holding & ~other for other in maximal):
            maximal.append(holding)
    if len(maximal) > _MAX_LETTERS:
        raise TooLarge("the spec tells too many input valuations apart")
    maximal.sort(key=lambda holding: lowest(classes[holding]))
    covered = (sum(table for holding, table in classes.items() if not holding & ~top) for top in maximal)
    return Alphabet(tuple(used), tuple(lowest(classes[top]) for top in maximal), tuple(covered))


def live_alphabet(inputs: Sequence[str], automata: Sequence[Automaton]) -> Alphabet:
    """The valuations on which some run of these universal automata goes on, each as a letter."""
    require_few_inputs(inputs)
    live = 0
    for condition in _conditions(inputs, _labels(automata)):
        live |= condition
    if live.bit_count() > _MAX_LETTERS:
        raise TooLarge(f"{len(inputs)} inputs are too many to enumerate")
    letters = [letter for letter in range(1 << len(inputs)) if live >> letter & 1]
    return Alphabet(tuple(inputs), tuple(letters), tuple(1 << letter for letter in letters))


def require_few_inputs(inputs: Collection[str]) -> None:
    if len(inputs) > _MAX_INPUTS:
        raise TooLarge(f"{len(inputs)} inputs are too many to enumerate")


def _labels(automata: Sequence[Automaton]) -> list[Label]:
    found: dict[Label, None] = {}
    for automaton in automata:
        lost = automaton.sinks(accepting=False)
        found.update((each.label, None) for each in automaton.transitions if each.source not in lost)
    return list(found)


def _conditions(inputs: Sequence[str], labels: Iterable[Label]) -> list[int]:
    """For each label and each of its cubes over the other bits, the valuations that go with that cube."""
    width = len(inputs)
    columns = {name: column(position, width) for position, name in enumerate(inputs)}
    found: dict[int, None] = {}
    for label in labels:
        tables: dict[Cube, int] = {}
        for cube in label:
            table = everything(width)
            for name, value in cube:
                if name in columns:
                    table &= columns[name] if value else ~columns[name]
            rest = tuple(each for each in cube if each[0] not in columns)
            tables[rest] = tables.get(rest, 0) | table
        found.update(dict.fromkeys(tables.values()))
    return list(found)
