"""The wiring's operations as AND gates. Trees and scans have linear size and logarithmic depth."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence

from ..model.aig import HIGH, LOW, Latch
from ..model.formula import Index, Op
from ..model.grounding import bit_name, index_width
from ..wiring.fixed_lanes import FixedLanes
from ..wiring.signals import bus_bits
from .assembly import Assembly

Literals = list[int]  # one for a scalar


class GateLanes(FixedLanes[Literals]):
    def __init__(self, assembly: Assembly) -> None:
        super().__init__(assembly.n)
        self._assembly, self._aig = assembly, assembly.draft
        self._latches: dict[int, Latch] = {}

    def _names(self, name: str, bit: int | None) -> list[str]:
        processes = range(self._n) if self._assembly.signals[name].per_process else (None,)
        return [bit_name(name, process, bit) for process in processes]

    def read(self, name: str, bit: int | None = None) -> Literals:
        return [self._assembly.bit(each) for each in self._names(name, bit)]

    def drive(self, name: str, bits: Sequence[Literals]) -> None:
        for bit, literals in zip(bus_bits(self._assembly.signals[name]), bits, strict=True):
            for each, literal in zip(self._names(name, bit), literals, strict=True):
                self._assembly.drive(each, literal)

    def drive_lowest(self, name: str, vector: Literals) -> None:
        aig = self._aig
        # Each block has whether some lane in it is high, and the offset of the lowest, 0 if none is.
        blocks: list[tuple[int, Literals]] = [(lane, []) for lane in vector]
        for width in range(index_width(self._n)):
            blocks += [(LOW, [LOW] * width)] * (len(blocks) % 2)
            blocks = [
                (
                    aig.or_(low, high),
                    [aig.or_(a, aig.and_(low ^ 1, b)) for a, b in zip([*in_low, LOW], [*in_high, high], strict=True)],
                )
                for (low, in_low), (high, in_high) in zip(blocks[::2], blocks[1::2], strict=True)
            ]
        for bit, literal in enumerate(blocks[0][1]):
            self._assembly.drive(bit_name(name, None, bit), literal)

    def register(self, stem: str, like: Literals) -> Literals:
        latches = [self._aig.add_latch(f"{stem}[{lane}]") for lane in range(len(like))]
        self._latches.update((latch.literal, latch) for latch in latches)
        return [latch.literal for latch in latches]

    def load(self, register: Literals, value: Literals, when: Literals | None = None) -> None:
        for now, following in zip(register, value, strict=True):
            self._latches[now].next = self._aig.mux(when[0], following, now) if when else following

    def probe(self, name: str, value: Callable[[], Literals], per_process: bool = True) -> None:
        for lane, literal in enumerate(value()):
            self._assembly.probes[bit_name(name, lane if per_process else None)] = literal

    def decode(self, name: str) -> Literals:
        lanes = [HIGH]
        for bit in range(index_width(self._n)):
            (literal,) = self.read(name, bit)
            lanes = [self._aig.and_(lane, side) for side in (literal ^ 1, literal) for lane in lanes]
        return lanes[: self._n]

    def constant(self, value: bool) -> Literals:
        return [HIGH if value else LOW]

    def first(self) -> Literals:
        return [HIGH] + [LOW] * (self._n - 1)

    def even(self) -> Literals:
        return ([HIGH, LOW] * self._n)[: self._n]

    def spread(self, scalar: Literals) -> Literals:
        return scalar * self._n

    def invert(self, value: Literals) -> Literals:
        return [literal ^ 1 for literal in value]

    def combine(self, op: Op, values: Sequence[Literals]) -> Literals:
        return [self.reduce(op, list(lane))[0] for lane in zip(*values, strict=True)]

    def reduce(self, op: Op, vector: Literals) -> Literals:
        if op is Op.XOR:
            return [functools.reduce(self._aig.xor, vector)]
        return [self._aig.all_of(vector) if op is Op.AND else self._aig.any_of(vector)]

    def rotate(self, vector: Literals, offset: int) -> Literals:
        return vector[offset % self._n :] + vector[: offset % self._n]

    def shift(self, vector: Literals, offset: int) -> Literals:
        padding = [LOW] * abs(offset)
        return (vector + padding)[offset:] if offset > 0 else (padding + vector)[: self._n]

    def any_below(self, vector: Literals) -> Literals:
        return self._carries(vector, [HIGH] * self._n, wrap=False)

    def any_above(self, vector: Literals) -> Literals:
        return self.any_below(vector[::-1])[::-1]

    def tournament(self, asks: Literals, early: Literals) -> tuple[Literals, Literals]:
        champion, past = [LOW] * self._n, [LOW] * self._n
        champion[::2], past[::2] = zip(*self._rounds(list(zip(asks[::2], early[::2], strict=True))), strict=True)
        return champion, past

    def _rounds(self, blocks: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """From whether each block asks and is early, to whether it holds the champion and is past it."""
        if len(blocks) == 1:
            return [(HIGH, LOW)]
        aig, matches, bye = self._aig, list(zip(blocks[::2], blocks[1::2], strict=False)), blocks[len(blocks) & ~1 :]
        joined = [(aig.or_(lower[0], upper[0]), aig.or_(lower[1], upper[1])) for lower, upper in matches]
        above, results = self._rounds(joined + bye), []
        for ((asks, early), (_, upper_early)), (holds, past) in zip(matches, above, strict=False):
            lower_wins = aig.or_(early, aig.and_(asks, upper_early ^ 1))
            lower = aig.and_(holds, lower_wins)
            results += [(lower, past), (aig.and_(holds, lower_wins ^ 1), aig.or_(past, lower))]
        return results + above[len(matches) :]

    def travel(self, start: Literals, stop: Literals) -> Literals:
        return self._carries(start, self.invert(stop), wrap=True)

    def _carries(self, generate: Literals, propagate: Literals, wrap: bool) -> Literals:
        """The carry into each lane, by Brent and Kung's prefix tree. With `wrap`, the last carry enters lane 0."""
        if len(generate) == 1:
            return [generate[0] if wrap else LOW]

        def carry_out(lane: int, carry_in: int) -> int:
            return self._aig.or_(generate[lane], self._aig.and_(propagate[lane], carry_in))

        pairs, odd = range(0, len(generate) - 1, 2), len(generate) // 2 * 2
        into_pairs = self._carries(
            [carry_out(lane + 1, generate[lane]) for lane in pairs] + generate[odd:],
            [self._aig.and_(propagate[lane], propagate[lane + 1]) for lane in pairs] + propagate[odd:],
            wrap,
        )
        carries = [each for pair, carry in enumerate(into_pairs) for each in (carry, carry_out(2 * pair, carry))]
        return carries[: len(generate)]

    def pick(self, vector: Literals, index: Index) -> Literals:
        return [vector[self._places.number(index)]]

    def compare(self, op: Op, a: Index, b: Index) -> Literals:
        return self.constant(self._places.compare(op, a, b))

    def gather(self, lane: Callable[[Index], Literals]) -> Literals:
        return [scalar for (scalar,) in self._places.each(lane)]
