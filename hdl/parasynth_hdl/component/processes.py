"""Processes in Amaranth. The copies of a template share one set of wide signals, so size hardly grows with n."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from amaranth import Cat, Module, Value

from ..interconnects.interface import Processes, Span
from ..model.spec import Signal
from ..wiring.signals import template_places
from .gates import add_circuit, named
from .value_lanes import ValueLanes


def add_processes(
    m: Module, groups: Sequence[Processes], n: int, signals: Mapping[str, Signal], lanes: ValueLanes
) -> None:
    places = template_places(signals.values())
    driven: defaultdict[str, list[Value]] = defaultdict(list)  # each template bit's parts, lowest lanes first

    def add(group: Processes, numbers: range) -> None:
        prefix = f"{group.span.name.lower()}_"

        def read(port: str) -> Value:
            signal, bit = places[group.nets.get(port, port)]
            value = lanes.read(signal.name, bit)
            vector = value if signal.per_process else lanes.spread(value)
            return named(m, vector[numbers.start : numbers.stop], prefix + signal.name)

        step = read(group.step) if group.step else None
        for port, value in add_circuit(m, prefix, group.circuit, group.reset, read, len(numbers), step).items():
            driven[group.nets.get(port, port)].append(value)

    for group in sorted(groups, key=lambda group: group.span is Span.LAST):
        if numbers := range(1) if group.span is Span.APART else group.span.numbers(n):
            add(group, numbers)
    for signal in signals.values():
        if signal.template_bits()[0] in driven:
            lanes.drive(signal.name, [Cat(driven[bit]) for bit in signal.template_bits()])
