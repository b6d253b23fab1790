"""The operators of formulas, and the data that their nodes carry."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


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
    ALL_PATHS = "A"
    SOME_PATH = "E"
    AUTOMATON = "automaton"  # data: HOA text; operands: a Boolean formula for each of its propositions
    FORALL = "forall"  # data: the variable, which ranges over 0..n-1
    EXISTS = "exists"
    SAME_INDEX = "same_index"  # data: (Index, Index)
    LOWER_INDEX = "lower_index"  # data: (Index, Index); the first is below the second
    POINTS_AT = "points_at"  # data: Ref; the index-valued signal `name` equals `index`


TEMPORAL = frozenset({Op.NEXT, Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.AUTOMATON})
PATH_QUANTIFIERS = frozenset({Op.ALL_PATHS, Op.SOME_PATH})
INDEX_QUANTIFIERS = frozenset({Op.FORALL, Op.EXISTS})


class Index(NamedTuple):
    """The process `(var + offset) mod n`. Without a variable it is a constant, and -1 is the last."""

    var: str | None
    offset: int = 0


class Ref(NamedTuple):
    """One bit: `name`, `name[bit]`, `name[index]` or `name[index][bit]`."""

    name: str
    process: Index | None = None
    bit: int | None = None
