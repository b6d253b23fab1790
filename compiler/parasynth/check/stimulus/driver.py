"""Drives a circuit with random inputs, changed just enough to keep the assumptions.

The assumptions' tableau runs beside the circuit. A state with no legal input is generalised to its
unsatisfiable core and forbidden, and the run steps back. An eventuality that has long been owed is paid
as soon as it can be; a state that rules it out for good is a dead end too.
"""

from __future__ import annotations

import random
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, all_of
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.simulation.running import Recorder, next_state, reset_state

from ..circuit.cone import extensible, named_bits
from ..temporal.tableau import add_tableau
from .step_solver import StepSolver

_CHANGE_RATE = 0.3  # how often an input would like to change
_PATIENCE = 8  # cycles for which an eventuality is left to chance
_LOOKAHEAD = 24  # cycles run past the end, so that the run does not end on its way into a dead end


@dataclass(frozen=True)
class _Moment:
    """The start of a cycle, and what the cycle before left behind."""

    state: Sequence[bool]
    ages: Sequence[int]  # for how many cycles each latch has had its value
    before: Mapping[str, bool]
    held: frozenset[str] = frozenset()


def random_run(
    circuit: Aig, assumptions: Sequence[Formula], holds: Mapping[str, Formula], cycles: int, seed: int
) -> Trace:
    """`holds` gives, for some inputs, a Boolean formula. After a cycle that has it, the input would rather stay."""
    driver = _Driver(circuit, assumptions, holds, random.Random(seed))
    moments = [driver.start()]
    while len(moments) <= cycles + (_LOOKAHEAD if assumptions else 0):
        if following := driver.step(moments[-1], len(moments)):
            moments.append(following)
        elif len(moments) > 1:
            moments.pop()
        else:
            raise InputError("no inputs keep the assumptions on this design, so there is no run to simulate")
    return Trace(tuple(moment.before for moment in moments[1 : cycles + 1]))


class _Driver:
    def __init__(
        self, circuit: Aig, assumptions: Sequence[Formula], holds: Mapping[str, Formula], rng: random.Random
    ) -> None:
        self._rng = rng
        self._ports = list(circuit.inputs)
        self._recorder = Recorder(circuit)
        self._aig = aig = extensible(circuit)
        bits = named_bits(circuit)
        self._holds = {name: aig.encode(formula, bits) for name, formula in holds.items()}
        tableau = add_tableau(aig, bits, all_of(assumptions))
        self._guesses = list(aig.inputs)[len(self._ports) :]
        self._next = {latch.literal ^ sign: latch.next ^ sign for latch in aig.latches for sign in (0, 1)}
        self._paid = [fair for fair in tableau.fair if fair in self._next]  # of each eventuality, a latch
        self._rest: dict[int, int] = {}  # a debt that could not be paid is left to chance until this cycle
        self._solver = StepSolver(aig)
        self._solver.load(self._next[paid] for paid in self._paid)
        for literal in tableau.valid:
            self._solver.require(literal)

    def start(self) -> _Moment:
        return _Moment(reset_state(self._aig), [0] * len(self._aig.latches), dict.fromkeys(self._ports, False))

    def step(self, moment: _Moment, cycle: int) -> _Moment | None:
        """None in a dead end, which no later step enters again."""
        inputs = self._wish(moment)
        values = self._aig.evaluate(moment.state, inputs)
        state = {
            latch.literal ^ (not high): age
            for latch, high, age in zip(self._aig.latches, moment.state, moment.ages, strict=True)
        }
        due = [paid for paid in self._paid if state.get(paid ^ 1, 0) >= _PATIENCE and self._rest.get(paid, 0) <= cycle]
        if not all(values[each] for each in (*self._solver.required, *map(self._next.__getitem__, due))):
            self._solver.prefer(values)
            if not self._solve(state, sorted(due, key=lambda paid: -state[paid ^ 1]), cycle):
                return None
            values = self._aig.evaluate(moment.state, inputs | self._solver.inputs())
        after = next_state(self._aig, values)
        ages = [age + 1 if old == new else 0 for old, new, age in zip(moment.state, after, moment.ages, strict=True)]
        held = frozenset(name for name, literal in self._holds.items() if values[literal])
        return _Moment(after, ages, self._recorder.cycle(values), held)

    def _wish(self, moment: _Moment) -> dict[str, bool]:
        chance = self._rng.random
        ports = {
            name: moment.before[name] ^ (chance() < _CHANGE_RATE and name not in moment.held) for name in self._ports
        }
        return ports | {name: chance() < 0.5 for name in self._guesses}

    def _solve(self, state: Mapping[int, int], paying: list[int], cycle: int) -> bool:
        """Find legal inputs that pay as many of the first debts as they can. `state` has each high literal's age."""
        while (conflict := self._solver.conflict(state, [self._next[paid] for paid in paying])) is not None:
            cause, clashing = conflict
            unpaid = [paid for paid in paying if self._next[paid] in clashing]
            if len(clashing) > 1:
                del paying[len(paying) // 2 :]
            elif (dead_end := self._trap(state, unpaid[0]) if unpaid else cause) is not None:
                self._solver.require(self._entering(dead_end) ^ 1)
                return False
            else:
                self._rest[unpaid[0]] = cycle + state[unpaid[0] ^ 1]
                paying.remove(unpaid[0])
        return True

    def _trap(self, state: Mapping[int, int], paid: int) -> list[int] | None:
        """Some literals of the state that stay high forever, and keep a debt from being paid."""
        steady = [literal for literal, age in state.items() if 2 * age >= state[paid ^ 1]]
        if conflict := self._solver.conflict(steady, [self._next[paid]]):
            cube = [*conflict[0], paid ^ 1]
            return cube if self._solver.conflict(cube, [self._entering(cube) ^ 1]) else None
        return None

    def _entering(self, cube: Sequence[int]) -> int:
        return self._aig.all_of(self._next[literal] for literal in cube)
