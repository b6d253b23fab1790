"""The safety part of a spec as immediate assertions and assumptions in the top module."""

from __future__ import annotations

import copy

from ..model.aig import Aig
from .module import indented, wire
from .template import Port, template_module
from .top import Top


def add_assertions(top: Top, monitor: Aig) -> None:
    """The monitor is built for one size, so any other N stops elaboration instead of proving nothing."""
    checks = [("assume", label, holds) for label, holds in monitor.constraints.items()]
    checks += [("assert", label, broken ^ 1) for label, broken in monitor.bad.items()]
    if not checks:
        return
    circuit = copy.copy(monitor)
    circuit.outputs = {f"{keyword} {label}": holds for keyword, label, holds in checks}
    ports = [*top.ground_ports(), *(Port(name, [name], vector=False) for name in circuit.outputs)]
    module = template_module(
        top.submodule_name("monitor"), circuit, [(False,) * len(circuit.latches)], ports, top.rules
    )
    module.condition = "FORMAL"
    top.submodules.append(module)

    holds = {name: top.fresh(f"{check[1]}_holds") for name, check in zip(circuit.outputs, checks, strict=True)}
    wires = {port: holds.get(name) or top.names[name] for name, port in module.names.items()}
    statements = [f"{top.fresh(name)}: {name.split()[0]} ({holds[name]});" for name in holds]
    top.paragraph()
    top.body += ["`ifdef FORMAL", *(wire("", name) for name in holds.values())]
    top.body += top.instance(f"{module.name} {top.fresh('monitor')}", wires)
    rules = top.rules
    if not rules.initial_values:
        top.body.append(f"initial assume ({rules.in_reset});")
    counts = " && ".join(filter(None, [rules.out_of_reset, rules.enable]))
    block = [f"always @(posedge {rules.clock})", *indented([f"if ({counts}) begin", *indented(statements), "end"])]
    if rules.asynchronous:
        block = ["/* verilator lint_off SYNCASYNCNET */", *block, "/* verilator lint_on SYNCASYNCNET */"]
    top.body += block
    if top.n == "N":
        top.stop_if(f"N != {top.default_size}", f"the_monitors_need_N_to_be_{top.default_size}")
    for name, width in top.widths.values():
        top.stop_if(f"{name} != {width}", f"the_monitors_need_the_width_{width}")
    top.body.append("`endif")
