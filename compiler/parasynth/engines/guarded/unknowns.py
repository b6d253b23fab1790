"""Guarded templates with a given number of states, whose outputs, moves and guards are a solver's variables."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from parasynth_hdl.model.guarded import GuardedState, GuardedTemplate, GuardedTemplates, Move
from parasynth_hdl.model.spec import Guards

from ..bounded.machines.truth_tables import formula_between
from ..bounded.solvers.backend import NO, Backend, Literal, signed


@dataclass(frozen=True)
class Outline:
    """What is fixed of one template. A *letter* is a number whose k-th bit is the k-th input."""

    name: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    size: int

    @property
    def states(self) -> list[str]:
        return [f"{self.name[0]}{number}" for number in range(self.size)]

    @property
    def letters(self) -> range:
        return range(1 << len(self.inputs))

    def letter(self, high: frozenset[str]) -> int:
        return sum(1 << position for position, bit in enumerate(self.inputs) if bit in high)


class _Slot(NamedTuple):
    """A conjunctive move that exists if `used`. A disjunctive one has no guard if `used`, and exists with any."""

    used: Literal
    watches: dict[str, Literal]


def slots_needed(guards: Guards, outlines: tuple[Outline, ...]) -> int:
    """The most parallel moves that cannot be merged: disjunctive guards unite, conjunctive ones are an antichain."""
    watchable = sum(outline.size - 1 for outline in outlines)
    return math.comb(watchable, watchable // 2) if guards is Guards.CONJUNCTIVE else 1


class Unknowns:
    """`outlines` has the workers' template, then the leader's if there is one."""

    def __init__(self, backend: Backend, guards: Guards, outlines: tuple[Outline, ...], slots: int) -> None:
        self.backend, self.outlines = backend, outlines
        self._conjunctive = guards is Guards.CONJUNCTIVE
        self.outline_of = {state: outline for outline in outlines for state in outline.states}
        self.high = {
            state: {bit: backend.fresh() for bit in outline.outputs} for state, outline in self.outline_of.items()
        }
        self._slots = {
            (source, letter, target): [self._slot(outline) for _ in range(slots)]
            for outline in outlines
            for source, letter, target in itertools.product(outline.states, outline.letters, outline.states)
        }
        self._allowed: dict[tuple[str, int, str, frozenset[str]], Literal] = {}
        self.breadth_first = backend.fresh()  # assume it to leave each set of templates fewer numberings
        for outline in outlines:
            self._number_breadth_first(outline)

    def _slot(self, outline: Outline) -> _Slot:
        # The leader has no other leader to watch, and no conjunctive guard excludes an initial state.
        watched = self.outlines if outline is self.outlines[0] else self.outlines[:1]
        states = [state for each in watched for state in each.states[self._conjunctive :]]
        slot = _Slot(self.backend.fresh(), {state: self.backend.fresh() for state in states})
        for watch in slot.watches.values():
            self.backend.add((-watch, slot.used if self._conjunctive else -slot.used))
        return slot

    def _exists(self, slot: _Slot) -> Literal:
        return slot.used if self._conjunctive else self.backend.any_of((slot.used, *slot.watches.values()))

    def _number_breadth_first(self, outline: Outline) -> None:
        """Smaller templates are tried first, so each state may be required to have a move into it."""
        states = outline.states
        earlier: list[Literal] = []
        for number, target in enumerate(states[1:], start=1):
            entered = [NO]  # from one of the first k states
            for source in states[:number]:
                slots = (slot for letter in outline.letters for slot in self._slots[source, letter, target])
                entered.append(self.backend.any_of((entered[-1], *map(self._exists, slots))))
            self.backend.add((-self.breadth_first, entered[-1]))
            for ours, theirs in zip(entered, earlier, strict=False):
                self.backend.add((-self.breadth_first, -ours, theirs))
            earlier = entered

    def allowed(self, source: str, letter: int, target: str, others: frozenset[str]) -> Literal:
        """Whether that move is enabled while the other processes occupy these states."""
        key = source, letter, target, others
        if key not in self._allowed:
            backend, ways = self.backend, []
            for used, watches in self._slots[source, letter, target]:
                seen = backend.any_of(watch for state, watch in watches.items() if state in others)
                ways.append(backend.all_of((used, -seen)) if self._conjunctive else backend.any_of((used, seen)))
            self._allowed[key] = backend.any_of(ways)
        return self._allowed[key]

    def enabled(self, source: str, letter: int, others: frozenset[str]) -> Literal:
        targets = self.outline_of[source].states
        return self.backend.any_of(self.allowed(source, letter, target, others) for target in targets)

    def output_variables(self) -> list[Literal]:
        return [literal for bits in self.high.values() for literal in bits.values()]

    def guard_variables(self, states: Collection[str] | None = None) -> list[Literal]:
        """Those that put one of these states in a guard, or any state."""
        watches = (each for slots in self._slots.values() for slot in slots for each in slot.watches.items())
        return [watch for state, watch in watches if states is None or state in states]

    def move_variables(self) -> list[Literal]:
        return [slot.used for slots in self._slots.values() for slot in slots]

    def literals(self) -> frozenset[Literal]:
        """Each unknown as the solver's last model has it."""
        variables = (*self.output_variables(), *self.guard_variables(), *self.move_variables())
        return frozenset(signed(variable, self.backend.value(variable)) for variable in variables)

    def templates(self) -> GuardedTemplates:
        """Those of the solver's last model."""
        return GuardedTemplates(*map(self._template, self.outlines))

    def _template(self, outline: Outline) -> GuardedTemplate:
        value = self.backend.value
        states = tuple(
            GuardedState(state, tuple(bit for bit, literal in self.high[state].items() if value(literal)))
            for state in outline.states
        )
        return GuardedTemplate(outline.name, states, tuple(self._moves(outline)))

    def _moves(self, outline: Outline) -> Iterator[Move]:
        """Those that stay in their state come last, since hardware takes the first that is enabled."""
        value = self.backend.value
        for source in outline.states:
            for target in sorted(outline.states, key=source.__eq__):
                letters: dict[tuple[str, ...], int] = {}
                for letter in outline.letters:
                    for used, watches in self._slots[source, letter, target]:
                        guard = tuple(state for state, watch in watches.items() if value(watch))
                        if guard or value(used):
                            letters[guard] = letters.get(guard, 0) | 1 << letter
                for guard, table in letters.items():
                    yield Move(source, target, formula_between(table, table, outline.inputs)[0], guard)
