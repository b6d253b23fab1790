"""What can be said of each label of a design with a selector."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Role

from ....check.findings import Claim
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ...proof.sizes import check_sizes
from ...ring.proof.composition import is_composed
from .argument import ARGUMENT, Argument
from .conformance import conforms
from .system import system_of
from .waits import proved_labels

_NO_ARGUMENT = "no proof was found for other sizes"
_LARGEST_SMALL_SIZE = 4
_FEW_LATCHES = 5


def small_sizes(design: Design) -> range:
    return range(1, _LARGEST_SMALL_SIZE + 1)


def has_large_templates(design: Design) -> bool:
    return any(len(each.controller.circuit.latches) > _FEW_LATCHES for each in design.templates)


def prove(design: Design, sizes: Sequence[int], size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    """The argument is about the templates. The netlists show that the hardware follows them."""
    progress("checking the templates against the selector's contract")
    argument = Argument(system_of(design), deadline.share(0.5), jobs)
    proved = proved_labels(argument, design.spec.claimed)
    if len(proved) == len(design.spec.claimed) and has_large_templates(design):
        sizes = sizes[:-1]  # only a second opinion, and the slowest part of it
    claims = check_sizes(design, design.spec, sizes, deadline, jobs)
    if any(claim.fails_at is not None for claim in claims):
        return claims
    if size is not None and size not in sizes:
        claims = _with_size(claims, design, proved, size, deadline, jobs)
    return [
        replace(claim, argument=ARGUMENT)
        if claim.label in proved and claim.fails_at is None
        else replace(claim, note=claim.note or argument.obstacle or _NO_ARGUMENT)
        for claim in claims
    ]


def inherited_labels(design: Design, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    """The labels that hold of someone's netlist because it is the design's templates round its selector."""
    if not is_composed(conforms, design, netlist, n, deadline):
        return []
    proved = proved_labels(Argument(system_of(design), deadline, jobs), design.spec.claimed)
    return [Claim(label, checked=(n,), note="by composition") for label in proved]


def _with_size(
    claims: Sequence[Claim], design: Design, proved: Sequence[str], n: int, deadline: Deadline, jobs: int
) -> list[Claim]:
    """A netlist that conforms inherits what is proved. The other labels go to the model checker."""
    inherited = proved if proved and is_composed(conforms, design, None, n, deadline) else ()
    found = {label: Claim(label, checked=(n,), note=f"n = {n} by composition") for label in inherited}
    rest = tuple(each for each in design.spec.properties if each.role is Role.ASSUME or each.label not in found)
    if (spec := replace(design.spec, properties=rest)).claimed:
        found |= {claim.label: claim for claim in check_sizes(design, spec, [n], deadline, jobs)}
    merged = []
    for claim in claims:
        last = found.pop(claim.label, Claim(claim.label))
        checked, undecided = claim.checked + last.checked, claim.undecided + last.undecided
        merged.append(replace(last, checked=checked, undecided=undecided, note=last.note or claim.note))
    return [*merged, *found.values()]
