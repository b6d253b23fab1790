"""Claims in words, and what they add up to."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from parasynth_hdl.model.spec import Spec

from .findings import Claim, Status


def is_sized(spec: Spec) -> bool:
    return spec.size is None or any(signal.per_process for signal in spec.signals)


def status_of(claim: Claim) -> Status:
    if claim.fails_at is not None:
        return Status.FAILS
    return Status.HOLDS if claim.checked or (claim.argument and not claim.undecided) else Status.UNKNOWN


def standing(claims: Sequence[Claim]) -> list[Claim]:
    """An argument is about templates, so it says nothing of hardware of which every check was undecided."""
    unchecked = () if any(each.checked for each in claims) else sorted({n for x in claims for n in x.undecided})
    tried = (replace(each, undecided=each.undecided or tuple(unchecked)) for each in claims)
    return [replace(each, argument="", wait="") if status_of(each) is Status.UNKNOWN else each for each in tried]


def overall(claims: Sequence[Claim]) -> Status:
    statuses = {status_of(claim) for claim in claims}
    return next((status for status in (Status.FAILS, Status.UNKNOWN) if status in statuses), Status.HOLDS)


def summary(claim: Claim, spec: Spec) -> str:
    """The claim in a few words."""
    status = status_of(claim)
    if not is_sized(spec):
        return {Status.HOLDS: "checked", Status.FAILS: "FAILS", Status.UNKNOWN: "undecided"}[status]
    if status is Status.FAILS:
        return f"FAILS at n = {claim.fails_at}"
    proved = claim.argument and status is Status.HOLDS
    if proved and spec.size is not None:
        # The argument is about a ring that means the same as the spec at this size, and perhaps at no other.
        return f"{_through_ring(spec)}; netlist checked at n = {spec.size}"
    parts = ["proved for every n"] if proved else []
    if claim.checked:
        parts.append(f"checked at n = {_listed(claim.checked)}")
    if claim.undecided:
        parts.append(f"undecided at n = {_listed(claim.undecided)}")
    return "; ".join([*parts, claim.caveat] if claim.caveat else parts) or "undecided"


def recorded(claim: Claim, spec: Spec) -> str:
    """The summary for the emitted files. Beside a proof, it leaves out what depends on the machine's speed."""
    if not (claim.timed and claim.argument):
        return summary(claim, spec)
    if spec.size is not None:
        return _through_ring(spec)
    return summary(replace(claim, checked=(), undecided=()), spec)


def is_settled(claim: Claim) -> bool:
    """Whether more time could not have changed what is `recorded`."""
    return bool(claim.argument) and (claim.timed or not claim.undecided)


def _through_ring(spec: Spec) -> str:
    return f"proved at n = {spec.size} through the ring"


def _listed(sizes: Sequence[int]) -> str:
    return ", ".join(map(str, sizes))
