"""What every architecture does, and what it makes of a spec."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import Spec

from ..check.findings import Claim
from ..options import Options
from ..runtime.deadline import Deadline
from ..verdict import Obstacle, Verdict


@dataclass(frozen=True)
class Synthesis:
    verdict: Verdict
    engine: str
    design: Design | None = None
    minimal: bool = False
    reason: str = ""  # the proof of UNREALIZABLE; or what ended the search, and which flag to try
    steps: tuple[str, ...] = ()  # the path that won, for the report
    counter_strategy: Controller | None = None
    refuted_size: int | None = None  # the n at which a spec for every n is unrealizable
    refuted_spec: Spec | None = None  # the form of the spec that was lost, if that is not the one given
    obstacle: Obstacle | None = None


Refute = Callable[[Spec, Options, Deadline], Synthesis | None]


@dataclass(frozen=True)
class Architecture:
    """`search` and `refute` are untrusted by `prove`, which takes a design from anyone."""

    # Looks for a design, and runs the refutation beside itself where that pays.
    search: Callable[[Spec, Options, Deadline, Refute], Synthesis]
    # One claim per label, given the sizes to check, the size asked for, and the number of jobs.
    prove: Callable[[Design, Sequence[int], int | None, Deadline, int], list[Claim]]
    # The sizes whose netlists are model-checked whatever size was asked for.
    sizes: Callable[[Design], Sequence[int]]
    # UNREALIZABLE with its proof. A search that is complete needs none.
    refute: Refute = lambda spec, options, deadline: None
    # What a spec means at the ports of its netlist, cycle by cycle.
    plain_spec: Callable[[Spec], Spec] = lambda spec: spec
    # The labels that hold of someone's netlist of a given size because it is made of provable parts.
    prove_netlist: Callable[[Spec, Aig, int, Deadline, int], list[Claim]] = lambda *_: []
    # Runs before any architecture's search, where several take the same kind of spec.
    first_try: Callable[[Spec, Options, Deadline], Synthesis | None] = lambda *_: None
    # What its argument adds to the claims on a design, whichever of those made it.
    extend_claims: Callable[[Design, list[Claim], Deadline, int], list[Claim]] = lambda design, claims, *_: claims
    # Of those, whether this one made the design.
    made: Callable[[Design], bool] = lambda design: True

    def synthesize(self, spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
        return self.search(spec, options, deadline, self.refute)

    def verify(self, design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
        return self.prove(design, self.sizes(design), size, deadline, jobs)
