"""The safety part of a spec as immediate assertions and assumptions in the top module."""

from __future__ import annotations

import copy

from ..model.aig import Aig
from .module import indented, instance, wire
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
    module = template_module(top.submodule_name("monitor"), circuit, [(False,) * len(circuit.latches)], ports)
    module.condition = "FORMAL"
    top.submodules.append(module)

    holds = {name: top.fresh(f"{check[1]}_holds") for name, check in zip(circuit.outputs, checks, strict=True)}
    wires = {port: holds.get(name) or top.names[name] for name, port in module.names.items()}
    statements = [f"{top.fresh(name)}: {name.split()[0]} ({holds[name]});" for name in holds]
    top.paragraph()
    top.body += ["`ifdef FORMAL", *(wire("", name) for name in holds.values())]
    top.body += instance(f"{module.name} {top.fresh('monitor')}", wires)
    top.body += ["always @(posedge clk)", *indented(["if (!rst) begin", *indented(statements), "end"])]
    if top.n == "N":
        stop = f"the_monitors_need_N_to_be_{top.default_size} {top.fresh('stop')} ();"
        block = [f"if (N != {top.default_size}) begin : {top.fresh('wrong_size')}", *indented([stop]), "end"]
        top.body += ["generate", *indented(block), "endgenerate"]
    top.body.append("`endif")
