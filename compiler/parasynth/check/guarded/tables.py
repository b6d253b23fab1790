"""Guarded templates as tables, with sets of states as bit masks."""

from __future__ import annotations

import itertools
from collections.abc import Collection
from typing import NamedTuple

from parasynth_hdl.model.formula import TRUE, atom, constant, names_in, substitute
from parasynth_hdl.model.guarded import GuardedTemplates, Move
from parasynth_hdl.model.spec import Guards

from ...logic.proof.omega_translation import TooLarge

_MAX_INPUT_BITS = 12


class Cell(NamedTuple):
    """A process in a state, holding some inputs."""

    state: int
    inputs: frozenset[str]
    moves: frozenset[tuple[int, int]]  # (guard, target) of those whose input condition holds


class Tables:
    """The workers' states come first, so state 0 is their initial one."""

    def __init__(self, templates: GuardedTemplates, guards: Guards) -> None:
        self.templates = templates
        self.states = [state for template in reversed(templates.each) for state in template.states]
        self.worker_states = len(templates.worker.states)
        self._conjunctive = guards is Guards.CONJUNCTIVE
        self._number = {state.name: number for number, state in enumerate(self.states)}
        self._leaving: list[list[Move]] = [[] for _ in self.states]
        for template in templates.each:
            for move in template.moves:
                self._leaving[self._number[move.source]].append(move)
        self._cells: dict[tuple[int, frozenset[str]], list[Cell]] = {}

    def cells(self, state: int, observed: frozenset[str] = frozenset()) -> list[Cell]:
        """One for each class of inputs that agree on the `observed` bits and allow the same moves."""
        if (state, observed) not in self._cells:
            bits = sorted(observed.union(names_in(*(move.when for move in self._leaving[state]))))
            if len(bits) > _MAX_INPUT_BITS:
                raise TooLarge(f"a process reads more than {_MAX_INPUT_BITS} input bits")
            classes: dict[object, Cell] = {}
            for values in itertools.product((False, True), repeat=len(bits)):
                cell = self._cell(state, bits, frozenset(itertools.compress(bits, values)))
                classes.setdefault((cell.moves, cell.inputs & observed), cell)
            self._cells[state, observed] = list(classes.values())
        return self._cells[state, observed]

    def _cell(self, state: int, bits: Collection[str], high: frozenset[str]) -> Cell:
        values = {atom(bit): constant(bit in high) for bit in bits}
        moves = frozenset(
            (sum(1 << self._number[name] for name in set(move.guard)), self._number[move.target])
            for move in self._leaving[state]
            if substitute(move.when, values) is TRUE
        )
        return Cell(state, high, moves)

    def targets(self, cell: Cell, others: int) -> set[int]:
        """Where it may go while the other processes occupy the states `others`."""
        return {target for guard, target in cell.moves if not guard or bool(guard & others) != self._conjunctive}
