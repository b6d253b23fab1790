"""The operators of formulas, and the data that their nodes carry."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple

MAX_COUNT = 1 << 40  # in a bound: at a gigahertz, a quarter of an hour


class Op(Enum):
    TRUE = "true"
    FALSE = "false"
    ATOM = "atom"  # data: Ref
    NOT = "not"
    AND = "and"  # two or more operands
    OR = "or"
    XOR = "xor"
    IMPLIES = "implies"
    IFF = "iff"
    NEXT = "X"
    EVENTUALLY = "F"
    ALWAYS = "G"
    UNTIL = "U"
    WEAK_UNTIL = "W"
    RELEASE = "R"
    DELAY = "X[]"  # data: a Window of one cycle
    WITHIN = "F[]"  # data: Window; false where it is empty
    THROUGHOUT = "G[]"  # data: Window; true where it is empty
    COUNTED_WAIT = "W[]"  # data: a Window whose ends are both the count
    COUNTED_BREAK = "M[]"  # the dual of COUNTED_WAIT: `!(!p W[k] !q)`
    ALL_PATHS = "A"
    SOME_PATH = "E"
    AUTOMATON = "automaton"  # data: HOA text; operands: a Boolean formula for each of its propositions
    FORALL = "forall"  # data: the variable, which ranges over 0..n-1
    EXISTS = "exists"
    SAME_INDEX = "same_index"  # data: (Index, Index)
    LOWER_INDEX = "lower_index"  # data: (Index, Index); the first is below the second
    POINTS_AT = "points_at"  # data: Ref; the index-valued signal `name` equals `index`

    __hash__ = object.__hash__  # Enum's own is written in Python, and every new formula asks for it


WINDOWS = frozenset({Op.DELAY, Op.WITHIN, Op.THROUGHOUT})
COUNTED = WINDOWS | {Op.COUNTED_WAIT, Op.COUNTED_BREAK}
TEMPORAL = COUNTED | {Op.NEXT, Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.AUTOMATON}
PATH_QUANTIFIERS = frozenset({Op.ALL_PATHS, Op.SOME_PATH})
INDEX_QUANTIFIERS = frozenset({Op.FORALL, Op.EXISTS})


class Index(NamedTuple):
    """The process `(var + offset) mod n`. Without a variable it is a constant, and -1 is the last."""

    var: str | None
    offset: int = 0


class Count(NamedTuple):
    """The number `per_process * n + constant`. It does not shrink as n grows."""

    per_process: int
    constant: int

    def at(self, n: int) -> int:
        return self.per_process * n + self.constant


class Window(NamedTuple):
    """The cycles from `low` to `high` after this one, both included. `low` is not negative at any size."""

    low: Count
    high: Count

    @property
    def grows(self) -> bool:
        """Whether it depends on n."""
        return bool(self.low.per_process or self.high.per_process)

    @property
    def never_empty(self) -> bool:
        return self.low.at(1) <= self.high.at(1) and self.low.per_process <= self.high.per_process

    @property
    def always_empty(self) -> bool:
        return self.low.at(1) > self.high.at(1) and self.low.per_process >= self.high.per_process

    def at(self, n: int) -> Window:
        return Window(Count(0, self.low.at(n)), Count(0, self.high.at(n)))


class Ref(NamedTuple):
    """One bit: `name`, `name[bit]`, `name[index]` or `name[index][bit]`."""

    name: str
    process: Index | None = None
    bit: int | None = None
