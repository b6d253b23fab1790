"""What can be said of each label of a ring design: for every n where a theorem applies, else size by size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import SHORT_COUNT, conjuncts, longest_count
from parasynth_hdl.model.spec import Property, Role

from ....check.findings import Claim, Status
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ...proof.composition import STRUCTURE, is_composed, mismatch
from ...proof.sizes import check_sizes
from .conformance import conforms
from .cutoffs import cutoff, missed_condition, scheduled_twin
from .demands import Demand, demands_of
from .hub_proof import HubProof, prove_by_hub
from .local_guarantees import LocalGuarantee
from .seats import SEATS
from .timing import plain_spec

# The largest ring for a label whose shape has no cutoff; and the least largest ring for one that is not proved.
_SMALL_RING, _UNPROVED_RING = 3, 4
# Above this size, a netlist is checked by composition first.
FLAT_RING = 8
# So is one with more latches than this, if every label is proved.
_FLAT_LATCHES = 48
# With every label proved, a large netlist is only a second opinion, and gets this share of the time.
_SECOND_OPINION_SHARE = 0.1


def small_sizes(design: Design) -> range:
    """Each label is checked at those of them that are not above its own cutoff."""
    return range(1, max([1, *(_largest_ring(each, unproved=True) for each in design.spec.claimed)]) + 1)


def prove(design: Design, sizes: Sequence[int], size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """One claim per label. The arguments and the small rings come first, and `size` gets the time left."""
    properties = design.spec.claimed
    demands = demands_of(design.spec, properties, SEATS)
    progress("checking the templates against the hub")
    proof = prove_by_hub(design, demands, deadline.share(0.4), jobs)
    arguments = {demand: _argument(local) for demand, local in proof.local_guarantees.items()}
    missed = {demand: _missed(demand, design, proof) for demand in demands if demand not in arguments}
    unproved = {demand.label for demand in missed}
    tops = {each.label: _largest_ring(each, each.label in unproved) for each in properties}
    claims = _check_small_rings(design, sizes, tops, deadline, jobs)
    if not _any_fails(claims):
        arguments |= _by_cutoff(design, [demand for demand in missed if not missed[demand]], deadline.share(0.5), jobs)
        if size is not None and (labels := [label for label, top in tops.items() if top < size]):
            proved = [label for label in labels if all(each in arguments for each in demands if each.label == label)]
            claims = _merged(claims, _check_requested(design, labels, proved, size, deadline, jobs))
    if any(claim.label == STRUCTURE for claim in claims):
        return claims
    return [_argued(claim, demands, arguments, missed) for claim in claims]


def match_netlist(design: Design, n: int, deadline: Deadline) -> Status:
    return is_composed(conforms, design, None, n, deadline)


def inherited_labels(design: Design, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    """The labels that hold of a large netlist because it is a ring of templates that the hub argument covers."""
    if is_composed(conforms, design, netlist, n, deadline) is not Status.HOLDS:
        return []
    spec = design.spec
    properties = spec.claimed
    demands = demands_of(spec, properties, SEATS)
    proof = prove_by_hub(design, demands, deadline, jobs)
    unproved = {demand.label for demand in demands if demand not in proof.local_guarantees}
    proved = [each.label for each in properties if proof.local_guarantees and each.label not in unproved]
    return [Claim(label, checked=(n,), note="by composition") for label in proved]


def _check_requested(
    design: Design, labels: Sequence[str], proved: Sequence[str], n: int, deadline: Deadline, jobs: int
) -> list[Claim]:
    """A small netlist is model-checked whole. A large one inherits what is `proved`, if it conforms."""
    counts_long = longest_count(*(each.formula for each in design.spec.properties)) > SHORT_COUNT
    second_opinion = labels == proved and (n > _UNPROVED_RING or counts_long)
    limit = deadline.share(_SECOND_OPINION_SHARE) if second_opinion else deadline
    latches = n * len(design.templates[-1].controller.circuit.latches)
    if n <= FLAT_RING and not (second_opinion and (counts_long or latches > _FLAT_LATCHES)):
        claims = _check(design, labels, n, limit, jobs)
        if labels != proved or not any(claim.undecided for claim in claims):
            return claims
        match = is_composed(conforms, design, None, n, deadline)
        if match is not Status.HOLDS:
            return [*claims, mismatch(n)] if match is Status.FAILS else claims
        decided = (each for each in claims if each.label in proved or not each.undecided)
        return [_composed(each.label, n) if each.undecided else each for each in decided]
    match = is_composed(conforms, design, None, n, deadline) if proved else Status.UNKNOWN
    if match is not Status.HOLDS:
        return [mismatch(n)] if match is Status.FAILS else _check(design, labels, n, limit, jobs)
    rest = [label for label in labels if label not in proved]
    return [*(_composed(label, n) for label in proved), *(_check(design, rest, n, limit, jobs) if rest else ())]


def _composed(label: str, n: int) -> Claim:
    return Claim(label, checked=(n,), note=f"n = {n} by composition")


def _largest_ring(checked: Property, unproved: bool) -> int:
    shapes = [cutoff(part) or _SMALL_RING for part in conjuncts(checked.formula)]
    return max([1, *shapes, *([_UNPROVED_RING] if unproved else [])])


def _check_small_rings(
    design: Design, sizes: Sequence[int], tops: Mapping[str, int], deadline: Deadline, jobs: int
) -> list[Claim]:
    """Each label at every size up to its own top, until one fails."""
    claims: list[Claim] = []
    for n in (size for size in sizes if size <= max(tops.values(), default=1)):
        claims = _merged(claims, _check(design, [label for label, top in tops.items() if n <= top], n, deadline, jobs))
        if _any_fails(claims):
            break
    return claims


def _check(design: Design, labels: Sequence[str], n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    kept = tuple(each for each in design.spec.properties if each.role is Role.ASSUME or each.label in labels)
    return check_sizes(design, plain_spec(replace(design.spec, properties=kept)), [n], deadline, jobs)


def _any_fails(claims: Sequence[Claim]) -> bool:
    return any(claim.fails_at is not None for claim in claims)


def _argument(local: LocalGuarantee) -> str:
    return "exclusion by the single token" if local.is_exclusion else "the hub argument"


def _missed(demand: Demand, design: Design, proof: HubProof) -> str | None:
    inputs = [bit for template in design.templates for bit in template.controller.circuit.inputs]
    return proof.obstacle or missed_condition(demand, design.spec, design.token, inputs)


def _by_cutoff(design: Design, demands: Sequence[Demand], deadline: Deadline, jobs: int) -> dict[Demand, str]:
    arguments: dict[Demand, str] = {}
    for label in dict.fromkeys(demand.label for demand in demands):
        group = [demand for demand in demands if demand.label == label]
        twin = scheduled_twin(design.spec, group)
        sizes = tuple(range(1, max(cutoff(demand.formula) or 0 for demand in group) + 1))
        progress(f"checking {label} up to its cutoff under the {twin.timing} scheduler")
        claims = check_sizes(replace(design, spec=twin), plain_spec(twin), sizes, deadline, jobs)
        if all(claim.checked == sizes for claim in claims):
            arguments |= dict.fromkeys(group, f"cutoff {sizes[-1]} under the {twin.timing} scheduler")
    return arguments


def _merged(smaller: Sequence[Claim], larger: Sequence[Claim]) -> list[Claim]:
    claims = {claim.label: claim for claim in smaller}
    # The checker names a side condition, such as the single token, only at a size where it does not hold.
    silent = tuple(sorted({n for claim in smaller for n in claim.checked}))
    for claim in larger:
        before = claims.get(claim.label, Claim(claim.label, checked=silent))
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
    demands = [demand for demand in demands if demand.label == claim.label]
    if claim.fails_at or not demands:
        return claim
    unproved = [demand for demand in demands if demand not in arguments]
    if not unproved:
        return replace(claim, argument=" and ".join(dict.fromkeys(arguments[demand] for demand in demands)))
    reason = missed[unproved[0]] or "it was not shown up to its cutoff under a scheduler"
    return replace(claim, note=claim.note or f"no single process was shown to keep it, and {reason}")
