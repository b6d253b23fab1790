"""A formula that finitely many cycles can prove, as a circuit that follows all the ways to prove it at once.

It is unrolled into a nondeterministic automaton whose states are what is left to see, and each state has a latch
(Kupferman and Vardi, "Model checking of safety properties", 2001). A state with long windows also has a counter
for their age. Of two runs in such a state, one proves the formula no later than the other, so one age is enough.
Windows for which that is not so are unrolled.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import (
    COUNTED,
    WINDOWS,
    Formula,
    Op,
    build,
    has_counts,
    moved,
    names_in,
    postorder,
    window,
)

from ..temporal.counting import equals, incremented, is_below
from ..temporal.fragments import is_boolean
from .edge_logic import Conditions

_MAX_STATES = 4096
_MAX_MOVES = 256
_MAX_COMPARISONS = 300_000  # of moves; nested counts that are unrolled take a great many


class TooManyStates(Exception):
    pass


class _Age(NamedTuple):
    """The next age: that of the state or 0, plus a step."""

    kept: bool
    step: bool


class _Item(NamedTuple):
    formula: Formula
    age: _Age | None = None  # for a count that has begun


_State = frozenset[_Item]
_Moves = dict[_State, int]  # each possible rest, and the literal that allows it

_SEEN: _State = frozenset()
_RUNNING = _Age(True, False)


class _Clash(Exception):
    """One counter cannot serve this count together with the others of a state."""


class Subsets:
    def __init__(self, formula: Formula) -> None:
        """The formula is in normal form. Raises TooManyStates."""
        counts = (node for node in postorder(formula) if node.op in COUNTED and node.op is not Op.DELAY)
        tracked = dict.fromkeys(moved(node, -node.data.low.constant) if node.op in WINDOWS else node for node in counts)
        while True:
            self._unrolling = _Unrolling(formula, [node for node in tracked if node.op in COUNTED])
            try:
                self._states = self._unrolling.states(formula)
                return
            except _Clash as clash:
                del tracked[clash.args[0]]

    def add_to(self, aig: Aig, bits: Mapping[str, int], start: int) -> int:
        """High where the cycles since one of `start` prove the formula."""
        states, conditions = self._states, self._unrolling.conditions
        targets = dict.fromkeys(_entered(rest) for moves in states.values() for rest in moves if rest)
        latches = {state: aig.add_latch("") for state in targets}
        counters = {state: [aig.add_latch("") for _ in range(_width(state))] for state in targets}
        unused = dict.fromkeys(conditions.inputs, LOW) | dict(bits)
        plain = (each for state, moves in states.items() if not counters.get(state) for each in moves.values())
        shared = conditions.export(plain, aig, unused)
        entering: dict[_State, dict[tuple[int, ...], list[int]]] = {}
        for place, (state, moves) in enumerate(states.items()):
            here = aig.or_(LOW if place else start, latches[state].literal if state in latches else LOW)
            age = [latch.literal for latch in counters.get(state, ())]
            ends = {_end(item.formula): equals(aig, age, _last(item.formula)) for item in _counts(state)}
            literals = conditions.export(moves.values(), aig, unused | ends) if ends else shared
            for rest, allowed in moves.items():
                ways = entering.setdefault(_entered(rest), {})
                ways.setdefault(_next_age(aig, age, rest), []).append(aig.and_(here, literals[allowed]))
        for state, latch in latches.items():
            oldest = any(item.formula.op is Op.THROUGHOUT for item in _counts(state))
            latch.next, age = _best(aig, entering[state], oldest)
            for counter, bit in zip(counters[state], age, strict=True):
                counter.next = bit
        return aig.any_of(entering.get(_SEEN, {}).get((), ()))


def _counts(state: _State) -> list[_Item]:
    return sorted((item for item in state if item.age), key=lambda item: _last(item.formula))


def _entered(rest: _State) -> _State:
    return frozenset(_Item(item.formula, item.age and _RUNNING) for item in rest)


def _last(count: Formula) -> int:
    """The age at which it ends."""
    return int(count.data.high.constant - (count.op not in WINDOWS))


def _end(count: Formula) -> str:
    return f"(age {_last(count)})"


def _width(state: _State) -> int:
    return max((_last(item.formula).bit_length() for item in _counts(state)), default=0)


def _next_age(aig: Aig, age: Sequence[int], rest: _State) -> tuple[int, ...]:
    change = next((item.age for item in rest if item.age), None)
    if change is None:
        return ()
    bits = [*(age if change.kept else ()), *[LOW] * _width(rest)][: _width(rest)]
    return tuple(incremented(aig, bits) if change.step else bits)


def _best(aig: Aig, ways: Mapping[tuple[int, ...], list[int]], oldest: bool) -> tuple[int, list[int]]:
    """Whether a state is entered, and with which age."""
    entered, best = LOW, [LOW] * len(next(iter(ways)))
    for age, literals in ways.items():
        better = is_below(aig, best, age) if oldest else is_below(aig, age, best)
        taken = aig.and_(aig.any_of(literals), aig.or_(entered ^ 1, better))
        best = [aig.mux(taken, new, old) for new, old in zip(age, best, strict=True)]
        entered = aig.any_of([entered, *literals])
    return entered, best


class _Unrolling:
    def __init__(self, formula: Formula, tracked: Sequence[Formula]) -> None:
        self.conditions = Conditions([*names_in(formula), *dict.fromkeys(map(_end, tracked))])
        self._tracked = frozenset(tracked)
        self._comparisons_left = _MAX_COMPARISONS if has_counts(formula) else math.inf
        self._moves: dict[Formula, _Moves] = {}
        # Sets of formulas have no order of their own, and the circuit must not change from run to run.
        self._order = {node: place for place, node in enumerate(dict.fromkeys([*postorder(formula), *tracked]))}

    def states(self, formula: Formula) -> dict[_State, _Moves]:
        """The initial state comes first."""
        found: dict[_State, _Moves] = {}
        pending = [frozenset({_Item(formula)})]
        while pending:
            if (state := pending.pop()) and state not in found:
                items = sorted(state, key=self._place)
                found[state] = self._all(map(self._moves_from, items))
                for rest in found[state]:
                    self._require_one_age(rest)
                pending += map(_entered, found[state])
            if len(found) > _MAX_STATES:
                raise TooManyStates
        return found

    def _place(self, item: _Item) -> tuple[int, bool]:
        return self._order[item.formula], item.age is None

    def _require_one_age(self, rest: _State) -> None:
        counts = sorted((item for item in rest if item.age), key=lambda item: (_last(item.formula), self._place(item)))
        kinds = {(item.formula.op, item.age) for item in counts}
        if len(kinds) > 1 or (len(counts) > 1 and counts[0].formula.op not in WINDOWS):
            raise _Clash(counts[0].formula)

    def _moves_from(self, item: _Item) -> _Moves:
        if item.age is None:
            return self._moves_of(item.formula)
        return self._counted(item.formula, list(map(self._moves_of, item.formula.args)), kept=True)

    def _moves_of(self, root: Formula) -> _Moves:
        pending = [root]
        while pending:
            node = pending[-1]
            operands = () if is_boolean(node) or _waits(node) else node.args
            if waiting := [arg for arg in operands if arg not in self._moves]:
                pending += waiting
            elif pending.pop() not in self._moves:
                self._moves[node] = self._unrolled(node, [self._moves[arg] for arg in operands])
        return self._moves[root]

    def _unrolled(self, node: Formula, args: list[_Moves]) -> _Moves:
        if is_boolean(node):
            return {_SEEN: self.conditions.encode(node, self.conditions.inputs)}
        if _waits(node):
            return self._then(node.args[0] if node.op is Op.NEXT else moved(node, -1))
        if node.op in COUNTED:
            return self._counted(node, args, kept=False)
        if node.op in (Op.AND, Op.OR):
            return self._all(args) if node.op is Op.AND else self._any(args)
        *meanwhile, goal = args  # F or U
        return self._any([goal, self._all([*meanwhile, self._then(node)])])

    def _counted(self, node: Formula, args: list[_Moves], kept: bool) -> _Moves:
        ends = self.conditions.inputs[_end(node)] if kept else LOW
        if node in self._tracked:
            stays, goes_on = ({frozenset({_Item(node, _Age(kept, step))}): HIGH} for step in (False, True))
        else:
            high = node.data.high.constant - 1
            shorter = build(node.op, node.args, window(0 if node.op in WINDOWS else high, high))
            stays, goes_on = self._then(node), self._then(shorter)
        goes_on = dict.fromkeys(goes_on, ends ^ 1)
        if node.op is Op.WITHIN:
            return self._any([args[0], goes_on])
        if node.op is Op.THROUGHOUT:
            return self._all([args[0], self._any([{_SEEN: ends}, goes_on])])
        return self._any([self._all(args), self._all([args[1], stays]), goes_on])

    def _then(self, formula: Formula) -> _Moves:
        for node in postorder(formula) if formula not in self._order else ():
            self._order.setdefault(node, len(self._order))
        return {frozenset({_Item(formula)}): HIGH}

    def _any(self, options: Iterable[_Moves]) -> _Moves:
        aig = self.conditions
        merged: _Moves = {}
        for moves in options:
            for rest, allowed in moves.items():
                if allowed != LOW:
                    merged[rest] = aig.or_(merged.get(rest, LOW), allowed)
        self._comparisons_left -= len(merged) ** 2
        if len(merged) > _MAX_MOVES or self._comparisons_left < 0:
            raise TooManyStates
        # Where a smaller rest is allowed, a larger one adds nothing.
        easier = {rest: aig.any_of(merged[other] for other in merged if other < rest) for rest in merged}
        needed = {rest: aig.and_(allowed, easier[rest] ^ 1) for rest, allowed in merged.items()}
        return {rest: allowed for rest, allowed in needed.items() if allowed != LOW}

    def _all(self, factors: Iterable[_Moves]) -> _Moves:
        product = {_SEEN: HIGH}
        for moves in factors:
            product = self._any(
                {_joined(rest, more): self.conditions.and_(allowed, also)}
                for rest, allowed in product.items()
                for more, also in moves.items()
            )
        return product


def _waits(node: Formula) -> bool:
    return node.op is Op.NEXT or (node.op in WINDOWS and node.data.low.constant > 0)


def _joined(first: _State, second: _State) -> _State:
    """Of a window that is running and begins again, the earlier `F` and the later `G` ask for more."""
    both = first | second
    again = [
        item.formula for item in both if item.age == (False, True) and _Item(item.formula, _Age(True, True)) in both
    ]
    return both - {_Item(node, _Age(node.op is Op.THROUGHOUT, True)) for node in again if node.op in WINDOWS}
