"""The netlist of a machine or a network: one copy of each template, joined by the names of their bits."""

from __future__ import annotations

from ..model.aig import Aig
from ..model.design import Design
from ..wiring.definitions import drive_wired_signals
from ..wiring.signals import all_signals
from .assembly import Assembly
from .gate_lanes import GateLanes


def fixed_size_netlist(design: Design, n: int) -> Aig:
    assembly = Assembly(all_signals(design.spec), n)
    for template in design.templates:
        controller = template.controller
        outputs = assembly.instantiate(template.name, controller.circuit, controller.resets[0], assembly.bit)
        for name, literal in outputs.items():
            assembly.drive(name, literal)
    drive_wired_signals(design.spec, GateLanes(assembly), design.templates)
    return assembly.finish()
