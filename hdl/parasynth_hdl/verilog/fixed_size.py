"""The top module of a machine or a network: one instance of each template."""

from __future__ import annotations

from ..model.design import Design
from ..wiring.definitions import drive_wired_signals
from .house_rules import HouseRules
from .template import template_module
from .text_lanes import TextLanes
from .top import Top


def fixed_size_top(design: Design, n: int, rules: HouseRules) -> Top:
    top = Top(design, n, rules)
    ports = top.ground_ports()
    for template in design.templates:
        controller = template.controller
        module = template_module(
            top.submodule_name(template.name), controller.circuit, controller.resets[:1], ports, rules
        )
        top.submodules.append(module)
        inputs = module.inputs()
        wires = {port: top.whole(name) if name in inputs else top.names[name] for name, port in module.names.items()}
        top.paragraph()
        top.body += top.instance(f"{module.name} {top.fresh(f'u_{template.name}')}", wires)
    top.paragraph()
    drive_wired_signals(design.spec, TextLanes(top), design.templates)
    return top
