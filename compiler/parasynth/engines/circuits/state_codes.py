"""Circuits for a machine under several assignments of codes to its states. Unused codes are don't-cares."""

from __future__ import annotations

import itertools
import random
from collections.abc import Iterator, Sequence

from parasynth_hdl.model.formula import names_in
from parasynth_hdl.model.machine import Controller, Machine

from ..bdds import Bdd, disjoin, from_formula, new_manager
from .cones import live_size
from .netlists import Logic, controller_of

# The search for a binary code tries about this many edges and gates in all.
_SEARCH_EFFORT = 12_000
_MAX_TRIALS = 60
_MAX_ONE_HOT = 10

Codes = Sequence[int]


def encoded_controllers(machine: Machine) -> list[Controller]:
    """Unoptimised candidates, the smallest first."""
    encoder = _Encoder(machine)
    count = len(machine.states)
    candidates = [_best_binary(encoder), *map(encoder.controller, _output_codes(machine))]
    if 2 < count <= _MAX_ONE_HOT:
        candidates.append(encoder.controller([1 << state for state in range(count)]))
    return sorted(candidates, key=lambda candidate: live_size(candidate.circuit))


def _best_binary(encoder: _Encoder) -> Controller:
    """The shortest codes, improved by swapping two at a time."""
    machine = encoder.machine
    count = len(machine.states)
    codes = [code ^ code >> 1 for code in range(1 << (count - 1).bit_length())]
    best = encoder.controller(codes[:count])
    size = live_size(best.circuit)
    effort = best.circuit.size + sum(len(state.edges) for state in machine.states)
    chance = random.Random(0)
    for _ in range(min(_MAX_TRIALS, _SEARCH_EFFORT // effort, (count - 2) * count)):
        trial, a, b = list(codes), chance.randrange(count), chance.randrange(len(codes))
        trial[a], trial[b] = trial[b], trial[a]
        candidate = encoder.controller(trial[:count])
        if (candidate_size := live_size(candidate.circuit)) <= size:
            best, size, codes = candidate, candidate_size, trial
    return best


def _output_codes(machine: Machine) -> Iterator[Codes]:
    """Codes that start with Moore outputs, which then need no gates: all that fit, and the most telling ones."""
    states = machine.states
    limit = 2 * (len(states) - 1).bit_length()
    chosen: list[str] = []
    found: list[Codes] = []
    while remaining := [name for name in machine.outputs if name not in chosen]:
        best = max(remaining, key=lambda name: len({state.high & {*chosen, name} for state in states}))
        if len({state.high & {*chosen, best} for state in states}) == len({state.high & {*chosen} for state in states}):
            break
        chosen.append(best)
        codes = _codes_from(machine, chosen)
        if max(codes).bit_length() <= limit:
            found.append(codes)
    yield from found[-2:]


def _codes_from(machine: Machine, outputs: list[str]) -> Codes:
    ranks: dict[int, Iterator[int]] = {}
    codes = []
    for state in machine.states:
        shown = sum(1 << bit for bit, name in enumerate(outputs) if name in state.high)
        codes.append(shown | next(ranks.setdefault(shown, itertools.count())) << len(outputs))
    return codes


class _Encoder:
    def __init__(self, machine: Machine) -> None:
        self.machine = machine
        width = max(min(len(machine.states), _MAX_ONE_HOT), 2 * len(machine.states).bit_length())
        self._bits = [f"\0state{bit}" for bit in range(width)]
        conditions = dict.fromkeys(edge.when for state in machine.states for edge in state.edges)
        self._manager = new_manager([*self._bits, *names_in(*conditions), *machine.inputs])
        self._labels = {when: from_formula(self._manager, when) for when in conditions}
        self._outputs = {
            name: [self._raised(state, name) for state in range(len(machine.states))] for name in machine.outputs
        }

    def _raised(self, number: int, output: str) -> Bdd:
        state = self.machine.states[number]
        if output in state.high:
            return self._manager.true
        return disjoin(self._manager, (self._labels[edge.when] for edge in state.edges if output in edge.high))

    def controller(self, codes: Codes) -> Controller:
        machine, manager = self.machine, self._manager
        bits = self._bits[: max(codes).bit_length()]
        cubes = [manager.cube({name: bool(code >> bit & 1) for bit, name in enumerate(bits)}) for code in codes]

        def by_state(values: Sequence[Bdd]) -> Bdd:
            return disjoin(manager, (cube & value for cube, value in zip(cubes, values, strict=True)))

        def sets(bit: int) -> Bdd:
            return by_state(
                [
                    disjoin(manager, (self._labels[edge.when] for edge in state.edges if codes[edge.target] >> bit & 1))
                    for state in machine.states
                ]
            )

        wires = {name: by_state(values) for name, values in self._outputs.items()}
        latches = {name: sets(bit) for bit, name in enumerate(bits)}
        starts = tuple(
            frozenset(name for bit, name in enumerate(bits) if codes[start] >> bit & 1) for start in machine.starts
        )
        logic = Logic(manager, machine.inputs, machine.outputs, wires, latches, starts, disjoin(manager, cubes))
        return controller_of(logic)
