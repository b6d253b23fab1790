"""The interconnects. To add one, give it a folder and a line here."""

from __future__ import annotations

from ..model.design import Design
from .fixed_size import FixedSize
from .guarded import GuardedSystem
from .interface import Interconnect
from .selector import SelectedProcesses
from .token_ring import TokenRing

_INTERCONNECTS: tuple[type[Interconnect], ...] = (
    FixedSize,
    TokenRing,
    SelectedProcesses,
    GuardedSystem,
)


def interconnect_of(design: Design) -> Interconnect:
    return next(each(design) for each in _INTERCONNECTS if each.joins(design))
