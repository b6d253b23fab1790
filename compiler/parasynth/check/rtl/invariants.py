"""Decides invariants of a circuit that may have wide data."""

from __future__ import annotations

from collections.abc import Mapping

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import TRUE, Formula, always

from ...runtime.deadline import Deadline
from ..findings import Finding, Status
from ..formulas import check_goals
from ..goals import Goal


def check_invariants(
    circuit: Aig, invariants: Mapping[str, Formula], deadline: Deadline, jobs: int
) -> dict[str, Finding]:
    goals = [Goal(label, (), always(each)) for label, each in invariants.items() if each is not TRUE]
    found = check_goals(circuit, goals, deadline, jobs, abc_first=True) if goals else []
    return {label: Finding(label, Status.HOLDS) for label in invariants} | {each.label: each for each in found}
