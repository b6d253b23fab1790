"""Sequences, as LTL.

`ends(then, reading)` is the formula for "a match starts now, and `then` holds in its last cycle". Only single Booleans
repeat without bound, so LTL is enough. A weak reading waits with `W` where a strong one has `U` (IEEE 1800, 16.12.2).
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Protocol

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    WINDOWS,
    Count,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    build,
    counted_wait,
    delayed,
    implies,
    next_step,
    release,
    throughout,
    until,
    weak_until,
    window,
    within,
)

from .disabling import DISABLED

MAX_UNROLLED = 256  # cycles or repetitions that no counter stands for
Lengths = dict[int, Formula]  # for each length, when a match of that length starts now


class TooLong(Exception):
    """The sequence would have to be written out, and is unbounded or too long for that."""

    def __init__(self, what: str = "an operand of 'and', 'intersect', 'within' or 'first_match'") -> None:
        super().__init__(what)
        self.what = what


@dataclass(frozen=True)
class Reading:
    every_match: bool = False  # as on the left of `|->`; otherwise some match
    weak: bool = False
    favoured: bool | None = None  # the value of every Boolean once the attempt is disabled
    guard: Formula = TRUE  # from `throughout`
    idle_waits: list[str] = field(default_factory=list)  # weak waits that nothing can fail

    def holds(self, value: Formula) -> Formula:
        value = self.guard & value
        if self.favoured is None:
            return value
        return value | DISABLED if self.favoured else value & ~DISABLED

    def gate(self, condition: Formula, then: Formula) -> Formula:
        return implies(condition, then) if self.every_match else condition & then

    def join(self, choices: Iterable[Formula]) -> Formula:
        return all_of(choices) if self.every_match else any_of(choices)

    def wait(self, condition: Formula, then: Formula) -> Formula:
        if self.every_match:
            return always(then) if condition is TRUE else release(~condition, then)
        return (weak_until if self.weak else until)(condition, then)

    def after(self, condition: Formula, low: int, high: int | Count | None, then: Formula) -> Formula:
        """The condition holds for `low` to `high` cycles from now, and `then` in the cycle after those."""
        span = throughout if self.every_match else within
        if condition is TRUE and high is not None:
            return _later(then, low) if low == high else span(then, low, high)
        if isinstance(high, Count):
            raise TooLong
        if high is None:
            rest = self.wait(condition, then)
        elif high == low:
            rest = then
        elif self.every_match:
            rest = self.wait(condition, then) | span(then, 0, high - low)
        else:
            rest = weak_until(condition, then) & span(then, 0, high - low)
        return self.gate(throughout(condition, 0, low - 1), _later(rest, low)) if low else rest

    def note_wait(self, operator: str) -> None:
        if self.weak and self.guard is TRUE:
            self.idle_waits.append(operator)


class Matches(Protocol):
    """A set of matches, none of them empty."""

    def ends(self, then: Formula, reading: Reading) -> Formula: ...
    def lengths(self, reading: Reading) -> Lengths: ...


def _later(formula: Formula, cycles: int) -> Formula:
    """Long counts stay in one piece, so that one counter can track them."""
    if cycles and formula.op in WINDOWS and not formula.data.grows:
        low, high = (end.constant + cycles for end in formula.data)
        return build(formula.op, formula.args, window(low, high))
    return _later(formula.args[0], cycles + 1) if cycles and formula.op is Op.NEXT else delayed(formula, cycles)


def _span(low: int, high: int | Count | None, *what: str) -> range:
    if not isinstance(high, int) or high > MAX_UNROLLED:
        raise TooLong(*what)
    return range(low, high + 1)


def _by_length(choices: Iterable[tuple[int, Formula]]) -> Lengths:
    found: Lengths = {}
    for length, choice in choices:
        _span(0, length)
        found[length] = found.get(length, FALSE) | choice
    return found


@dataclass(frozen=True)
class Run:
    """`value[*low:high]`."""

    value: Formula
    low: int = 1
    high: int | None = 1

    def ends(self, then: Formula, reading: Reading) -> Formula:
        value = reading.holds(self.value)
        is_last = then is TRUE and not reading.every_match
        high = self.low if is_last else self.high
        if high == self.low:
            return reading.gate(throughout(value, 0, high - 1), _later(then, high - 1))
        return reading.after(value, self.low - 1, high and high - 1, reading.gate(value, then))

    def lengths(self, reading: Reading) -> Lengths:
        return {each: throughout(reading.holds(self.value), 0, each - 1) for each in _span(self.low, self.high)}


@dataclass(frozen=True)
class GrowingRun:
    """`value[*count]`, where the count follows the size."""

    value: Formula
    count: Count

    def ends(self, then: Formula, reading: Reading) -> Formula:
        last = Count(self.count.per_process, self.count.constant - 1)
        return reading.gate(throughout(reading.holds(self.value), 0, last), delayed(then, last))

    def lengths(self, reading: Reading) -> Lengths:
        raise TooLong


@dataclass(frozen=True)
class Goto:
    """`value[->low:high]`."""

    value: Formula
    low: int
    high: int | None

    def ends(self, then: Formula, reading: Reading) -> Formula:
        waiting, event = reading.holds(~self.value), reading.holds(self.value)
        is_last = then is TRUE and not reading.every_match
        if is_last and reading.weak and reading.guard is TRUE and reading.favoured is not False:
            reading.note_wait("[->n]")
            return TRUE
        if is_last and reading.weak and reading.favoured is None:
            return counted_wait(waiting, event, self.low)
        high = self.low if is_last else self.high
        formula = reading.wait(reading.holds(TRUE) if high is None else waiting, reading.gate(event, then))
        for seen in reversed(_span(1, (high or self.low) - 1, "a strong '[->n]', or one that more follows,")):
            later = next_step(formula)
            formula = reading.wait(
                waiting, reading.gate(event, reading.join((then, later)) if seen >= self.low else later)
            )
        return formula

    def lengths(self, reading: Reading) -> Lengths:
        raise TooLong


@dataclass(frozen=True)
class Then:
    """`first ##[low:high] second`."""

    first: Matches
    low: int
    high: int | Count | None
    second: Matches

    def ends(self, then: Formula, reading: Reading) -> Formula:
        if self.high is None:
            reading.note_wait(f"##[{self.low}:$]")
        rest = self.second.ends(then, reading)
        return self.first.ends(reading.after(reading.holds(TRUE), self.low, self.high, rest), reading)

    def lengths(self, reading: Reading) -> Lengths:
        seconds, between = self.second.lengths(reading), reading.holds(TRUE)
        return _by_length(
            (one + gap + two - 1, first & throughout(between, 0, one + gap - 1) & delayed(second, one + gap - 1))
            for one, first in self.first.lengths(reading).items()
            for gap in _span(self.low, self.high)
            for two, second in seconds.items()
        )


@dataclass(frozen=True)
class Either:
    choices: tuple[Matches, ...]

    def ends(self, then: Formula, reading: Reading) -> Formula:
        return reading.join([each.ends(then, reading) for each in self.choices])

    def lengths(self, reading: Reading) -> Lengths:
        return _by_length(item for each in self.choices for item in each.lengths(reading).items())


@dataclass(frozen=True)
class Throughout:
    guard: Formula
    body: Matches

    def ends(self, then: Formula, reading: Reading) -> Formula:
        return self.body.ends(then, replace(reading, guard=reading.guard & self.guard))

    def lengths(self, reading: Reading) -> Lengths:
        return self.body.lengths(replace(reading, guard=reading.guard & self.guard))


@dataclass(frozen=True)
class WrittenOut:
    """An operator that compares the lengths of matches, so its operands must be bounded."""

    table: Callable[[Reading], Lengths]
    exists_with: tuple[Matches, ...] = ()  # it has a match if and only if each of these has one

    def ends(self, then: Formula, reading: Reading) -> Formula:
        if self.exists_with and then is TRUE and not reading.every_match:
            return all_of([each.ends(TRUE, reading) for each in self.exists_with])
        return reading.join(reading.gate(when, delayed(then, each - 1)) for each, when in self.table(reading).items())

    def lengths(self, reading: Reading) -> Lengths:
        return self.table(reading)


@dataclass(frozen=True)
class Sequence:
    """All matches of a sequence: those that take time, and perhaps the empty one."""

    matches: Matches | None
    empty: bool = False

    def ends(self, then: Formula, reading: Reading) -> Formula:
        return reading.join(()) if self.matches is None else self.matches.ends(then, reading)

    def lengths(self, reading: Reading) -> Lengths:
        return ({} if self.matches is None else self.matches.lengths(reading)) | ({0: TRUE} if self.empty else {})


EMPTY = Sequence(None, empty=True)


def boolean(value: Formula, low: int = 1, high: int | None = 1) -> Sequence:
    return Sequence(None if high == 0 else Run(value, max(low, 1), high), empty=low == 0)


def goto(value: Formula, low: int, high: int | None) -> Sequence:
    return Sequence(None if high == 0 else Goto(value, max(low, 1), high), empty=low == 0)


def either(*choices: Sequence) -> Sequence:
    matches = tuple(each.matches for each in choices if each.matches is not None)
    joined = Either(matches) if len(matches) > 1 else next(iter(matches), None)
    return Sequence(joined, any(each.empty for each in choices))


def concatenated(first: Sequence, low: int, high: int | Count | None, second: Sequence) -> Sequence:
    """`##0` needs a cycle on each side. Beside an empty match, the rest of the delay remains (16.9.2.1)."""
    choices = []
    if first.matches is not None and second.matches is not None:
        choices.append(Sequence(Then(first.matches, low, high, second.matches)))
    if high != 0 and (first.empty or second.empty):
        if isinstance(high, Count):
            raise TooLong
        gap = boolean(TRUE, max(low, 1) - 1, high and high - 1)
        if first.empty and second.matches is not None:
            choices.append(_adjoined(gap, Sequence(second.matches)))
        if second.empty and first.matches is not None:
            choices.append(_adjoined(Sequence(first.matches), gap))
        if first.empty and second.empty:
            choices.append(gap)
    return either(*choices)


def _adjoined(first: Sequence, second: Sequence) -> Sequence:
    """`first ##1 second`, where at most one can be empty."""
    both = concatenated(Sequence(first.matches), 1, 1, Sequence(second.matches))
    return either(both, *([second] * first.empty), *([first] * second.empty))


def repeated(body: Sequence, low: int, high: int | None) -> Sequence:
    if isinstance(body.matches, Run) and body.matches.high == 1:
        return boolean(body.matches.value, 0 if body.empty else low, high)
    low, once = 0 if body.empty else low, Sequence(body.matches)
    rest = Sequence(None)
    for done in reversed(_span(1, high, "'[*]' on more than one Boolean")):
        rest = either(concatenated(once, 1, 1, rest), *([once] * (done >= low)))
    return Sequence(rest.matches, empty=low == 0)


def guarded(guard: Formula, body: Sequence) -> Sequence:
    return Sequence(body.matches and Throughout(guard, body.matches), body.empty)


def paired(operator: str, left: Sequence, right: Sequence) -> Sequence:
    """`and`, `intersect` or `within`."""
    for run, other in ((left, right), (right, left)) if operator == "Intersect" else ():
        match run.matches:
            case Run(value, 1, None):
                return guarded(value, Sequence(other.matches, other.empty and run.empty))

    def table(reading: Reading) -> Lengths:
        rights = right.lengths(reading)
        pairs = [
            (one, a, two, b) for one, a in left.lengths(reading).items() for two, b in rights.items() if one or two
        ]
        if operator == "And":
            return _by_length((max(one, two), a & b) for one, a, two, b in pairs)
        if operator == "Intersect":
            return _by_length((two, a & b) for one, a, two, b in pairs if one == two)
        return _by_length((two, within(a, 0, two - one) & b) for one, a, two, b in pairs if one <= two)

    plain = operator == "And" and not left.empty and not right.empty
    parts = (left.matches, right.matches) if plain and left.matches and right.matches else ()
    return Sequence(WrittenOut(table, parts), left.empty and right.empty)


def first_match(body: Sequence) -> Sequence:
    matches = body.matches
    if body.empty or matches is None:
        return Sequence(None, body.empty)
    match matches:
        case Then(Run(_, start, stop) as first, low, None, Run(value, 1, 1)) if start == stop:
            return Sequence(Then(first, low, low, Goto(value, 1, 1)))

    def table(reading: Reading) -> Lengths:
        opposite = replace(reading, favoured=None if reading.favoured is None else not reading.favoured, guard=TRUE)
        rivals = body.lengths(opposite)
        return {
            length: when & ~any_of(rival for shorter, rival in rivals.items() if shorter < length)
            for length, when in body.lengths(reading).items()
        }

    return Sequence(WrittenOut(table, (matches,)))
