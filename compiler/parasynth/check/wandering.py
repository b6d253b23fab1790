"""A short random search for a lasso. It only refutes, and suits a goal that nearly any run breaks."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, all_of, names_in

from .agenda import Agenda, Answer
from .circuit.cone import cone_of
from .replay import Run, run_in
from .temporal.tableau import add_tableau

_TRIES = 256  # input values in each cycle, one in each bit of a number
_ALL = (1 << _TRIES) - 1
_MOST_GATES = 4_000_000  # that are evaluated in all
_PATIENCE = 8  # unfair loops, before the walk goes back to an earlier cycle
_STEADINESS = 0.8  # how often the inputs stay as they are if they may, which closes loops soon
_THRIFT = 0.9  # how often a step leaves no eventuality owed that it can meet

_State = tuple[bool, ...]


class _Step(NamedTuple):
    high: frozenset[int]  # inputs
    fair: frozenset[int]  # the fairness literals that are high
    state: _State  # after it


def refute_by_wandering(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    for number in filter(agenda.is_open, numbers):
        goal = agenda.goals[number]
        if run := _Walker(circuit, all_of([*goal.assumptions, ~goal.formula])).lasso():
            yield number, run


class _Walker:
    def __init__(self, circuit: Aig, formula: Formula) -> None:
        self._cone = cone_of(circuit, names_in(formula))
        self._aig, self._rng = self._cone.aig, random.Random(0)
        tableau = add_tableau(self._aig, self._cone.bits, formula)
        self._valid, self._fair = self._aig.all_of(tableau.valid), frozenset(tableau.fair)
        self._paid = [latch.next ^ 1 for latch in self._aig.latches if latch.literal ^ 1 in self._fair]
        self._values = [0, _ALL] * (self._aig.variables + 1)

    def lasso(self) -> Run | None:
        start = tuple(bool(latch.reset) for latch in self._aig.latches)
        walk: list[_Step] = []
        first_seen, patience = {start: 0}, _PATIENCE
        for _ in range(_MOST_GATES // (self._aig.variables + _TRIES)):
            step = self._step(*((walk[-1].state, walk[-1].high) if walk else (start, frozenset())))
            if step is None and not walk:
                return None
            loop = len(walk) - 1
            if step is not None:
                walk.append(step)
                if (loop := first_seen.setdefault(step.state, len(walk))) == len(walk):
                    continue
                if self._fair == frozenset().union(*(each.fair for each in walk[loop:])):
                    return run_in(self._cone, (), [each.high for each in walk], loop)
                patience -= 1
            if step is None or not patience:
                del walk[self._rng.randint(0, loop) :]
                first_seen, patience = {state: at for state, at in first_seen.items() if at <= len(walk)}, _PATIENCE
        return None

    def _step(self, state: _State, before: frozenset[int]) -> _Step | None:
        """None if no inputs that it tries are allowed. Try 0 repeats those before, and the next change only a few."""
        aig, values, rng = self._aig, self._values, self._rng
        few, fewer = (1 << _TRIES * 3 // 4) - 1, (1 << _TRIES // 2) - 1
        for literal in aig.inputs.values():
            a, b, c, d = (rng.getrandbits(_TRIES) for _ in range(4))
            values[literal] = (a & (b | ~few) & (c & d | ~fewer) & ~1) ^ (_ALL if literal in before else 0)
            values[literal ^ 1] = values[literal] ^ _ALL
        for latch, is_high in zip(aig.latches, state, strict=True):
            values[latch.literal], values[latch.literal ^ 1] = (_ALL, 0) if is_high else (0, _ALL)
        for (a, b), literal in aig.gates.items():
            values[literal] = value = values[a] & values[b]
            values[literal ^ 1] = value ^ _ALL
        if not (allowed := values[self._valid]):
            return None
        for paid in self._paid if rng.random() < _THRIFT else ():
            allowed = allowed & values[paid] or allowed
        steady = allowed & 1 and rng.random() < _STEADINESS
        chosen = 1 if steady else 1 << rng.choice([place for place in range(_TRIES) if allowed >> place & 1])
        high, fair = (frozenset(x for x in group if values[x] & chosen) for group in (aig.inputs.values(), self._fair))
        return _Step(high, fair, tuple(bool(values[latch.next] & chosen) for latch in aig.latches))
