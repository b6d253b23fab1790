"""A ring's top module: process 0, an array of the others, and the token's path between them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..model.design import Design, TokenMode
from ..state_table import Code
from ..wiring.definitions import drive_wired_signals
from ..wiring.ring import STEP, RingProcess, drive_token_path, is_scheduled, ring_processes, token_signals
from .house_rules import HouseRules
from .module import Module, bus_range, indented
from .template import FIRST, Port, template_module
from .text_lanes import TextLanes
from .top import Top

_PATHS = {
    TokenMode.PASS: "The token goes to the next process.",
    TokenMode.SKIP: "The token goes to the next process that wants it, or back to the sender.",
}


def ring_top(design: Design, n: int, rules: HouseRules) -> Top:
    top = Top(design, n, rules, token_signals(design))
    ports = [Port(s.name, s.template_bits(), s.width is not None) for s in top.signals.values()]

    def add_module(process: RingProcess, resets: Sequence[Code]) -> Module:
        name, step = top.submodule_name(process.name), STEP if is_scheduled(design) else None
        top.submodules.append(template_module(name, process.circuit, resets, ports, rules, step, replicated=True))
        return top.submodules[-1]

    first, other = ring_processes(design)
    if len(design.templates) == 1:
        first_module = other_module = add_module(first, (first.reset, other.reset))
        first_head = f"{first_module.name} #(.{FIRST}(1'b1))"
    else:
        first_module, other_module = add_module(first, (first.reset,)), add_module(other, (other.reset,))
        first_head = first_module.name

    lanes = TextLanes(top)
    top.paragraph(_PATHS[design.token])
    drive_token_path(design, lanes)
    top.paragraph("Process 0 holds the token after reset.")
    top.body += top.instance(f"{first_head} {top.fresh('first')}", _connections(top, first_module, _first_part))
    others = top.instance(
        f"{other_module.name} {top.fresh('other')} [N-1:1]", _connections(top, other_module, _other_parts)
    )
    block = [f"if (N > 1) begin : {top.fresh('ring')}", *indented(others), "end"]
    top.body += ["generate", *indented(block), "endgenerate"]
    for name in first_module.inputs() & other_module.inputs():
        top.whole(name)
    top.paragraph()
    drive_wired_signals(design.spec, lanes)
    return top


def _connections(top: Top, module: Module, part: Callable[[int | None], str]) -> dict[str, str]:
    """`part` selects the processes' bits of a per-process signal, given the width of its bus."""
    return {
        port: top.names[name] + (part(top.signals[name].width) if top.signals[name].per_process else "")
        for name, port in module.names.items()
    }


def _first_part(width: int | None) -> str:
    return bus_range(width) or "[0]"


def _other_parts(width: int | None) -> str:
    return "[N-1:1]" if width is None else f"[{width}*N-1:{width}]"
