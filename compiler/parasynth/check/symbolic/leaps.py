"""Model checking that leaps over long counts, by iterative squaring (Burch, Clarke, McMillan, Dill and Hwang, 1992).

Squaring the transition relation k times gives the pairs of states up to 2^k cycles apart. For counters these are
linear constraints, which are small BDDs if the bits of equal weight are neighbours in the order.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from dd import cudd

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import all_of, names_in

from ..agenda import Agenda, Answer
from ..circuit.cone import cone_of
from ..goals import Goal
from ..replay import TOO_LONG, Run, run_in
from ..temporal.normal_form import is_cosafety
from ..temporal.tableau import add_tableau
from .space import Bdd, Space, primed
from .weights import bit_weights

_LONG_COUNTER_BITS = 6
_MOST_LATCHES = 400
_LONGEST_RUN = 1 << 16  # cycles


class _RunTooLong(Exception):
    pass


def decide_by_leaps(circuit: Aig, agenda: Agenda, numbers: Sequence[int], alone: bool = True) -> Iterator[Answer]:
    """Beside other methods, it answers only for goals that depend on a long counter, in the circuit or in a bound."""
    for number in filter(agenda.is_open, sorted(numbers, key=agenda.is_safety, reverse=True)):
        product = _Product(circuit, agenda.goals[number])
        if alone or len(product.aig.latches) <= _MOST_LATCHES:
            weights = bit_weights(product.aig)
            if alone or max(weights.values(), default=0) >= _LONG_COUNTER_BITS:
                yield number, _Leaps(product, weights).violation()


class _Product:
    """The circuit beside the tableau of the runs that break the goal."""

    def __init__(self, circuit: Aig, goal: Goal) -> None:
        breaking = all_of([*goal.assumptions, ~goal.formula])
        self.cone = cone_of(circuit, names_in(breaking))
        self.aig = self.cone.aig
        self.tableau = add_tableau(self.aig, self.cone.bits, breaking)
        self.finite = is_cosafety(breaking)


class _Leaps:
    def __init__(self, product: _Product, weights: Mapping[int, int]) -> None:
        self._product, aig, tableau = product, product.aig, product.tableau
        self._space = space = Space()
        self._manager = manager = space.manager
        sources = {literal: space.variable(f"v{literal}", False) for literal in aig.inputs.values()}
        # What steers the counters comes first, and then their bits from the heaviest down.
        for literal in sorted(weights, key=lambda each: (weights[each] >= 0, -weights[each])):
            name = f"v{literal}"
            manager.declare(name, _midway(name), primed(name))
            manager.group({name: 3})
            sources[literal] = manager.var(name)
        self._literals = {variable.var: literal for literal, variable in sources.items()}
        self._now = [f"v{latch.literal}" for latch in aig.latches]
        self._later, self._midway = list(map(primed, self._now)), list(map(_midway, self._now))
        roots = [*(latch.next for latch in aig.latches), aig.all_of(tableau.valid), tableau.done, *tableau.fair]
        functions = iter(space.functions(aig, sources, roots))
        updates = [manager.var(name).equiv(next(functions)) for name in self._later]
        valid, self._done, *self._fairness = functions
        self._moves = space.all_of([valid, *updates])
        self._step = manager.exist([f"v{literal}" for literal in aig.inputs.values()], self._moves)
        self._start = manager.cube({f"v{each.literal}": each.reset for each in aig.latches if each.reset is not None})
        self._stay = space.all_of(manager.var(name).equiv(manager.var(primed(name))) for name in self._now)
        self._leaps = [self._step | self._stay]  # the pairs of states at most 1, 2, 4, ... cycles apart
        self._cycles_left = _LONGEST_RUN

    def violation(self) -> Run | None:
        false = self._space.false
        goal = self._done if self._product.finite else false
        reached = self._start
        while reached & goal == false and not self._image(self._step, reached) <= reached:
            reached = self._image(self._leaps[-1], reached)
            self._square()
        try:
            if self._product.finite:
                return None if reached & goal == false else self._run(self._path(self._start, goal), None)
            return self._fair_lasso(reached)
        except _RunTooLong:
            return TOO_LONG

    def _square(self) -> None:
        self._leaps.append(self._composed(self._leaps[-1], self._leaps[-1]))

    def _fair_lasso(self, reached: Bdd) -> Run | None:
        self._leaps[-1] &= reached
        while self._composed(self._leaps[-1], self._step | self._stay) != self._leaps[-1]:
            self._square()
        onward = self._composed(self._leaps[-1], self._step)
        together = onward & self._renamed(onward, [*self._now, *self._later], [*self._later, *self._now])
        conditions = self._fairness or [self._space.true]
        recurring = self._space.all_of(self._preimage(together, condition) for condition in conditions)
        if recurring == self._space.false:
            return None
        path = self._path(self._start, recurring)
        loop, component = len(path) - 1, self._image(together, path[-1])
        for condition in conditions:
            path += self._path(path[-1], condition & component)[1:]
        return self._run(path + self._path(self._image(self._step, path[-1]), path[loop]), loop)

    def _path(self, sources: Bdd, targets: Bdd) -> list[Bdd]:
        """Some path must exist. One that is found by halving is at most twice as long as the shortest."""
        false = self._space.false
        if sources & targets != false:
            return [self._one(sources & targets)]
        level = next(k for k, leap in enumerate(self._leaps) if self._image(leap, sources) & targets != false)
        if 1 << level > 2 * self._cycles_left:
            raise _RunTooLong
        last = self._one(self._image(self._leaps[level], sources) & targets)
        path, pending = [self._one(self._preimage(self._leaps[level], last) & sources)], [(last, level)]
        while pending:
            target, level = pending.pop()
            if target == path[-1]:
                continue
            if level == 0:
                path.append(target)
                continue
            half = self._leaps[level - 1]
            between = self._image(half, path[-1])
            if not target <= between:
                pending.append((target, level - 1))
                target = self._one(between & self._preimage(half, target))
            pending.append((target, level - 1))
        self._cycles_left -= len(path)
        return path

    def _run(self, path: Sequence[Bdd], loop: int | None) -> Run:
        steps = (self._moves & a & self._renamed(b, self._now, self._later) for a, b in itertools.pairwise(path))
        return run_in(self._product.cone, self._high(path[0]), map(self._high, steps), loop)

    def _high(self, values: Bdd) -> list[int]:
        return [self._literals[name] for name, high in self._space.pick(values, self._literals).items() if high]

    def _one(self, states: Bdd) -> Bdd:
        return self._manager.cube(self._space.pick(states, self._now))

    def _image(self, pairs: Bdd, states: Bdd) -> Bdd:
        return self._renamed(cudd.and_exists(pairs, states, self._now), self._later, self._now)

    def _preimage(self, pairs: Bdd, states: Bdd) -> Bdd:
        return cudd.and_exists(pairs, self._renamed(states, self._now, self._later), self._later)

    def _composed(self, first: Bdd, second: Bdd) -> Bdd:
        halves = self._renamed(first, self._later, self._midway), self._renamed(second, self._now, self._midway)
        return self._space.watched(cudd.and_exists(*halves, self._midway))

    def _renamed(self, function: Bdd, old: Sequence[str], new: Sequence[str]) -> Bdd:
        return self._manager.let(dict(zip(old, new, strict=True)), function)


def _midway(state: str) -> str:
    return state + "~"
