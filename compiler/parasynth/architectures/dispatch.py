"""Hands a spec to the architecture of its kind. Each is imported only when it is needed."""

from __future__ import annotations

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Kind, Spec

from ..check.findings import Claim
from ..options import Options
from ..runtime.deadline import Deadline
from .result import Synthesis


def synthesize(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    if spec.kind is Kind.RING:
        from . import ring

        return ring.synthesize(spec, options, deadline)
    if spec.kind is Kind.GUARDED:
        from . import guarded

        return guarded.synthesize(spec, options, deadline)
    if spec.kind is Kind.NETWORK:
        from . import network

        return network.synthesize(spec, options, deadline)
    from . import machine

    return machine.synthesize(spec, options, deadline)


def verify(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """What can be said of each label of the design's spec."""
    if design.spec.kind is Kind.RING:
        from . import ring

        return ring.verify(design, size, deadline, jobs)
    if design.spec.kind is Kind.GUARDED:
        from . import guarded

        return guarded.verify(design, size, deadline, jobs)
    from .sizes import check_sizes

    return check_sizes(design, [design.spec.size or 1], deadline, jobs)


def plain_spec(spec: Spec) -> Spec:
    """What the spec means at the ports of its netlist, cycle by cycle."""
    if spec.kind is Kind.RING:
        from . import ring

        return ring.plain_spec(spec)
    if spec.kind is Kind.GUARDED:
        from . import guarded

        return guarded.plain_spec(spec)
    return spec
