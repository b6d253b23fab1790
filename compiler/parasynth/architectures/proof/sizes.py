"""Checks a design's netlists at given sizes, as they come out of the AIGER writer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec

from ...check.findings import Claim, Finding, Status
from ...check.formulas import TIME_LIMIT_NOTE
from ...check.spec import check_circuit
from ...runtime.deadline import Deadline
from ...runtime.progress import progress
from .composition import emitted_netlist


def check_sizes(design: Design, spec: Spec, sizes: Iterable[int], deadline: Deadline, jobs: int) -> list[Claim]:
    """One claim per label of `spec`, which is about the ports cycle by cycle. It stops at the first size that fails."""
    findings: dict[int, list[Finding]] = {}
    for n in sorted(set(sizes)):
        findings[n] = [] if deadline.passed else _check_size(design, spec, n, deadline, jobs)
        if any(finding.status is Status.FAILS for finding in findings[n]):
            break
    return claims_from(spec, findings)


def _check_size(design: Design, spec: Spec, n: int, deadline: Deadline, jobs: int) -> list[Finding]:
    progress(f"checking the netlist at n = {n}")
    return check_circuit(spec, emitted_netlist(design, n), n, deadline, jobs)


def claims_from(spec: Spec, findings: Mapping[int, Sequence[Finding]]) -> list[Claim]:
    """Gather the findings of several sizes by label. A label with no finding at a size is undecided there."""
    by_size = {n: {finding.label: finding for finding in found} for n, found in findings.items()}
    labels = [each.label for each in spec.claimed]
    claims = []
    for label in labels:
        unknown = Finding(label, Status.UNKNOWN, note=TIME_LIMIT_NOTE)
        claims.append(_claim(label, {n: found.get(label, unknown) for n, found in by_size.items()}))
    # The checker reports wiring and timing only where they are wrong or undecided.
    for label in dict.fromkeys(label for found in by_size.values() for label in found if label not in labels):
        claims.append(
            _claim(label, {n: found.get(label, Finding(label, Status.HOLDS)) for n, found in by_size.items()})
        )
    return claims


def _claim(label: str, findings: Mapping[int, Finding]) -> Claim:
    def sizes(status: Status) -> tuple[int, ...]:
        return tuple(n for n, finding in findings.items() if finding.status is status)

    failing, undecided, checked = sizes(Status.FAILS), sizes(Status.UNKNOWN), sizes(Status.HOLDS)
    telling = findings[(*failing, *undecided, *checked)[0]] if findings else Finding(label, Status.UNKNOWN)
    return Claim(
        label,
        checked=checked,
        undecided=undecided,
        fails_at=min(failing, default=None),
        trace=telling.trace,
        note=telling.note,
    )
