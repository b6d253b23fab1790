"""From a design and a size to one flat circuit."""

from __future__ import annotations

from collections.abc import Callable

from ..model.aig import Aig
from ..model.design import Design
from ..model.spec import Kind
from ..wiring.signals import chosen_size
from .fixed_size import fixed_size_netlist
from .guarded import guarded_netlist
from .ring import ring_netlist

_NETLISTS: dict[Kind, Callable[[Design, int], Aig]] = {
    Kind.RING: ring_netlist,
    Kind.GUARDED: guarded_netlist,
    Kind.MACHINE: fixed_size_netlist,
    Kind.NETWORK: fixed_size_netlist,
}


def elaborate(design: Design, n: int | None = None) -> Aig:
    """Ports go by their ground names, in order. Latches reset to 0, and every local bit is a probe."""
    return _NETLISTS[design.spec.kind](design, chosen_size(design, n))
