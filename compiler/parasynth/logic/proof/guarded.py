"""Properties and runs of a guarded system. Workers count from 0, and the leader comes after the last of them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from parasynth_hdl.model.formula import Formula


class Fairness(StrEnum):
    STRONG = "strong"  # a process that is enabled infinitely often moves infinitely often
    UNCONDITIONAL = "unconditional"  # every process moves infinitely often
    NONE = "none"


@dataclass(frozen=True)
class Case:
    """A ground LTL formula without X over the leader and the first `tracked` workers, for all runs or for some."""

    tracked: int
    formula: Formula
    some_run: bool = False


class Moment(NamedTuple):
    states: tuple[str, ...]
    inputs: tuple[frozenset[str], ...]  # the template bits that each process holds high
    mover: int | None  # None in a global deadlock


@dataclass(frozen=True)
class Run:
    """The moments from `loop` on repeat forever."""

    moments: tuple[Moment, ...]
    loop: int
    stuck: tuple[int, ...] = ()  # the processes that are disabled all through the loop


@dataclass(frozen=True)
class Refusal:
    """Why templates will not do: a run that breaks `case` or deadlocks, or no run for a case that needs one.

    With neither, no size shows a fault, but the templates have no proof for every size.
    """

    size: int
    case: Case | None = None
    run: Run | None = None
