"""What checking says about each label."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from parasynth_hdl.model.trace import Trace


class Status(StrEnum):
    HOLDS = "holds"
    FAILS = "fails"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    """The answer for one property on one circuit."""

    label: str
    status: Status
    trace: Trace | None = None  # a counterexample, or the witness of an E-property that holds
    note: str = ""  # why it is unknown


@dataclass(frozen=True)
class Claim:
    """All that is known about one property of a design."""

    label: str
    argument: str = ""  # set only if it is proved for every n: the theorem whose conditions were checked
    checked: tuple[int, ...] = ()  # the sizes at which the netlist has it
    undecided: tuple[int, ...] = ()  # the sizes tried without an answer
    fails_at: int | None = None
    trace: Trace | None = None
    note: str = ""  # the condition that a proof for every n misses, or why a size is undecided
    caveat: str = ""  # how it says less than the formula as written; shown wherever the claim is
    wait: str = ""  # of a response: the most cycles from a request to its answer, as a formula in n, proved for every n
    timed: bool = False  # its sizes are those that a few seconds allowed
