"""The wiring's operations as Amaranth values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence

from amaranth import Cat, Const, Module, Mux, Value
from amaranth import Signal as Wire

from ..model.formula import Index, Op
from ..model.spec import Signal
from ..wiring.fixed_lanes import FixedLanes
from .gates import named

_OPERATORS = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}


class ValueLanes(FixedLanes[Value]):
    def __init__(self, m: Module, n: int, signals: Mapping[str, Signal], values: Mapping[str, Value]) -> None:
        super().__init__(n)
        self._m, self._signals, self._values = m, signals, values
        self._halves = [1 << level for level in range((n - 1).bit_length())]

    def _named(self, value: Value) -> Value:
        return named(self._m, value, "term")

    def read(self, name: str, bit: int | None = None) -> Value:
        value = self._values[name]
        return value if bit is None else value[bit :: self._signals[name].width]

    def drive(self, name: str, bits: Sequence[Value]) -> None:
        planes = [self._named(plane) for plane in bits]
        woven = [plane[lane] for lane in range(len(planes[0])) for plane in planes] if planes[1:] else planes
        self._m.d.comb += self._values[name].eq(Cat(woven))

    def drive_lowest(self, name: str, vector: Value) -> None:
        only = self._named(vector & ~self.any_below(vector))
        for bit, target in enumerate(self._values[name]):
            mask = sum(1 << lane for lane in range(self._n) if lane >> bit & 1)
            self._m.d.comb += target.eq((only & mask).any())

    def register(self, stem: str, like: Value) -> Value:
        return Wire(len(like), name=stem)

    def load(self, register: Value, value: Value, when: Value | None = None) -> None:
        self._m.d.sync += register.eq(value if when is None else Mux(when, value, register))

    def name(self, value: Value, stem: str) -> Value:
        return named(self._m, value, stem)

    def decode(self, name: str) -> Value:
        lanes = self.first()
        for bit, selected in enumerate(self._values[name]):
            moved = lanes.shift_left(1 << bit)[: self._n]
            lanes = self._named(moved & self.spread(selected) | lanes & self.spread(~selected))
        return lanes

    def constant(self, value: bool) -> Value:
        return Const(value, 1)

    def first(self) -> Value:
        return Const(1, self._n)

    def even(self) -> Value:
        return self._lower_halves(1)

    def _lower_halves(self, half: int) -> Value:
        return Const(self._places.lower_halves(half), self._n)

    def spread(self, scalar: Value) -> Value:
        return self._named((-scalar | Const(0, self._n))[: self._n])

    def invert(self, value: Value) -> Value:
        return ~value

    def combine(self, op: Op, values: Sequence[Value]) -> Value:
        level = list(values)
        while len(level) > 1:
            paired = [_OPERATORS[op](a, b) for a, b in zip(level[::2], level[1::2], strict=False)]
            level = paired + level[2 * len(paired) :]
        return self._named(level[0])

    def reduce(self, op: Op, vector: Value) -> Value:
        return self._named(vector.all() if op is Op.AND else vector.any())

    def rotate(self, vector: Value, offset: int) -> Value:
        return vector.rotate_right(offset) if offset % self._n else vector

    def shift(self, vector: Value, offset: int) -> Value:
        padding = Const(0, abs(offset))
        return Cat(vector, padding)[offset:] if offset > 0 else Cat(padding, vector)[: self._n]

    def any_below(self, vector: Value) -> Value:
        return self._named((vector ^ -vector)[: self._n])

    def any_above(self, vector: Value) -> Value:
        return self._named(self.any_below(self._named(vector[::-1]))[::-1])

    def foremost(self, vector: Value, downward: bool = False) -> Value:
        only = asks = self._named(vector[::-1]) if downward else vector
        for half in self._halves:
            lower = self._lower_halves(half)
            beaten = self._named(self.shift(asks & lower, -half))
            only, asks = self._named(only & ~beaten), self._named(asks | beaten | self.shift(asks, half) & lower)
        return self._named(only[::-1]) if downward else only

    def tournament(self, asks: Value, early: Value) -> tuple[Value, Value]:
        """A block's values stand in its first lane."""
        rounds = []
        for half in self._halves[1:]:
            unopposed = ~Const((1 << self._n - half) - 1, self._n)
            rounds.append((half, self._named(early | asks & ~self.shift(early, half) | unopposed)))
            asks, early = (self._named(each | self.shift(each, half)) for each in (asks, early))
        champion, past = self.first(), self.shift(self.first(), 1)
        for half, lower_wins in reversed(rounds):
            lower = self._named(champion & lower_wins)
            past = self._named(past | self.shift(past | lower, -half))
            champion = self._named(lower | self.shift(champion & ~lower_wins, -half))
        return champion, past

    def travel(self, start: Value, stop: Value) -> Value:
        """The carries of an addition that goes round twice."""
        starts, passes = Cat(start, start), Cat(start | ~stop, start | ~stop)
        return self._named(((starts + passes) ^ starts ^ passes)[self._n : 2 * self._n])

    def pick(self, vector: Value, index: Index) -> Value:
        return vector[self._places.number(index)]

    def compare(self, op: Op, a: Index, b: Index) -> Value:
        return self.constant(self._places.compare(op, a, b))

    def gather(self, lane: Callable[[Index], Value]) -> Value:
        return self._named(Cat(self._places.each(lane)))
