"""What can be said of each label of a ring design: for every n where a theorem applies, else size by size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Role

from ...check.findings import Claim
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from ..sizes import check_sizes
from .cutoffs import cutoff, missed_condition, scheduled_twin
from .demands import Demand, demands_of
from .hub_proof import SEATS, HubProof, prove_by_hub
from .views import View

# Rings up to this size are checked even where every cutoff is smaller.
_SMALL_RING = 3


def verify(design: Design, size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """One claim per label. The arguments and the small rings come first, and `size` gets the time left."""
    spec = design.spec
    demands = demands_of(spec, (each for each in spec.properties if each.role is not Role.ASSUME), SEATS)
    progress("checking the templates against the hub")
    proof = prove_by_hub(design, demands, deadline.share(0.4), jobs)
    small = range(1, max([_SMALL_RING, *(cutoff(demand.formula) or 0 for demand in demands)]) + 1)
    claims = check_sizes(design, small, deadline, jobs)
    failed = any(claim.fails_at for claim in claims)
    arguments = {demand: _argument(view) for demand, view in proof.views.items()}
    missed = {demand: _missed(demand, design, proof) for demand in demands if demand not in arguments}
    if not failed:
        arguments |= _by_cutoff(design, [demand for demand in missed if not missed[demand]], deadline.share(0.5), jobs)
        if size is not None and size not in small:
            claims = _merged(claims, check_sizes(design, [size], deadline, jobs))
    return [
        _argued(claim, [each for each in demands if each.label == claim.label], arguments, missed) for claim in claims
    ]


def _argument(view: View) -> str:
    return "exclusion by the single token" if view.is_exclusion else "the hub argument"


def _missed(demand: Demand, design: Design, proof: HubProof) -> str | None:
    inputs = [bit for template in design.templates for bit in template.controller.circuit.inputs]
    return proof.obstacle or missed_condition(demand, design.spec, design.token, inputs)


def _by_cutoff(design: Design, demands: Sequence[Demand], deadline: Deadline, jobs: int) -> dict[Demand, str]:
    arguments = {}
    for label in dict.fromkeys(demand.label for demand in demands):
        group = [demand for demand in demands if demand.label == label]
        twin = scheduled_twin(design.spec, group)
        sizes = tuple(range(1, max(cutoff(demand.formula) or 0 for demand in group) + 1))
        progress(f"checking {label} up to its cutoff under the {twin.timing} scheduler")
        if all(claim.checked == sizes for claim in check_sizes(replace(design, spec=twin), sizes, deadline, jobs)):
            arguments |= dict.fromkeys(group, f"cutoff {sizes[-1]} under the {twin.timing} scheduler")
    return arguments


def _merged(small: Sequence[Claim], large: Sequence[Claim]) -> list[Claim]:
    claims = {claim.label: claim for claim in small}
    for claim in large:
        before = claims.get(claim.label, Claim(claim.label))
        claims[claim.label] = replace(
            claim,
            checked=before.checked + claim.checked,
            undecided=before.undecided + claim.undecided,
            trace=claim.trace or before.trace,
            note=claim.note or before.note,
        )
    return list(claims.values())


def _argued(
    claim: Claim, demands: Sequence[Demand], arguments: Mapping[Demand, str], missed: Mapping[Demand, str | None]
) -> Claim:
    """The claim with its argument, if each of the label's demands has one, or else with what is missing."""
    if claim.fails_at or not demands:
        return claim
    unproved = [demand for demand in demands if demand not in arguments]
    if not unproved:
        return replace(claim, argument=" and ".join(dict.fromkeys(arguments[demand] for demand in demands)))
    reason = missed[unproved[0]] or "it was not shown up to its cutoff under a scheduler"
    return replace(claim, note=claim.note or f"no single process was shown to keep it, and {reason}")
