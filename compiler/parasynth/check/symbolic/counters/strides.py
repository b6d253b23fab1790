"""Stretches of cycles in which some counters go up by one and the others stand still.

The counters' values at the end follow from those at the start, so a stretch is doubled by a substitution, and only
the other latches need a relation. This is iterative squaring (Burch, Clarke, McMillan, Dill and Hwang, 1992) for
one loop at a time. It is exact whichever latches are taken for counters.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence

from dd import cudd

from ..relation import Relation
from ..space import Bdd, primed

# With more latches beside the counters, only stretches in which those stand still are doubled.
_FEW_OTHERS = 24
# In a loose stride, these bits of a counter that stands still may change: it may be restarted every few cycles.
_LOOSE_BITS = 3


def midway(state: str) -> str:
    return state + "~"


class Counter:
    def __init__(self, relation: Relation, bits: Sequence[Bdd]) -> None:
        """`bits` are state variables or their negations, lightest first."""
        space, self.bits = relation.space, bits
        self._true = space.true
        updates = [relation.nexts[bit.var] for bit in bits]
        # Over the states and the inputs.
        self.rises = ~space.all_of(bits) & space.all_of(map(cudd.Function.equiv, updates, self.moved(0).values()))
        kept = [relation.nexts[bit.var].equiv(space.manager.var(bit.var)) for bit in bits]
        self.stays, self.hovers = space.all_of(kept), space.all_of(kept[_LOOSE_BITS:])

    def moved(self, level: int, back: bool = False) -> dict[str, Bdd]:
        """Each variable after adding `2 ** level` to the count, or after subtracting it."""
        values, carry = {}, self._true
        for bit in self.bits[level:]:
            values[bit.var] = carry.equiv(bit if bit.negated else ~bit)
            carry &= ~bit if back else bit
        return values


class Stride:
    """Level k has the runs of exactly `2 ** k` steps."""

    def __init__(self, relation: Relation, moving: Sequence[Counter], others: Sequence[str], steps: Bdd) -> None:
        """`steps` is over the states and the inputs. `others` are the variables that do what they like."""
        self._space, self._moving, self._others = relation.space, moving, others
        manager = relation.space.manager
        self._later = [primed(name) for name in others]
        for name in others:
            steps &= manager.var(primed(name)).equiv(relation.nexts[name])
        self._levels = [manager.exist(steps.support - {*relation.nexts, *self._later}, steps)]

    def levels(self) -> Iterator[int]:
        """They end, since no counter wraps round in a stride."""
        for level in itertools.count():
            if level == len(self._levels):
                self._levels.append(self._doubled(level - 1))
            if self._levels[level] == self._space.false:
                return
            yield level

    def image(self, level: int, states: Bdd) -> Bdd:
        ends = cudd.and_exists(states, self._levels[level], self._others)
        return self._moved(self._renamed(ends, self._later, self._others), level, back=True)

    def preimage(self, level: int, states: Bdd) -> Bdd:
        ends = self._renamed(self._moved(states, level), self._others, self._later)
        return cudd.and_exists(ends, self._levels[level], self._later)

    def _doubled(self, level: int) -> Bdd:
        half, between = self._levels[level], [midway(name) for name in self._others]
        second = self._renamed(self._moved(half, level), self._others, between)
        return cudd.and_exists(self._renamed(half, self._later, between), second, between)

    def _moved(self, function: Bdd, level: int, back: bool = False) -> Bdd:
        for counter in self._moving:
            function = self._replaced(function, counter.moved(level, back))
        return function

    def _renamed(self, function: Bdd, old: Sequence[str], new: Sequence[str]) -> Bdd:
        return self._replaced(function, dict(zip(old, new, strict=True)))

    def _replaced(self, function: Bdd, variables: Mapping[str, str | Bdd]) -> Bdd:
        return self._space.manager.let(variables, function) if variables else function


class Strides:
    """Those of one system, made when some states turn out to need them."""

    def __init__(self, relation: Relation, counters: Sequence[Counter]) -> None:
        self._relation, self.counters = relation, counters
        self._counting = {bit.var for counter in counters for bit in counter.bits}
        self._others = [name for name in relation.nexts if name not in self._counting]
        self._seen = relation.space.false  # values of the other latches; a stride starts only from these
        self._made: dict[tuple[tuple[Counter, ...], bool], Stride] = {}

    def with_any_counts(self, states: Bdd) -> Bdd:
        return self._relation.space.manager.exist(self._counting, states)

    def starting_in(self, states: Bdd, loose: bool) -> Iterator[tuple[tuple[Counter, ...], Stride]]:
        """Each with the counters that it moves."""
        relation, space = self._relation, self._relation.space
        if not (others := self.with_any_counts(states)) <= self._seen:
            self._seen, self._made = self._seen | others, {}
        found: list[tuple[tuple[Counter, ...], Bdd]] = [((), space.all_of([states, *relation.constraints]))]
        for counter in self.counters:
            ways = ((counter,), counter.rises), ((), counter.hovers & ~counter.rises if loose else counter.stays)
            found = [(moving + more, steps & way) for moving, steps in found for more, way in ways]
            found = [each for each in found if each[1] != space.false]
        choices = [moving for moving, _ in found if moving]
        # Counters that hover rise in most cycles, so each is also tried alone.
        choices += [(counter,) for moving in choices for counter in moving] if loose else []
        for moving in dict.fromkeys(choices):
            if (moving, loose) not in self._made:
                self._made[moving, loose] = self._stride(moving, loose)
            yield moving, self._made[moving, loose]

    def _stride(self, moving: Sequence[Counter], loose: bool) -> Stride:
        relation, manager, others = self._relation, self._relation.space.manager, list(self._others)
        parts = [self._seen, *relation.constraints, *(counter.rises for counter in moving)]
        if len(others) > _FEW_OTHERS:
            parts += (relation.nexts[name].equiv(manager.var(name)) for name in others)
        for counter in (each for each in self.counters if each not in moving):
            parts.append(counter.hovers if loose else counter.stays)
            others += (bit.var for bit in counter.bits[: _LOOSE_BITS * loose])
        return Stride(relation, moving, others, relation.space.all_of(parts))
