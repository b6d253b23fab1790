"""The operations that each output format provides to the wiring."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

from ..model.formula import Index, Op

V = TypeVar("V")


class Lanes(Protocol[V]):
    """A value is a *scalar*, one bit, or a *vector*, with one lane for each process.

    An `Index` here is a constant, or an offset from a place that `gather` handed out.
    """

    def read(self, name: str, bit: int | None = None) -> V:
        """One bit of a signal: a vector if the signal is per-process, else a scalar."""

    def drive(self, name: str, bits: Sequence[V]) -> None:
        """Define a signal by a value for each bit of its bus."""

    def drive_lowest(self, name: str, vector: V) -> None:
        """Define an index signal as the lowest high lane, and 0 if there is none."""

    def register(self, stem: str, like: V) -> V:
        """Flip-flops in the shape of `like`, low after reset. `stem` suggests a name. Each needs one `load`."""

    def load(self, register: V, value: V, when: V | None = None) -> None:
        """The register's next value. In cycles in which the scalar `when` is low, it keeps the one it has."""

    def delayed(self, value: V, stem: str) -> V:
        """The scalar or vector of the cycle before, and low after reset."""
        register = self.register(stem, value)
        self.load(register, value)
        return register

    def name(self, value: V, stem: str) -> V:
        """The same value, under a name for its meaning."""
        return value

    def explain(self, text: str) -> None:
        """A comment on what is built next, for the formats that people read."""
        return

    def probe(self, name: str, value: Callable[[], V], per_process: bool = True) -> None:
        """Show a value to proofs. Only the netlist builds it."""
        return

    def decode(self, name: str) -> V:
        """The vector that is high in the lane that an index signal names."""

    def constant(self, value: bool) -> V:
        """A scalar."""

    def first(self) -> V:
        """The vector that is high in lane 0 alone."""

    def even(self) -> V:
        """The vector that is high in lanes 0, 2, 4 and so on."""

    def by_size(
        self, limit: int, small: Callable[[], Sequence[V]], large: Callable[[], Sequence[V]], stems: Sequence[str]
    ) -> Sequence[V]:
        """The values of `small` if there are at most `limit` lanes, and else those of `large`. `stems` name them."""

    def spread(self, scalar: V) -> V:
        """The vector with the scalar in every lane."""

    def invert(self, value: V) -> V: ...

    def combine(self, op: Op, values: Sequence[V]) -> V:
        """AND, OR or XOR, lane by lane, of scalars or of vectors."""

    def only_if(self, scalar: V, vector: V) -> V:
        """The vector while the scalar is high, and otherwise all low."""
        return self.combine(Op.AND, [self.spread(scalar), vector])

    def choose(self, scalar: V, then: V, otherwise: V) -> V:
        """One of two vectors."""
        return self.combine(Op.OR, [self.only_if(scalar, then), self.only_if(self.invert(scalar), otherwise)])

    def reduce(self, op: Op, vector: V) -> V:
        """The AND or the OR of all lanes."""

    def rotate(self, vector: V, offset: int) -> V:
        """Lane `i` of the result is lane `(i + offset) mod n`."""

    def shift(self, vector: V, offset: int) -> V:
        """Lane `i` of the result is lane `i + offset`, or low if there is none."""

    def any_below(self, vector: V) -> V:
        """Lane `i` is high if some lane under `i` is."""

    def any_above(self, vector: V) -> V:
        """Lane `i` is high if some lane over `i` is."""

    def foremost(self, vector: V, downward: bool = False) -> V:
        """The lowest high lane alone, or with `downward` the highest."""
        beaten = self.any_above(vector) if downward else self.any_below(vector)
        return self.combine(Op.AND, [vector, self.invert(beaten)])

    def tournament(self, asks: V, early: V) -> tuple[V, V]:
        """Of the even lanes: the champion alone, and those after it. Odd lanes are not read, and come out low.

        The champion is the lowest lane that is `early`, else the lowest that `asks`, else the last. Early ones ask.
        """

    def travel(self, start: V, stop: V) -> V:
        """The lanes that a `start` reaches: those after it, wrapping round, up to and with the next `stop`."""

    def pick(self, vector: V, index: Index) -> V: ...

    def compare(self, op: Op, a: Index, b: Index) -> V:
        """SAME_INDEX or LOWER_INDEX, as a scalar."""

    def gather(self, lane: Callable[[Index], V]) -> V:
        """The vector of the scalars that `lane` gives for each place."""
