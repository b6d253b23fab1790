"""A design as an Amaranth component, clocked by the `sync` domain."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring

from ..interconnects.table import interconnect_of
from ..model.design import Design
from ..model.spec import Direction
from ..netlist import elaborate
from ..wiring.definitions import drive_wired_signals
from ..wiring.signals import FIXED_SIZE, all_signals, total_width
from .gates import add_circuit
from .processes import add_processes
from .value_lanes import ValueLanes

# The attributes of a component, and the ports of its clock domain.
_TAKEN = frozenset({"signature", "metadata", "elaborate", "clk", "rst"})


class DesignComponent(wiring.Component):
    """It has one member for each port of the spec."""

    def __init__(self, design: Design, n: int) -> None:
        self._design, self._n = design, n
        self._members = member_names(port.name for port in design.spec.ports)
        flows = {Direction.INPUT: wiring.In, Direction.OUTPUT: wiring.Out}
        super().__init__({self._members[p.name]: flows[p.direction](total_width(p, n)) for p in design.spec.ports})

    def elaborate(self, platform: object) -> Module:
        m, design, n = Module(), self._design, self._n
        ports = {name: getattr(self, member) for name, member in self._members.items()}
        if design.spec.kind in FIXED_SIZE:
            _add_netlist(m, design, n, ports)
        else:
            _add_lanes(m, design, n, ports)
        return m


def _add_netlist(m: Module, design: Design, n: int, ports: Mapping[str, Value]) -> None:
    """Where no template has copies, wide signals would save nothing."""
    circuit = elaborate(design, n)
    bits = {bit: ports[port.name][k] for port in design.spec.ports for k, bit in enumerate(port.bits(n))}
    outputs = add_circuit(m, "", circuit, [False] * len(circuit.latches), bits.__getitem__)
    for port in design.spec.with_direction(Direction.OUTPUT):
        m.d.comb += ports[port.name].eq(Cat(outputs[bit] for bit in port.bits(n)))


def _add_lanes(m: Module, design: Design, n: int, ports: Mapping[str, Value]) -> None:
    interconnect = interconnect_of(design)
    signals = all_signals(design.spec, (*interconnect.probes(), *interconnect.nets()))
    inner = {name: Signal(total_width(each, n), name=name) for name, each in signals.items() if name not in ports}
    lanes = ValueLanes(m, n, signals, {**ports, **inner})
    add_processes(m, interconnect.processes(), n, signals, lanes)
    interconnect.connect(lanes)
    drive_wired_signals(design.spec, lanes, design.templates)


def member_names(ports: Iterable[str]) -> dict[str, str]:
    """Each port keeps its name if Amaranth allows it. Otherwise `clk` becomes `clk_1`, and `_x` becomes `port_x`."""
    stems = {port: re.sub(r"\W+", "_", port.replace("]", ""), flags=re.ASCII) for port in ports}
    stems = {port: stem if stem[:1].isalpha() else f"port{stem}" for port, stem in stems.items()}
    members = {port: port for port, stem in stems.items() if port == stem and port not in _TAKEN}
    taken = {*_TAKEN, *members}
    for port, stem in stems.items():
        if port not in members:
            candidates = (f"{stem}_{suffix}" if suffix else stem for suffix in range(len(taken) + 1))
            members[port] = next(name for name in candidates if name not in taken)
            taken.add(members[port])
    return members
