"""What engines are asked and what they answer. All formulas here are ground."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.formula import TRUE, Formula, all_of, implies
from parasynth_hdl.model.machine import Controller, Machine

from ..verdict import Obstacle, Verdict


@dataclass(frozen=True)
class Obligation:
    """On every path, all the assumptions imply all the guarantees."""

    assumptions: tuple[Formula, ...]
    guarantees: tuple[Formula, ...]

    @property
    def formula(self) -> Formula:
        return implies(all_of(self.assumptions), all_of(self.guarantees))


@dataclass(frozen=True)
class Interface:
    """The ports of one machine to be synthesized.

    In a cycle the `moore` outputs are set first, then the inputs, then the other outputs. The machine
    has an initial state for each of `starts`, a Boolean formula that the Moore outputs satisfy there.
    If `single_state` is given, a Boolean formula over Moore outputs, an engine may look only for
    machines in which one state satisfies it; a failure to find one then proves nothing. Likewise
    it may look only for machines that extend `kept`, whose edges need not cover all inputs.
    """

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    moore: frozenset[str] = frozenset()
    starts: tuple[Formula, ...] = (TRUE,)
    single_state: Formula | None = None
    kept: Machine | None = None


@dataclass(frozen=True)
class Problem:
    """One machine that sees all inputs and keeps every obligation from each of its initial states."""

    interface: Interface
    obligations: tuple[Obligation, ...]

    @property
    def formula(self) -> Formula:
        return all_of(obligation.formula for obligation in self.obligations)


@dataclass(frozen=True)
class Instance:
    """One copy of a machine inside a composition. It keeps its state while `enabled` is false."""

    template: int  # a position in `DistributedProblem.templates`
    reads: tuple[Formula, ...]  # for each input, a Boolean formula over the composition's bits
    drives: tuple[str, ...]  # for each output, its bit in the composition
    start: int = 0
    enabled: Formula = TRUE


@dataclass(frozen=True)
class Composition:
    """Instances wired together. One reads a Mealy output only from an instance listed before it."""

    inputs: tuple[str, ...]
    instances: tuple[Instance, ...]
    obligations: tuple[Obligation, ...]


@dataclass(frozen=True)
class DistributedProblem:
    """Machines that keep the obligations of every composition at once."""

    templates: tuple[Interface, ...]
    compositions: tuple[Composition, ...]


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict
    engine: str
    controllers: tuple[Controller, ...] = ()  # one for each interface, when realizable
    minimal: bool = False  # one state fewer was refuted, with a complete bound
    counter_strategy: Controller | None = None  # reads the outputs, drives the inputs, breaks the spec
    reason: str = ""  # the proof of UNREALIZABLE; or what ended the search, and which flag to try
    obstacle: Obstacle | None = None
