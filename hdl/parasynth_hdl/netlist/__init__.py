"""From a design and a size to one flat circuit."""

from __future__ import annotations

from ..interconnects.interface import Processes, Span
from ..interconnects.table import interconnect_of
from ..model.aig import HIGH, Aig
from ..model.design import Design
from ..model.grounding import bit_name
from ..wiring.definitions import drive_wired_signals
from ..wiring.signals import all_signals, chosen_size, template_places
from .assembly import Assembly
from .gate_lanes import GateLanes


def elaborate(design: Design, n: int | None = None) -> Aig:
    """Ports go by their ground names, in order. Latches reset to 0, and every local bit is a probe."""
    interconnect = interconnect_of(design)
    nets = interconnect.nets()
    assembly = Assembly(all_signals(design.spec, (*interconnect.probes(), *nets)), chosen_size(design, n))
    for group in sorted(interconnect.processes(), key=lambda group: group.span is Span.LAST):
        _add_processes(assembly, group)
    lanes = GateLanes(assembly)
    interconnect.connect(lanes)
    drive_wired_signals(design.spec, lanes, design.templates)
    return assembly.finish(hidden={net.name for net in nets})


def _add_processes(assembly: Assembly, group: Processes) -> None:
    circuit, places = group.circuit, template_places(assembly.signals.values())
    latches = group.latch_names or [f"state[{number}]" for number in range(len(circuit.latches))]

    def ground(port: str, number: int | None) -> str:
        port = group.nets.get(port, port)
        if number is None:
            return port
        signal, bit = places[port]
        return bit_name(signal.name, number if signal.per_process else None, bit)

    for number in [None] if group.span is Span.APART else group.span.numbers(assembly.n):
        names = [f"{bit_name(group.stem, number)}.{latch}" for latch in latches]
        inputs = {port: assembly.bit(ground(port, number)) for port in circuit.inputs}
        step = assembly.bit(ground(group.step, number)) if group.step else HIGH
        for port, literal in assembly.instantiate(circuit, names, group.reset, inputs, step).items():
            assembly.drive(ground(port, number), literal)
