"""Checks a lifted ring against the machine's spec, also at sizes whose netlist is too large to model-check."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec

from ....check.claims import standing
from ....check.findings import Claim, Status
from ....runtime.deadline import Deadline
from ....runtime.race import isolated
from ...proof.composition import mismatch
from ...proof.sizes import check_sizes, claims_from
from ...ring.proof.verification import match_netlist, prove, small_sizes

# What the whole netlist still gets once the ring's argument covers every label.
_SECOND_OPINION_SECONDS = 5.0


def verify_lifted(spec: Spec, as_ring: Spec, design: Design, deadline: Deadline, jobs: int) -> list[Claim]:
    """`as_ring` is the ring form of `spec`, and describes the same hardware as the design's own spec.

    What holds of the ring form at every size holds of `spec`. A failure at another size says nothing about it.
    """
    ring = replace(design, spec=as_ring)
    claims = prove(ring, small_sizes(ring), None, deadline.share(0.5), jobs)
    n, proved = spec.size or 1, [claim for claim in standing(claims) if claim.argument]
    match = match_netlist(ring, n, deadline) if proved else Status.UNKNOWN
    if match is Status.FAILS:
        return [*claims_from(spec, {n: []}), mismatch(n)]
    arguments = {claim.label: f"{claim.argument}, on the indexed form of the spec" for claim in proved}
    if match is Status.HOLDS and all(each.label in arguments for each in spec.claimed):
        deadline = deadline.within(_SECOND_OPINION_SECONDS)
    found = []
    for claim in _netlist_claims(spec, design, deadline, jobs):
        if match is Status.HOLDS and claim.undecided and claim.label in arguments:
            claim = Claim(claim.label, checked=(n,), note=f"n = {n} by composition")
        found.append(claim if claim.fails_at else replace(claim, argument=arguments.get(claim.label, ""), timed=True))
    return standing(found)


def _netlist_claims(spec: Spec, design: Design, deadline: Deadline, jobs: int) -> list[Claim]:
    """In a process of its own, since merely expanding a large spec can outlast the deadline."""
    n = spec.size or 1
    try:
        return isolated("the netlist check", deadline, check_sizes, design, spec, [n], deadline.share(0.9), jobs)
    except TimeoutError:
        return claims_from(spec, {n: []})
