"""Hands a spec to its architecture. To add one, give it a folder and a line in `_ARCHITECTURES`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from parasynth_hdl.imports import deferred
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec

from ..check.findings import Claim
from ..options import Options
from ..runtime.deadline import Deadline
from ..verdict import Verdict
from . import guarded, machine, network, ring, selector
from .interface import Architecture, Synthesis

with deferred():
    from .proof import sizes as netlists

_ARCHITECTURES = (
    ring.RING,
    selector.SELECTOR,
    guarded.GUARDED,
    machine.MACHINE,
    network.NETWORK,
)


def architecture_of(spec: Spec) -> Architecture:
    """The first that takes its kind."""
    return next(each for each in _ARCHITECTURES if each.kind is spec.kind)


def synthesize(spec: Spec, options: Options, deadline: Deadline) -> Synthesis:
    """The first verdict; or UNKNOWN with each architecture's reason."""
    fitting = [each for each in _ARCHITECTURES if each.kind is spec.kind]
    failures = []
    for attempt in (*(each.first_try for each in fitting), *(each.synthesize for each in fitting)):
        found = attempt(spec, options, deadline)
        if found is not None and found.verdict is not Verdict.UNKNOWN:
            return found
        failures += [found] if found is not None and found.reason else []
    reasons = "; ".join(dict.fromkeys(each.reason for each in failures))
    return replace(failures[-1], reason=reasons) if failures else Synthesis(Verdict.UNKNOWN, options.engine)


def verify(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """What can be said of each label of the design's spec."""
    maker = next(each for each in _ARCHITECTURES if each.kind is design.spec.kind and each.made(design))
    return maker.verify(design, size, deadline, jobs)


def plain_spec(spec: Spec) -> Spec:
    return architecture_of(spec).plain_spec(spec)


def check_sizes(
    design: Design, sizes: Iterable[int], deadline: Deadline, jobs: int, against: Spec | None = None
) -> list[Claim]:
    """Plain model checking, against the design's own spec by default."""
    return netlists.check_sizes(design, plain_spec(against or design.spec), sizes, deadline, jobs)
