"""A machine or a network: one copy of each template, joined by the names of their bits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from ...model.design import Design
from ...model.formula import names_in
from ...model.spec import Direction, Kind
from ...wiring.lanes import Lanes, V
from ...wiring.signals import FIXED_SIZE
from ..faults import port_faults
from ..interface import Interconnect, Processes, Span
from ..sketch import Arrow, Box, Look, Sketch, name_list


class FixedSize(Interconnect):
    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self._is_network = design.spec.kind is Kind.NETWORK
        self.subject = "a network of processes" if self._is_network else "a machine"

    @staticmethod
    def joins(design: Design) -> bool:
        return design.spec.kind in FIXED_SIZE

    def faults(self) -> Iterator[str]:
        spec, templates = self.spec, self.design.templates
        bits = {signal.name: signal.bits(spec.size or 1) for signal in spec.signals}
        synthesized = [signal.name for signal in spec.synthesized]
        owners = [process.drives for process in spec.processes] if self._is_network else [tuple(synthesized)]
        if len(templates) != len(owners):
            yield f"it has {len(templates)} templates instead of {len(owners)}"
        if sorted(name for names in owners for name in names) != sorted(synthesized):
            yield "its processes do not drive each synthesized signal once"
        if any(name not in bits for process in spec.processes for name in process.reads):
            yield "a process reads no signal"
        if not self._is_network:
            held = templates[0].controller.circuit.outputs
            owners[0] += tuple(signal.name for signal in spec.registers if bits[signal.name][0] in held)
        for number, (template, names) in enumerate(zip(templates, owners, strict=True)):
            readable = spec.processes[number].reads if self._is_network else bits
            yield from port_faults(
                template, *({bit for name in part for bit in bits[name]} for part in (readable, names))
            )

    def processes(self) -> tuple[Processes, ...]:
        return tuple(
            Processes(each.name, each.controller.circuit, each.controller.resets[0], Span.APART, stem=each.name)
            for each in self.design.templates
        )

    def connect(self, lanes: Lanes[V]) -> None:
        """It adds no signal."""

    def sketch(self, n: int) -> Sketch:
        """Who reads what."""
        spec, sketch = self.spec, Sketch(str(self.spec.kind))
        signal_of = {bit: signal.name for signal in spec.signals for bit in signal.bits(n)}
        wired = {signal.name: signal.definition for signal in spec.signals if signal.definition}
        sources = {signal.name: "inputs" for signal in spec.with_direction(Direction.INPUT)}
        sources |= dict.fromkeys(wired, "wiring")
        reads = {
            "outputs": [signal.name for signal in spec.with_direction(Direction.OUTPUT)],
            "wiring": [name for bits in wired.values() for name in names_in(*bits) if name not in wired],
        }
        for template in self.design.templates:
            process, circuit = f"process {template.name}", template.controller.circuit
            sketch.boxes.append(Box(process, template.name))
            sources |= {signal_of[bit]: process for bit in circuit.outputs}
            reads[process] = [signal_of[bit] for bit in circuit.inputs]
        wires: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        for reader, names in reads.items():
            for name in names:
                wires[sources[name], reader][name] = None
        ends = {end for pair in wires for end in pair}
        sketch.boxes += (Box(end, end, Look.TEXT) for end in ("inputs", "wiring", "outputs") if end in ends)
        sketch.arrows += (Arrow(*pair, name_list(names)) for pair, names in wires.items())
        return sketch
