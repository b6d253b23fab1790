"""The wiring's operations as Amaranth values."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping, Sequence

from amaranth import Cat, Const, Module, Mux, Value
from amaranth import Signal as Wire

from ..model.formula import Index, Op
from ..model.spec import Signal
from ..wiring.fixed_lanes import FixedPlaces
from ..wiring.lanes import Lanes
from .gates import named

_OPERATORS = {Op.AND: operator.and_, Op.OR: operator.or_, Op.XOR: operator.xor}


class ValueLanes(Lanes[Value]):
    def __init__(self, m: Module, n: int, signals: Mapping[str, Signal], values: Mapping[str, Value]) -> None:
        self._m, self._n, self._signals, self._values = m, n, signals, values
        self._places = FixedPlaces(n)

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

    def any_below(self, vector: Value) -> Value:
        return self._named((vector ^ -vector)[: self._n])

    def any_above(self, vector: Value) -> Value:
        return self._named(self.any_below(self._named(vector[::-1]))[::-1])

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
