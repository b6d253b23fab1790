"""The top module of any design: a module for each template, its instances, and the interconnect between them."""

from __future__ import annotations

from collections.abc import Sequence

from ..interconnects.interface import Processes, Span
from ..interconnects.table import interconnect_of
from ..model.design import Design
from ..model.spec import Signal
from ..wiring.definitions import drive_wired_signals
from .guarded_process import ProcessModule
from .house_rules import DEFAULT_RULES, HouseRules
from .module import Module, indented
from .template import FIRST, Port, template_module
from .text_lanes import TextLanes
from .top import Top

# The instance's name, and its lowest process and the one past its highest, each as (multiple of N, constant).
_INSTANCES = {
    Span.ALL: ("each", (0, 0), (1, 0)),
    Span.FIRST: ("first", (0, 0), (0, 1)),
    Span.AFTER_FIRST: ("other", (0, 1), (1, 0)),
    Span.LAST: ("last", (1, -1), (1, 0)),
    Span.BEFORE_LAST: ("other", (0, 0), (1, -1)),
}


def top_module(design: Design, n: int, rules: HouseRules = DEFAULT_RULES) -> Top:
    interconnect = interconnect_of(design)
    top = Top(design, n, rules, (*interconnect.probes(), *interconnect.nets()))
    groups = interconnect.processes()
    modules: dict[str, Module] = {}
    for group in groups:
        alike = [each for each in groups if each.template == group.template]
        if group is alike[0]:
            modules[group.template] = _template_module(top, design, alike)
            top.submodules.append(modules[group.template])
        _instantiate(top, modules[group.template], group, f" #(.{FIRST}(1'b1))" * (group is not alike[-1]))
    for name in top.signals:
        if _read_whole(name, groups, modules):
            top.whole(name)
    lanes = TextLanes(top)
    interconnect.connect(lanes)
    top.paragraph()
    drive_wired_signals(design.spec, lanes, design.templates)
    return top


def _template_module(top: Top, design: Design, groups: Sequence[Processes]) -> Module:
    group = groups[0]
    name, replicated = top.submodule_name(group.template), group.span is not Span.APART
    if group.moves and design.guarded:
        return ProcessModule(name, design.spec, design.guarded, group.moves, top.rules)
    own_bits = (Port(each.name, each.template_bits(), each.width is not None) for each in top.signals.values())
    ports = list(own_bits) if replicated else top.ground_ports()
    resets = [each.reset for each in groups]
    return template_module(name, group.circuit, resets, ports, top.rules, group.step, replicated)


def _instantiate(top: Top, module: Module, group: Processes, parameters: str) -> None:
    connections = {}
    for name, port in module.names.items():
        signal = top.signals[group.nets.get(name, name)]
        connections[port] = top.names[signal.name] + _part(signal, group.span)
    if group.moves:
        wanted = group.template
    else:
        wanted = f"u_{group.template}" if group.span is Span.APART else _INSTANCES[group.span][0]
    # Lint tools object to an instance that is named like something inside it.
    head = f"{module.name}{parameters} {top.fresh(module.fresh(wanted))}"
    if group.span in (Span.ALL, Span.AFTER_FIRST, Span.BEFORE_LAST):
        head += f" {_bits(group.span, 1)}"
    elif group.span is Span.LAST:
        head += " [N-1:N-1]"  # so that its registers carry the process's number
    lines = top.instance(head, connections)
    if group.span in (Span.AFTER_FIRST, Span.BEFORE_LAST):
        block = [f"if (N > 1) begin : {top.fresh('ring')}", *indented(lines), "end"]
        lines = ["generate", *indented(block), "endgenerate"]
    top.paragraph()
    top.body += lines


def _part(signal: Signal, span: Span) -> str:
    return _bits(span, signal.width or 1) if signal.per_process and span not in (Span.ALL, Span.APART) else ""


def _bits(span: Span, width: int) -> str:
    """The processes' part of a signal that has `width` bits for each."""

    def text(multiple: int, constant: int) -> str:
        scaled = "N" if width == 1 else f"{width}*N"
        return scaled + (f"{constant:+}" if constant else "") if multiple else str(constant)

    _, start, stop = _INSTANCES[span]
    high, low = text(stop[0], stop[1] * width - 1), text(start[0], start[1] * width)
    return f"[{low}]" if high == low else f"[{high}:{low}]"


def _read_whole(name: str, groups: Sequence[Processes], modules: dict[str, Module]) -> bool:
    """Whether the instances read all bits of the signal, at every N."""
    readers = [
        each for each in groups if name in (each.nets.get(port, port) for port in modules[each.template].inputs())
    ]
    return len(readers) == len(groups) or any(each.span in (Span.ALL, Span.APART) for each in readers)
