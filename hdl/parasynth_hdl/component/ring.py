"""A ring in Amaranth. Processes 1 to n - 1 share one set of wide signals, so its size hardly grows with n."""

from __future__ import annotations

from collections.abc import Mapping

from amaranth import Cat, Module, Signal, Value

from ..model.design import Design
from ..wiring.definitions import drive_wired_signals
from ..wiring.ring import (
    STEP,
    RingProcess,
    drive_token_path,
    driven_signals,
    is_scheduled,
    ring_processes,
    token_signals,
)
from ..wiring.signals import all_signals, template_places, total_width
from .gates import add_circuit, named
from .value_lanes import ValueLanes


def add_ring(m: Module, design: Design, n: int, ports: Mapping[str, Value]) -> None:
    signals = all_signals(design.spec, token_signals(design))
    inner = {name: Signal(total_width(s, n), name=name) for name, s in signals.items() if name not in ports}
    lanes = ValueLanes(m, n, signals, {**ports, **inner})
    places = template_places(signals.values())

    def add_processes(prefix: str, process: RingProcess, start: int, stop: int) -> dict[str, Value]:
        def read(port: str) -> Value:
            signal, bit = places[port]
            value = lanes.read(signal.name, bit)
            return named(m, (value if signal.per_process else lanes.spread(value))[start:stop], prefix + signal.name)

        step = read(STEP) if is_scheduled(design) else None
        return add_circuit(m, prefix, process.circuit, process.reset, read, stop - start, step)

    first, other = ring_processes(design)
    groups = [add_processes("first_", first, 0, 1)]
    if n > 1:
        groups.append(add_processes("other_", other, 1, n))
    for signal in driven_signals(design):
        lanes.drive(signal.name, [Cat(group[bit] for group in groups) for bit in signal.template_bits()])
    drive_token_path(design, lanes)
    drive_wired_signals(design.spec, lanes)
