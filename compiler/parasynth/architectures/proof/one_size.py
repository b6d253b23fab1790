"""A machine or a network has one size, and its proof is the check of that netlist."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.design import Design

from ...check.findings import Claim
from ...runtime.deadline import Deadline
from .sizes import check_sizes


def own_size(design: Design) -> list[int]:
    return [design.spec.size or 1]


def check_netlist(design: Design, sizes: Sequence[int], size: int | None, deadline: Deadline, jobs: int) -> list[Claim]:
    return check_sizes(design, design.spec, sizes, deadline, jobs)
