"""The ways to use timers that are tried, from the least hardware to the most."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from parasynth_hdl.model.formula import COUNTED, SHORT_COUNT, Formula, postorder

SOON = 3  # cycles
_MOST_LAP_LENGTHS = 2


class Sharing(Enum):
    """Which operators use the same timer."""

    NO_TIMERS = auto()
    ALL = auto()
    BY_OUTPUTS = auto()
    NONE = auto()


class Waits(Enum):
    """How the wait before a late window is kept."""

    TIMER = auto()  # one at a time
    SHARED_LINE = auto()  # a condition and its negation have one shift register, which fixes the first outputs
    INVERTED_LINE = auto()  # the same, but it holds the negation
    OWN_LINE = auto()


@dataclass(frozen=True)
class Plan:
    sharing: Sharing
    deadline: int | None = None  # a long deadline is met within so many cycles, with no timer
    waits: Waits = Waits.TIMER
    timed_assumptions: bool = False
    exact_timers: bool = False  # the game has the counters' bits, and so can compare durations
    knows_gaps: bool = False  # the game is told that the way from one mark to the next takes time
    lag: int = 0  # a timer starts so many cycles after its trigger, when the last wait is over
    lap: int | None = None  # a deadline that is longer than this count is met within a few runs of the timer


REFUTATIONS = (Plan(Sharing.NO_TIMERS, SOON), Plan(Sharing.ALL), Plan(Sharing.NONE))
# With no timer, a process would win by never asking for what it must then keep for ever.
STAGED = (Plan(Sharing.ALL), Plan(Sharing.ALL, lag=1), Plan(Sharing.ALL, SOON), Plan(Sharing.NONE))
EXACT = tuple(Plan(each, timed_assumptions=True, exact_timers=True) for each in (Sharing.ALL, Sharing.NONE))


def plans_for(formula: Formula) -> Iterator[Plan]:
    yield Plan(Sharing.NO_TIMERS, SOON)
    for sharing in (Sharing.ALL, Sharing.BY_OUTPUTS):
        yield from (Plan(sharing, SOON), Plan(sharing), Plan(sharing, lag=1))
    yield Plan(Sharing.NO_TIMERS, SHORT_COUNT)
    yield Plan(Sharing.ALL, timed_assumptions=True)
    yield Plan(Sharing.ALL, lag=2)
    yield from (Plan(sharing, knows_gaps=True) for sharing in (Sharing.ALL, Sharing.BY_OUTPUTS))
    counts = sorted({node.data.high.constant for node in postorder(formula) if node.op in COUNTED}, reverse=True)
    laps = [count for count in counts if counts[0] - count > SHORT_COUNT]
    yield from (Plan(Sharing.ALL, lap=count) for count in laps[:_MOST_LAP_LENGTHS])
    yield from (Plan(Sharing.NONE, SOON), Plan(Sharing.NONE), Plan(Sharing.NONE, lag=1))
    for waits in (Waits.SHARED_LINE, Waits.INVERTED_LINE, Waits.OWN_LINE):
        yield from (Plan(sharing, waits=waits) for sharing in (Sharing.BY_OUTPUTS, Sharing.NONE))
