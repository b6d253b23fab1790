"""What an interconnect tells the output formats."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from ..circuits.state_table import Code, Possible
from ..model.aig import Aig
from ..model.design import Design
from ..model.guarded import GuardedTemplate
from ..model.spec import Signal
from ..wiring.lanes import Lanes, V
from .sketch import Sketch


class Span(Enum):
    """The processes that are copies of one template."""

    ALL = auto()
    FIRST = auto()
    AFTER_FIRST = auto()
    LAST = auto()
    BEFORE_LAST = auto()
    APART = auto()  # one that has no index, and whose ports are ground bits

    def numbers(self, n: int) -> range:
        start = {Span.AFTER_FIRST: 1, Span.LAST: n - 1, Span.APART: n}.get(self, 0)
        return range(start, {Span.FIRST: 1, Span.BEFORE_LAST: n - 1}.get(self, n))


@dataclass(frozen=True)
class Processes:
    template: str  # its name; groups that share it differ only in `reset`
    circuit: Aig
    reset: Code
    span: Span
    stem: str = "process"  # in the netlist, a copy's latches are `stem[i].state[k]`
    latch_names: tuple[str, ...] = ()  # in place of `state[k]`
    step: str | None = None  # the signal without which its latches stay
    nets: Mapping[str, str] = field(default_factory=dict)  # for each port that is not named like its signal
    possible: Possible = lambda _: -1  # the inputs that can occur, for its diagram
    moves: GuardedTemplate | None = None  # what `circuit` was made of, for formats that can show it as written


class Interconnect(ABC):
    """Only `faults` may be asked of a design that has some."""

    subject: str  # what a file's header calls the design

    def __init__(self, design: Design) -> None:
        self.design, self.spec = design, design.spec

    @staticmethod
    @abstractmethod
    def joins(design: Design) -> bool:
        """Whether the design is one of its own."""

    @abstractmethod
    def faults(self) -> Iterator[str]:
        """Why the templates do not fit. Each check may rely on those before it, so stop at the first."""

    def probes(self) -> tuple[Signal, ...]:
        """The signals that it adds to the spec's, and that the netlist shows to proofs and waveforms."""
        return ()

    def nets(self) -> tuple[Signal, ...]:
        """The other signals between it and the processes."""
        return ()

    @abstractmethod
    def processes(self) -> tuple[Processes, ...]: ...

    @abstractmethod
    def connect(self, lanes: Lanes[V]) -> None:
        """Drive each added signal that no process drives."""

    def shape_sizes(self) -> tuple[int, ...]:
        """If `connect` builds other logic from some size on, the sizes on both sides of each such change."""
        return ()

    def notes(self) -> list[str]:
        """How it behaves, in sentences for a file's header."""
        return []

    @abstractmethod
    def sketch(self, n: int) -> Sketch: ...
