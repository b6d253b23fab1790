"""The top module of a model as a circuit with two states."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from parasynth_hdl.model.aig import HIGH, LOW
from parasynth_hdl.model.formula import Formula

from ...rtl_model import Model, Module, Signal, Tick
from .gates import Gates
from .model import Rtl, Wire
from .soundness import Clocking, Faults


def wire_of(signal: Signal, literals: Sequence[int]) -> Wire:
    """An unpacked array gets the order of a packed one, with its leftmost element last."""
    names, indices = signal.names, signal.indices
    if signal.is_unpacked:
        size = len(literals) // len(indices)
        order = [k for start in reversed(range(0, len(literals), size)) for k in range(start, start + size)]
        names, literals, indices = [names[k] for k in order], [literals[k] for k in order], indices[::-1]
    return Wire(names, literals, indices)


class TwoStateModule:
    """It has the logic of the outputs, of the `wanted` inner signals, and of `more`."""

    def __init__(self, model: Model, module: Module, wanted: Iterable[str], more: Iterable[Formula] = ()) -> None:
        self.gates = gates = Gates(model, with_x=False)
        inner = {name: module.signals[name] for name in wanted if name in module.signals}
        inputs, outputs, wires = (
            {name: wire_of(signal, gates.values(signal.bits)) for name, signal in each.items()}
            for each in (module.inputs, module.outputs, inner)
        )
        gates.values(more)
        gates.finish()
        resets = {gates.value(each) for register in gates.registers.values() for each in register.asynchronous}
        names = [name for name in module.signals if name not in inputs and name not in outputs]
        asynchronous = sorted(resets - {LOW, HIGH})
        origins = {name: gates.origins[each] for name, each in gates.circuit.inputs.items() if each in gates.origins}
        ports = module.name, inputs, outputs, wires, names, module.parameters
        self.rtl = Rtl(*ports, gates.circuit, asynchronous, origins=origins, renamed=module.renamed)

    def clocking(self, named: str | None, ticks: Sequence[Tick] = ()) -> Clocking:
        if named is not None:
            self.rtl.input_bit(named, "--clock")
        return Clocking(self.gates, self.rtl.input_names(), ticks, named)

    def checked_clock(self, named: str | None) -> str | None:
        """Raises InputError unless every output and wanted signal can be modelled."""
        rtl, clocking = self.rtl, self.clocking(named)
        faults = Faults(self.gates, clocking, rtl.input_bit(clocking.port, "--clock") if clocking.port else None)
        for name, wire in (*rtl.outputs.items(), *rtl.wires.items()):
            for fault in filter(None, (faults.of(each, f"`{name}`") for each in wire.literals)):
                raise fault
        return clocking.port
