"""For a formula with long counts, one without them that implies it.

The new formula speaks of timers, and holds whenever they are restarted: it is for a game to find good moments.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from parasynth_hdl.limits import MAX_SHIFT
from parasynth_hdl.model.formula import (
    COUNTED,
    SHORT_COUNT,
    TRUE,
    WINDOWS,
    Formula,
    Op,
    all_of,
    always,
    any_of,
    atom,
    build,
    conjuncts,
    has_counts,
    implies,
    moved,
    next_step,
    release,
    until,
    weak_until,
    window,
    within,
    written_out,
)

from .pushing import ends, shaped
from .timeouts import Timeout, timeout_in
from .timer_uses import SOON, Plan, Sharing, Waits
from .timers import DelayLine, Timer


@dataclass
class Bounds:
    """It collects the timers and delay lines that its formulas use."""

    plan: Plan
    timers: dict[Hashable, Timer] = field(default_factory=dict)
    lines: dict[Formula, DelayLine] = field(default_factory=dict)
    promises: list[Formula] = field(default_factory=list)  # outputs that feed delay lines

    def guarantees(self, formula: Formula, group: Hashable) -> list[Formula]:
        """Together they imply the formula."""
        if self.plan.waits is Waits.TIMER:
            return conjuncts(self.below(formula, group))
        due: list[Formula] = []
        kept = [_Rewriting(self, group, due).guarantee(part) for part in conjuncts(shaped(formula))]
        return conjuncts(all_of([*kept, *due]))

    def below(self, formula: Formula, group: Hashable) -> Formula:
        return _Rewriting(self, group, None).below(shaped(formula))

    def above(self, formula: Formula, group: Hashable) -> Formula:
        """A formula that it implies."""
        return ~self.below(~formula, group)

    def in_gaps(self, assumption: Formula) -> Iterator[Formula]:
        """What its deadlines promise between two marks that lie further apart. It implies them."""
        for part in conjuncts(shaped(assumption)):
            options = _options(part.args[0]) if part.op is Op.ALWAYS else ()
            counting = [option for option in options if has_counts(option)]
            if len(counting) != 1 or counting[0].op is not Op.WITHIN or has_counts(goal := counting[0].args[0]):
                continue
            low, high = ends(counting[0])
            for timer in (each for each in self.timers.values() if each.tick is TRUE):
                for first, second in timer.gaps(high + 1):
                    in_time = weak_until(~second, goal | timer.restart)
                    in_time = timer.restart | next_step(in_time) if low else in_time
                    kept = any_of(in_time if option in counting else option for option in options)
                    yield always(implies(~first, next_step(implies(first, kept))))

    def timer(self, group: Hashable, node: Formula, tick: Formula = TRUE) -> Timer:
        user = {Sharing.BY_OUTPUTS: group, Sharing.NONE: (group, node)}.get(self.plan.sharing)
        return self.timers.setdefault((user, tick), Timer(f"timer {len(self.timers)}", tick))

    def earlier(self, condition: Formula, cycles: int) -> Formula:
        """High wherever the condition held so many cycles ago."""
        waits = self.plan.waits
        inverted = waits is (Waits.SHARED_LINE if condition.op is Op.NOT else Waits.INVERTED_LINE)
        source = ~condition if inverted else condition
        tap = self.lines.setdefault(source, DelayLine(f"line {len(self.lines)}", source)).tap(cycles)
        return ~tap if inverted else tap

    def facts(self) -> Iterator[Formula]:
        """What holds of the timers' marks and the lines' taps, whatever the counts are."""
        for timer in self.timers.values():
            yield from timer.facts()
            yield from timer.distances() if self.plan.knows_gaps else ()
            for line in self.lines.values():
                yield from line.facts(timer)


UNTIMED = Bounds(Plan(Sharing.NO_TIMERS, deadline=SOON))


@dataclass(frozen=True)
class _Rewriting:
    bounds: Bounds
    group: Hashable
    due: list[Formula] | None  # further guarantees, about what leaves the delay lines; None if there are to be none

    def guarantee(self, part: Formula) -> Formula:
        options = _options(part.args[0]) if part.op is Op.ALWAYS else ()
        temporal = [option for option in options if option.temporal]
        if len(temporal) == 1 and self._takes_line(temporal[0]):
            trigger = ~any_of(option for option in options if not option.temporal)
            return self._after_line(trigger, temporal[0], self.below(temporal[0].args[0]))
        return self.below(part)

    def below(self, root: Formula) -> Formula:
        """Only what is used gets a timer, so each bound is built on demand."""
        lower: dict[Formula, Formula] = {}
        pending = [root]
        while pending:
            node = pending[-1]
            timeout = timeout_in(node)
            operands = (timeout.late.args[0], *timeout.others) if timeout else node.args
            if waiting := [each for each in reversed(operands) if each not in lower]:
                pending += waiting
            elif pending.pop() not in lower:
                args = [lower[each] for each in operands]
                if timeout:
                    lower[node] = any_of([*args[1:], self._timeout(timeout, args[0])])
                else:
                    lower[node] = self._bound(node, args)
        return lower[root]

    def _bound(self, node: Formula, args: list[Formula]) -> Formula:
        if node.op not in COUNTED:
            return build(node.op, args, node.data)
        if node.op not in WINDOWS:
            return self._events(node, *args)
        if self.due is not None and self._takes_line(node):
            promise = atom(f"(promise {len(self.bounds.promises)})")
            self.bounds.promises.append(promise)
            self.due.append(self._after_line(promise, node, args[0]))
            return promise
        return self._window(node, *ends(node), args[0])

    def _takes_line(self, node: Formula) -> bool:
        return node.op in WINDOWS and SHORT_COUNT < ends(node)[0] <= MAX_SHIFT

    def _after_line(self, trigger: Formula, node: Formula, body: Formula) -> Formula:
        low, high = ends(node)
        # The line ends a cycle early, in time for a Moore output.
        return always(implies(self.bounds.earlier(trigger, low - 1), self._window(node, 1, high - low + 1, body)))

    def _window(self, node: Formula, low: int, high: int, body: Formula) -> Formula:
        """The node's operator, with these ends and this operand."""
        plan = self.bounds.plan
        if low <= SHORT_COUNT:
            if node.op is Op.WITHIN and plan.deadline is not None and high > SHORT_COUNT:
                high = min(high, low + plan.deadline)
            untimed = plan.sharing is Sharing.NO_TIMERS
            if high <= SHORT_COUNT or high - low <= (SHORT_COUNT if untimed else _NARROW):
                return written_out(node.op, (body,), window(low, high))
        if plan.sharing is Sharing.NO_TIMERS:
            return next_step(always(body), min(low, _SETTLING_CYCLES) if low > SHORT_COUNT else low)
        timer = self.bounds.timer(self.group, node)
        if node.op is Op.WITHIN and plan.lap and low <= SHORT_COUNT and high - low >= plan.lap + _LAP_CYCLES + 2:
            return next_step(_in_laps(timer, plan.lap, high - low, body), low)
        lag = plan.lag
        timed = next_step(self._timed(node, timer, max(low - lag, 0), high - lag, body, low > SHORT_COUNT), lag)
        if low >= lag:
            return timed
        early = written_out(node.op, (body,), window(low, lag - 1))
        return early | timed if node.op is Op.WITHIN else early & timed

    def _timed(self, node: Formula, timer: Timer, low: int, high: int, body: Formula, late: bool) -> Formula:
        restart = timer.restart
        if late:
            if node.op is not Op.DELAY:
                body = _by(timer, high, body) if node.op is Op.WITHIN else weak_until(body, timer.reached(high + 1))
            return restart & next_step(_on_reaching(timer, low, body))
        if node.op is Op.THROUGHOUT:
            lasting = next_step(weak_until(body, timer.reached(high + 1)), max(low, 1))
            return all_of([restart, lasting, TRUE if low else body])
        # A timer that is not restarted now was restarted at least a cycle ago.
        soon = _cases(restart, next_step(_by(timer, high - low, body)), _by(timer, high - low + 1, body))
        return next_step(body | soon, low)

    def _timeout(self, timeout: Timeout, body: Formula) -> Formula:
        event, low, due, late = timeout.event, timeout.low, timeout.due, timeout.late
        if self.bounds.plan.sharing is Sharing.NO_TIMERS:
            return within(event, low, low + SOON) | self._window(late, *ends(late), body)
        if self.due is not None and self._takes_line(rest := moved(late, -due)):
            action = self._bound(rest, [body])
        else:
            action = self._window(late, ends(late)[0] - due, ends(late)[1] - due, body)
        if timeout.high >= due:
            action |= within(event, 0, timeout.high - due)
        timer = self.bounds.timer(self.group, event)
        restart, expired, overdue = timer.restart, timer.reached(due - low), timer.reached(due - low + 1)
        once = release(event | expired, implies(expired, action) & (event | expired | ~restart))
        steadily = release(event, implies(overdue, action) & (event | ~restart))
        return next_step(event | _cases(restart, next_step(once), steadily), low)

    def _events(self, node: Formula, first: Formula, second: Formula) -> Formula:
        count, waits = ends(node)[0], node.op is Op.COUNTED_WAIT
        if self.bounds.plan.sharing is Sharing.NO_TIMERS or second.temporal:
            return always(first | second) if waits else until(second, first & second)
        timer = self.bounds.timer(self.group, node, second if waits else ~second)
        restart, enough = timer.restart, timer.reached(count)
        if waits:
            return restart & (first | second) & next_step(weak_until(first | second, enough))
        in_time = until(~restart & ~enough, first & second & ~enough)
        return first & second | _cases(restart, next_step(in_time), in_time)


# Without a timer, a late window is kept from this cycle on for ever.
_SETTLING_CYCLES = 2
_NARROW = 4  # cycles of a window that needs no timer
_MOST_LAPS = 4
_LAP_CYCLES = 3  # beyond its count


def _options(formula: Formula) -> tuple[Formula, ...]:
    return formula.args if formula.op is Op.OR else (formula,)


def _cases(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return (~condition | then) & (condition | otherwise)


def _by(timer: Timer, mark: int, goal: Formula) -> Formula:
    """The goal holds before a restart, and at the latest when the timer reaches the mark."""
    return weak_until(~timer.restart & ~timer.reached(mark), goal)


def _in_laps(timer: Timer, lap: int, cycles: int, goal: Formula) -> Formula:
    """The goal holds within the cycles, after a few runs of the timer with up to two restarts before each."""
    running, rest = ~timer.restart & ~timer.reached(lap + 2), goal
    for laps_left in range(min(_MOST_LAPS, (cycles - 2) // (lap + _LAP_CYCLES)), -1, -1):
        for _ in range(2):
            rest = goal | rest | timer.restart & next_step(rest)
        rest = weak_until(running, rest) if laps_left else rest
    return rest


def _on_reaching(timer: Timer, mark: int, goal: Formula) -> Formula:
    reached = timer.reached(mark)
    return release(reached, implies(reached, goal) & (reached | ~timer.restart))
