"""Alternating hesitant tree automata for CTL*, after Kupferman, Vardi and Wolper (2000).

Each path formula gives a Büchi word automaton, which is run in some direction for `E` and, negated, in
every direction for `A`. Where it would read a claim, it takes the first transition of that claim's automaton.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, atom, conjuncts

from ..proof.omega import Automaton, Cube, Label
from ..proof.omega_translation import buchi_automaton
from .state_formulas import StateFormula


@dataclass(frozen=True)
class Move:
    """Send a copy in state `target` in every direction whose letter satisfies `label`, or in some such direction."""

    every: bool
    label: Label
    target: int
    marked: bool


@dataclass(frozen=True)
class Block:
    """A run may stay in a universal block with finitely many marked moves, in another with infinitely many."""

    states: frozenset[int]
    universal: bool


@dataclass(frozen=True)
class HesitantAutomaton:
    """A transition is a positive Boolean formula over the names of moves.

    The blocks partition the states, and no move leads to a later block. Moves that stay in a block are
    joined by `&` if it is universal and by `|` if not. The last state is the initial one.
    """

    transitions: tuple[Formula, ...]
    moves: dict[str, Move]
    blocks: tuple[Block, ...]

    @property
    def start(self) -> int:
        return len(self.transitions) - 1


def hesitant_automaton(root: Sequence[Formula], state_formulas: Sequence[StateFormula]) -> HesitantAutomaton:
    """It accepts the trees in which all paths satisfy `root`, with each claim read as its state formula."""
    builder = _Builder()
    for formula in state_formulas:
        builder.define(formula)
    return builder.finish(root)


class _Builder:
    def __init__(self) -> None:
        self._transitions: list[Formula] = []
        self._names: dict[Move, str] = {}
        self._blocks: list[Block] = []
        self._first_transitions: dict[str, Formula] = {}

    def define(self, formula: StateFormula) -> None:
        first = self._on_all_paths(formula.path) if formula.universal else self._add(formula.path, universal=False)
        self._first_transitions[formula.claim] = first

    def finish(self, root: Sequence[Formula]) -> HesitantAutomaton:
        transition = self._on_all_paths(all_of(root))
        blocks = (*self._blocks, Block(frozenset({len(self._transitions)}), universal=True))
        moves = {name: move for move, name in self._names.items()}
        return HesitantAutomaton((*self._transitions, transition), moves, blocks)

    def _on_all_paths(self, path: Formula) -> Formula:
        return all_of([self._add(~part, universal=True) for part in conjuncts(path)])

    def _add(self, path: Formula, universal: bool) -> Formula:
        """Add the states of the word automaton for `path`, and return the transition of its first."""
        word = buchi_automaton(path)
        offset = len(self._transitions)
        decided = word.sinks(accepting=True)
        for state in range(word.states):
            if state in decided:
                self._transitions.append(FALSE if universal else TRUE)
            else:
                options = list(self._options(word, state, offset, universal))
                self._transitions.append(all_of(options) if universal else any_of(options))
        self._blocks += [Block(frozenset(offset + each for each in part.states), universal) for part in word.components]
        return self._transitions[offset + word.start]

    def _options(self, word: Automaton, state: int, offset: int, universal: bool) -> Iterator[Formula]:
        for edge in word.leaving[state]:
            marked = bool(edge.marks) or word.acceptance is TRUE
            for claims, cubes in self._by_claims(edge.label, raised=not universal).items():
                move = Move(universal, tuple(cubes), offset + edge.target, marked)
                name = self._names.setdefault(move, str(len(self._names)))
                parts = [atom(name), *(self._first_transitions[claim] for claim in claims)]
                yield any_of(parts) if universal else all_of(parts)

    def _by_claims(self, label: Label, raised: bool) -> dict[tuple[str, ...], list[Cube]]:
        """Formulas are monotone in the claims, so tests for the other value can go and no dual automata are needed."""
        found: dict[tuple[str, ...], list[Cube]] = {}
        for cube in label:
            claims = tuple(name for name, value in cube if name in self._first_transitions and value == raised)
            found.setdefault(claims, []).append(tuple(each for each in cube if each[0] not in self._first_transitions))
        return found
