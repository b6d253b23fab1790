"""Finds again the design of a netlist that has a selector's probes. Nothing trusts it: `conformance` has to agree."""

from __future__ import annotations

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import WIN
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import Spec

from ....check.findings import Claim
from ....options import Options
from ....runtime.deadline import Deadline
from ...ring.proof.verification import FLAT_RING
from ..proof.verification import inherited_labels
from .synthesis import first_try


def labels_by_composition(spec: Spec, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    """The search is reproducible, so it finds the templates that a build of the same guarantees had."""
    if n <= FLAT_RING or bit_name(WIN, 0) not in netlist.probes:
        return []
    found = first_try(spec, Options(jobs=jobs), deadline)
    return inherited_labels(found.design, netlist, n, deadline, jobs) if found and found.design else []
