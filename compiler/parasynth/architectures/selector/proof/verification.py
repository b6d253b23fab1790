"""What can be said of each label of a design with a selector."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.interconnects.table import interconnect_of
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Role

from ....check.findings import Claim, Status
from ....runtime.deadline import Deadline
from ....runtime.progress import progress
from ...proof.composition import is_composed, mismatch
from ...proof.sizes import check_sizes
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
    """The argument is about the templates. A netlist of each shape shows that the hardware follows them."""
    progress("checking the templates against the selector's contract")
    argument = Argument(system_of(design), deadline.share(0.5), jobs)
    proved = proved_labels(argument, design.spec.claimed)
    if len(proved) == len(design.spec.claimed) and has_large_templates(design):
        sizes = sizes[:-1]  # only a second opinion, and the slowest part of it
    claims = check_sizes(design, design.spec, sizes, deadline, jobs)
    if any(claim.fails_at is not None for claim in claims):
        return claims
    shapes = interconnect_of(design).shape_sizes()
    asked = [] if size is None or size in sizes else [size]
    matches = {n: match_netlist(design, n, deadline) for n in sorted({*shapes, *asked})} if proved else {}
    if wrong := [n for n, match in matches.items() if match is Status.FAILS]:
        return [*claims, mismatch(wrong[0])]
    for n in asked:
        claims = _with_size(claims, design, proved if matches.get(n) is Status.HOLDS else (), n, deadline, jobs)
    obstacle = argument.obstacle or _NO_ARGUMENT
    if untied := [n for n in shapes if matches.get(n) is Status.UNKNOWN]:
        proved, obstacle = [], f"the time limit ended the match of the netlist at n = {untied[0]} with the contract"
    return [
        replace(claim, argument=ARGUMENT)
        if claim.label in proved and claim.fails_at is None
        else replace(claim, note=claim.note or obstacle)
        for claim in claims
    ]


def match_netlist(design: Design, n: int, deadline: Deadline) -> Status:
    return is_composed(conforms, design, None, n, deadline)


def inherited_labels(design: Design, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    """The labels that hold of someone's netlist because it is the design's templates round its selector."""
    if is_composed(conforms, design, netlist, n, deadline) is not Status.HOLDS:
        return []
    proved = proved_labels(Argument(system_of(design), deadline, jobs), design.spec.claimed)
    return [Claim(label, checked=(n,), note="by composition") for label in proved]


def _with_size(
    claims: Sequence[Claim], design: Design, inherited: Sequence[str], n: int, deadline: Deadline, jobs: int
) -> list[Claim]:
    """A netlist that conforms inherits what is proved. The other labels go to the model checker."""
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
