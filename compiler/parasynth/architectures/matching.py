"""Ties the netlist of one size to what the arguments for every n are about. It loads no engine and no model checker."""

from __future__ import annotations

from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Kind, Timing

from ..check.findings import Status
from ..runtime.deadline import Deadline
from .proof.composition import is_composed
from .ring.proof import conformance as token_ring
from .selector.proof import conformance as selector


def match_netlist(design: Design, n: int, deadline: Deadline) -> Status | None:
    """None for hardware that has no such match."""
    if design.spec.kind is not Kind.RING or design.spec.timing is not Timing.SYNCHRONOUS:
        return None
    return is_composed((selector if design.selector else token_ring).conforms, design, None, n, deadline)
