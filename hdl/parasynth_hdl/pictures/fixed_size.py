"""The picture of a machine or a network: who reads what, and the diagram of each process."""

from __future__ import annotations

from collections import defaultdict

from ..model.design import Design
from ..model.formula import names_in
from ..model.spec import Direction
from .dot import cluster, edge, name_list, node
from .states import state_diagram


def fixed_size_picture(design: Design, n: int) -> list[str]:
    lines = []
    for template in design.templates:
        lines += state_diagram(template.name, template.controller.circuit, {"": template.controller.resets[0]})
    return [*lines, *_architecture(design, n)]


def _architecture(design: Design, n: int) -> list[str]:
    spec = design.spec
    signal_of = {bit: signal.name for signal in spec.signals for bit in signal.bits(n)}
    wired = {signal.name: signal.wiring for signal in spec.signals if signal.wiring}
    sources = {signal.name: "inputs" for signal in spec.with_direction(Direction.INPUT)} | dict.fromkeys(
        wired, "wiring"
    )
    reads = {
        "outputs": [signal.name for signal in spec.with_direction(Direction.OUTPUT)],
        "wiring": [name for wiring in wired.values() for name in names_in(*wiring.bits) if name not in wired],
    }
    lines = []
    for template in design.templates:
        process, circuit = f"process {template.name}", template.controller.circuit
        lines.append(node(process, template.name))
        sources |= {signal_of[bit]: process for bit in circuit.outputs}
        reads[process] = [signal_of[bit] for bit in circuit.inputs]
    wires: defaultdict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for reader, names in reads.items():
        for name in names:
            wires[sources[name], reader][name] = None
    ends = {end for pair in wires for end in pair}
    lines += (node(end, end, shape="plaintext", style="") for end in ("inputs", "wiring", "outputs") if end in ends)
    lines += (edge(*pair, name_list(names)) for pair, names in wires.items())
    return cluster("architecture", str(spec.kind), lines)
