"""Hands a spec to its architecture. To add one, give it a folder and a line in `architectures_for`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Kind, Spec

from ..check.claims import standing
from ..check.findings import Claim
from ..options import Options
from ..runtime.deadline import Deadline
from ..verdict import Verdict
from .interface import Architecture, Synthesis
from .proof import sizes as netlists
from .proof.first_data_bit import with_first_data_bit


def architectures_for(kind: Kind) -> tuple[Architecture, ...]:
    """In the order in which they are tried. Only these are loaded, since each brings solvers of its own."""
    match kind:
        case Kind.RING:
            from .ring.architecture import RING  # noqa: PLC0415
            from .selector.architecture import SELECTOR  # noqa: PLC0415

            return RING, SELECTOR
        case Kind.GUARDED:
            from .guarded.architecture import GUARDED  # noqa: PLC0415

            return (GUARDED,)
        case Kind.MACHINE:
            from .machine.architecture import MACHINE  # noqa: PLC0415

            return (MACHINE,)
        case Kind.NETWORK:
            from .network.architecture import NETWORK  # noqa: PLC0415

            return (NETWORK,)


def architecture_of(spec: Spec) -> Architecture:
    """The first that takes its kind."""
    return architectures_for(spec.kind)[0]


def synthesize(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    """The first verdict; or UNKNOWN with each architecture's reason, the last one's first."""
    fitting = architectures_for(spec.kind)
    failures = []
    for attempt in (*(each.first_try for each in fitting), *(each.synthesize for each in fitting)):
        found = attempt(spec, options, deadline)
        if found is not None and found.verdict is not Verdict.UNKNOWN:
            return found
        failures += [found] if found is not None and found.reason else []
    reasons = "; ".join(dict.fromkeys(each.reason for each in reversed(failures)))
    return replace(failures[-1], reason=reasons) if failures else Synthesis(Verdict.UNKNOWN, options.engine)


def verify(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """What can be said of each label of the design's spec."""
    maker = next(each for each in architectures_for(design.spec.kind) if each.made(design))
    return standing(maker.verify(design, size, deadline, jobs))


def verify_in_full(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """With what any architecture can add, such as the longest waits."""
    design = with_first_data_bit(design)
    claims = verify(design, size, deadline, jobs)
    for each in architectures_for(design.spec.kind):
        claims = each.extend_claims(design, claims, deadline.share(0.5), jobs)
    return standing(claims)


def prove_netlist(spec: Spec, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    """The labels that hold of someone's netlist because it is made of provable parts."""
    return next(
        filter(None, (each.prove_netlist(spec, netlist, n, deadline, jobs) for each in architectures_for(spec.kind))),
        [],
    )


def plain_spec(spec: Spec) -> Spec:
    return architecture_of(spec).plain_spec(spec)


def check_sizes(
    design: Design, sizes: Iterable[int], deadline: Deadline, jobs: int, against: Spec | None = None
) -> list[Claim]:
    """Plain model checking, against the design's own spec by default."""
    return netlists.check_sizes(design, plain_spec(against or design.spec), sizes, deadline, jobs)
