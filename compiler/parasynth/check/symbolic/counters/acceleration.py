"""Reachability, fair cycles and paths, in a number of BDD operations that grows with the counters' width."""

from __future__ import annotations

import itertools
from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..relation import Relation
from ..space import Bdd
from .strides import Counter, Stride, Strides

_STEPS_BETWEEN_STRIDES = 4
_FIRST_LEVELS = 4
_ROUNDS_BEFORE_LOOSE = 40
_LONGEST_PATH = 20_000  # cycles


class PathTooLong(Exception):
    pass


class _Layer(NamedTuple):
    """Each state that is new in it is one step, or one accelerated loop, from the layer before."""

    reached: Bdd
    stride: Stride | None = None
    level: int = 0


class Accelerator:
    """The steps of a system in which the `still` counters keep their values."""

    def __init__(self, relation: Relation, strides: Strides, still: frozenset[Counter] = frozenset()) -> None:
        self.relation, self._strides, self._still = relation, strides, still
        self._false = relation.space.false

    def reached(self, start: Bdd, goal: Bdd) -> Iterator[Bdd]:
        """Growing sets. The last is all that is reachable, or meets the goal."""
        return (layer.reached for layer in self._layers(start, self.relation.space.true, goal))

    def leading_to(self, goal: Bdd, start: Bdd) -> Iterator[Bdd]:
        """Growing sets. The last has each reachable state that leads to the goal, and may have unreachable ones."""
        within = self._strides.with_any_counts(start)
        while within != (within := self._strides.with_any_counts(within | self.relation.image(within))):
            yield self._false
        yield from self._backwards(goal & within, within, self._usable(within))

    def fair_core(self, within: Bdd, fairness: Sequence[Bdd]) -> tuple[Accelerator, Bdd] | None:
        """None if no fair cycle lies inside. Otherwise some states that each have a fair path in a subsystem.

        A cycle on which a counter rises must also set it back. So the states that lead to no such step can be
        searched with that counter still, and need not be peeled off count by count.
        """
        relation, before = self.relation, None
        while within != self._false:
            if within == before:
                return self, within
            before, strides = within, self._usable(within)
            for condition in fairness or [relation.space.true]:
                within &= relation.preimage(self._reaching(within & condition, within, strides))
            for counter in (each for each in self._strides.counters if each not in self._still):
                setting_back = self._only(~counter.rises & ~counter.stays).preimage(within)
                leading = self._reaching(within & setting_back, within, strides)
                calmer = Accelerator(self._only(counter.stays), self._strides, self._still | {counter})
                if found := calmer.fair_core(within & ~leading, fairness):
                    return found
                within = leading
        return None

    def path(self, start: Bdd, within: Bdd, goal: Bdd) -> list[Bdd]:
        """Empty if there is none. Raises PathTooLong."""
        layers, relation = list(self._layers(start, within, goal)), self.relation
        if layers[-1].reached & goal == self._false:
            return []
        hops = [(relation.one_of(layers[-1].reached & goal), _Layer(self._false))]
        for layer, earlier in itertools.pairwise(reversed(layers)):
            if not (state := hops[-1][0]) <= earlier.reached:
                sources = layer.stride.preimage(layer.level, state) if layer.stride else relation.preimage(state)
                hops.append((relation.one_of(sources & earlier.reached), layer))
        if sum(1 << layer.level for _, layer in hops) > _LONGEST_PATH:
            raise PathTooLong
        path = [hops[-1][0]]
        for (end, _), (_, layer) in reversed(list(itertools.pairwise(hops))):
            pending = [(end, layer.level)]
            while pending:
                end, level = pending.pop()
                if layer.stride is None or level == 0:
                    path.append(end)
                else:
                    halfway = layer.stride.image(level - 1, path[-1]) & layer.stride.preimage(level - 1, end)
                    pending += (end, level - 1), (relation.one_of(halfway), level - 1)
        return path

    def _layers(self, start: Bdd, within: Bdd, goal: Bdd) -> Iterator[_Layer]:
        """Strides grow round by round, so that a path through the layers is not much longer than the shortest."""
        reached = new = start
        yield _Layer(reached)
        for most in itertools.count(_FIRST_LEVELS, 2):
            for _ in range(_STEPS_BETWEEN_STRIDES):
                if new & goal != self._false:
                    return
                if (new := self.relation.image(new) & within & ~reached) == self._false:
                    return
                reached |= new
                yield _Layer(reached)
            for stride in self._usable(new, loose=most > _FIRST_LEVELS + 2 * _ROUNDS_BEFORE_LOOSE):
                for level in itertools.islice(stride.levels(), most if 1 << most <= _LONGEST_PATH else None):
                    if new & goal != self._false:
                        return
                    if (more := stride.image(level, new) & within & ~reached) == self._false:
                        break
                    new, reached = new | more, reached | more
                    yield _Layer(reached, stride, level)

    def _reaching(self, goal: Bdd, within: Bdd, strides: Sequence[Stride]) -> Bdd:
        return deque(self._backwards(goal, within, strides), maxlen=1)[0]

    def _backwards(self, goal: Bdd, within: Bdd, strides: Sequence[Stride]) -> Iterator[Bdd]:
        while True:
            for _ in range(_STEPS_BETWEEN_STRIDES):
                yield goal
                if goal == within or goal == (goal := goal | self.relation.preimage(goal) & within):
                    return
            for stride in strides:
                for level in stride.levels():
                    if goal == (goal := goal | stride.preimage(level, goal) & within):
                        break
                    yield goal

    def _usable(self, states: Bdd, loose: bool = False) -> list[Stride]:
        kinds = (False, True) if loose and not self._still else (False,)
        found = (each for kind in kinds for each in self._strides.starting_in(states, kind))
        return [stride for moving, stride in found if self._still.isdisjoint(moving)]

    def _only(self, steps: Bdd) -> Relation:
        return Relation(self.relation.space, {}, [steps], self.relation)
