"""Hands a spec to its architecture. To add one, give it a folder and a line in `_ARCHITECTURES`."""

from __future__ import annotations

from collections.abc import Iterable

from parasynth_hdl.imports import deferred
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec

from ..check.findings import Claim
from ..options import Options
from ..runtime.deadline import Deadline
from . import guarded, machine, network, ring
from .interface import Architecture, Synthesis

with deferred():
    from .proof import sizes as netlists

_ARCHITECTURES = (
    ring.RING,
    guarded.GUARDED,
    machine.MACHINE,
    network.NETWORK,
)


def architecture_of(spec: Spec) -> Architecture:
    return next(each for each in _ARCHITECTURES if each.kind is spec.kind)


def synthesize(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    return architecture_of(spec).synthesize(spec, options, deadline)


def verify(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """What can be said of each label of the design's spec."""
    return architecture_of(design.spec).verify(design, size, deadline, jobs)


def plain_spec(spec: Spec) -> Spec:
    return architecture_of(spec).plain_spec(spec)


def check_sizes(
    design: Design, sizes: Iterable[int], deadline: Deadline, jobs: int, against: Spec | None = None
) -> list[Claim]:
    """Plain model checking, against the design's own spec by default."""
    return netlists.check_sizes(design, plain_spec(against or design.spec), sizes, deadline, jobs)
