"""What a running block has assigned so far, along all its branches at once."""

from __future__ import annotations

import contextlib
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from parasynth_hdl.model.formula import FALSE, TRUE, Formula

from .. import words
from . import layout
from .expressions import NAMES, PATTERNS, SELECTS
from .logic import TwoState
from .operators import Bits, choose
from .parsing import Parsed
from .syntax import Node, is_automatic, kind, spelled
from .system_functions import SystemFunctions


@dataclass
class State:
    now: dict[Node, Bits] = field(default_factory=dict)  # by symbol, after `=`
    later: dict[Node, Bits] = field(default_factory=dict)  # after `<=`
    # For each bit, when it has been assigned. Elsewhere it has its old value in `now` and `later`.
    now_written: dict[Node, Bits] = field(default_factory=dict)
    later_written: dict[Node, Bits] = field(default_factory=dict)
    path: Formula = TRUE  # when control is here

    def copy(self) -> State:
        return State(dict(self.now), dict(self.later), dict(self.now_written), dict(self.later_written), self.path)


@dataclass(frozen=True)
class _Window:
    """Under a condition, a target starts at a bit of its variable, and may touch those in `within`."""

    when: Formula
    start: int
    within: range
    is_doubtful: bool = False  # it may be written or not


class Assignments(SystemFunctions):
    def __init__(self, parsed: Parsed, scope: Node, logic: TwoState) -> None:
        super().__init__(parsed, scope, logic)
        self.state = State()
        self.locals: frozenset[Node] = frozenset()  # of the running subroutines
        self._targets: list[Bits] = []  # what `x` is in `x += ...`

    @abstractmethod
    def variable(self, symbol: Node, use: Node) -> Bits:
        """Its value from outside the running block."""

    def hazard(self, when: Formula, what: str, place: Node) -> None:
        """Here simulation and synthesis may differ."""

    def is_local(self, symbol: Node) -> bool:
        return symbol in self.locals or is_automatic(symbol)

    def bits(self, node: Node) -> Bits:
        return self._targets[-1] if kind(node) == "LValueReference" else super().bits(node)

    def read(self, symbol: Node, use: Node) -> Bits:
        symbol = behind_modport(symbol)
        if kind(symbol) == "ModportPort":
            return self.bits(symbol.explicitConnection)
        return self.state.now.get(symbol) or self.variable(symbol, use)

    @contextlib.contextmanager
    def sampling(self) -> Iterator[None]:
        """Variables read as they were before the running block."""
        outer = self.state
        self.state = State({symbol: bits for symbol, bits in outer.now.items() if self.is_local(symbol)})
        try:
            yield
        finally:
            self.state = outer

    def sampled(self, node: Node) -> Bits:
        with self.sampling():
            return self.bits(node)

    def assignment(self, node: Node) -> None:
        self._targets.append(self.bits(node.left) if node.isCompound else ())
        try:
            self.assign(node.left, node.right, later=node.isNonBlocking)
        finally:
            self._targets.pop()

    def assign(self, target: Node, value: Node, *, later: bool) -> None:
        self.write(target, self.bits(value), later=later)

    def store(self, symbol: Node, bits: Bits, *, later: bool) -> None:
        values, written = self._tables(later)
        values[symbol], written[symbol] = bits, (TRUE,) * len(bits)

    def _tables(self, later: bool) -> tuple[dict[Node, Bits], dict[Node, Bits]]:
        return (self.state.later, self.state.later_written) if later else (self.state.now, self.state.now_written)

    def write(self, target: Node, bits: Bits, *, later: bool) -> None:
        why = "a write at an unsigned index that some simulators take as negative"
        # All indices are read before anything is written.
        for symbol, windows, part in list(self._resolved(target, bits)):
            values, written = self._tables(later)
            if windows is None:
                self.store(symbol, part, later=later)
                continue
            whole = list(values.get(symbol) or self.variable(symbol, target))
            mask = list(written.get(symbol) or (FALSE,) * len(whole))
            for each in windows:
                for place, bit in enumerate(self.xs(len(part), why, target) if each.is_doubtful else part, each.start):
                    if place in each.within:
                        whole[place] = bit if each.when is TRUE else words.either(each.when, bit, whole[place])
                        mask[place] |= each.when
            values[symbol], written[symbol] = tuple(whole), tuple(mask)

    def _resolved(self, target: Node, bits: Bits) -> Iterator[tuple[Node, list[_Window] | None, Bits]]:
        if kind(target) == "Concatenation" or kind(target) == PATTERNS[0]:
            parts = list(target.operands if kind(target) == "Concatenation" else target.elements)
            parts = [each.left if kind(each) == "Assignment" else each for each in parts]
            parts = parts[::-1] if target.type.isIntegral else parts
            widths = [self.width(each.type, each) for each in parts]
            if sum(widths) != len(bits):
                raise self.unsupported("assigning to a pattern whose parts have other widths", target)
            for part, share in zip(parts, layout.split(bits, widths), strict=True):
                yield from self._resolved(part, share)
        else:
            symbol, windows = self._windows(target)
            yield (
                symbol,
                None if windows == [_Window(TRUE, 0, range(len(bits)))] and _is_name(target) else windows,
                bits,
            )

    def _windows(self, target: Node) -> tuple[Node, list[_Window]]:
        if kind(target) in NAMES:
            symbol = behind_modport(target.symbol)
            if kind(symbol) == "ModportPort":
                return self._windows(symbol.explicitConnection)
            return symbol, [_Window(TRUE, 0, range(self.width(target.type, target)))]
        if kind(target) not in SELECTS:
            raise self.unsupported(f"assigning to this ({spelled(kind(target))})", target)
        symbol, outer = self._windows(target.value)
        places, size = self.places(target), self.width(target.value.type, target)
        known = ~self.logic.is_x(places.index)
        self.hazard(self.state.path & places.missed, "a write out of range, which a simulator drops", target)
        return symbol, [
            _Window(
                each.when & when & known,
                each.start + start,
                range(max(each.within.start, each.start), min(each.within.stop, each.start + size)),
                each.is_doubtful or is_doubtful,
            )
            for each in outer
            for is_doubtful, starts in ((False, places.starts), (True, places.wrapped))
            for when, start in starts
        ]

    def fork(self, condition: Formula, then: Callable[[], None], otherwise: Callable[[], None]) -> None:
        before, ends = self.state, []
        for taken, run in ((condition, then), (~condition, otherwise)):
            self.state = replace(before.copy(), path=before.path & taken)
            run()
            ends.append(self.state)
        self.state = self.merged(condition, *ends)
        if [each.path for each in ends] == [before.path & condition, before.path & ~condition]:
            self.state.path = before.path

    def merged(self, condition: Formula, yes: State, no: State) -> State:
        """A branch that has jumped away leaves nothing here, so a loop's counter stays a constant."""
        if yes.path is FALSE or no.path is FALSE:
            return no if yes.path is FALSE else yes

        def values(a: dict[Node, Bits], b: dict[Node, Bits]) -> dict[Node, Bits]:
            return {
                symbol: choose(condition, *(each.get(symbol) or self.variable(symbol, symbol) for each in (a, b)))
                for symbol in a | b
                if (symbol in a and symbol in b) or not self.is_local(symbol)
            }

        def masks(a: dict[Node, Bits], b: dict[Node, Bits]) -> dict[Node, Bits]:
            return {
                symbol: choose(condition, *(each.get(symbol) or (FALSE,) * len(some) for each in (a, b)))
                for symbol, some in (a | b).items()
                if not self.is_local(symbol)
            }

        return State(
            values(yes.now, no.now),
            values(yes.later, no.later),
            masks(yes.now_written, no.now_written),
            masks(yes.later_written, no.later_written),
            yes.path | no.path,
        )


def behind_modport(symbol: Node) -> Node:
    return symbol.internalSymbol or symbol if kind(symbol) == "ModportPort" else symbol


def _is_name(target: Node) -> bool:
    return kind(target) in NAMES and kind(behind_modport(target.symbol)) != "ModportPort"
