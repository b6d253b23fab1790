"""The netlist of a token ring."""

from __future__ import annotations

from ..model.aig import HIGH, Aig
from ..model.design import Design
from ..model.grounding import bit_name
from ..wiring.definitions import drive_wired_signals
from ..wiring.ring import STEP, RingProcess, drive_token_path, is_scheduled, ring_processes, token_signals
from ..wiring.signals import all_signals, template_places
from .assembly import Assembly
from .gate_lanes import GateLanes


def ring_netlist(design: Design, n: int) -> Aig:
    assembly = Assembly(all_signals(design.spec, token_signals(design)), n)
    places = template_places(assembly.signals.values())

    def add_process(number: int, process: RingProcess) -> None:
        def ground(port: str) -> str:
            signal, bit = places[port]
            return bit_name(signal.name, number if signal.per_process else None, bit)

        step = assembly.bit(ground(STEP)) if is_scheduled(design) else HIGH
        outputs = assembly.instantiate(
            f"process[{number}]", process.circuit, process.reset, lambda port: assembly.bit(ground(port)), step
        )
        for port, literal in outputs.items():
            assembly.drive(ground(port), literal)

    first, other = ring_processes(design)
    for number in range(n):
        add_process(number, other if number else first)
    lanes = GateLanes(assembly)
    drive_token_path(design, lanes)
    drive_wired_signals(design.spec, lanes)
    return assembly.finish()
