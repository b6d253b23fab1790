"""The top module's ports and signals, to which an architecture adds its processes."""

from __future__ import annotations

from collections.abc import Iterable

from ..model.design import Design
from ..model.grounding import index_width
from ..model.spec import Direction, Signal
from ..wiring.signals import FIXED_SIZE, all_signals, total_width
from .module import Module, bus_range, wire
from .names import Names
from .template import Port


class Top(Module):
    """Where the size is not fixed, it is `parameter N`. `added` are the architecture's own signals."""

    def __init__(self, design: Design, n: int, added: Iterable[Signal] = ()) -> None:
        self.signals = all_signals(design.spec, added)
        self.default_size, self._fixed = n, design.spec.kind in FIXED_SIZE
        self.n = str(n) if self._fixed else "N"
        self.lanes = bus_range(n) if self._fixed else "[N-1:0]"
        self.index = bus_range(index_width(n)) if self._fixed else "[(N > 1 ? $clog2(N) : 1)-1:0]"
        self.submodules: list[Module] = []
        self._module_names, self._stem = Names(), design.spec.name
        parameters = {} if self._fixed else {"N": f"parameter N = {n}"}
        super().__init__(self._module_names.fresh(self._stem), self.signals, parameters)

        for signal in self.signals.values():
            name = self.names[signal.name]
            if signal.direction is Direction.LOCAL:
                self.declarations.append(wire(self._range(signal), name))
            else:
                self.ports.append((signal.direction.value, self._range(signal), name))
            if signal.direction is not Direction.OUTPUT:
                self.unused[name] = None

    def _range(self, signal: Signal) -> str:
        if signal.holds_index:
            return self.index
        if not signal.per_process:
            return bus_range(signal.width)
        if self._fixed:
            return bus_range(total_width(signal, self.default_size))
        return self.lanes if signal.width is None else f"[{signal.width}*N-1:0]"

    def ground_ports(self) -> list[Port]:
        """Each signal as a port of a circuit over ground bits, at the default size."""
        bits = {name: signal.bits(self.default_size) for name, signal in self.signals.items()}
        return [Port(name, each, vector=each != [name]) for name, each in bits.items()]

    def submodule_name(self, template: str) -> str:
        prefix = f"{self._stem}_"
        return self._module_names.fresh(prefix + template.removeprefix(prefix))

    def whole(self, signal: str) -> str:
        """The signal's identifier, for a place that reads all its bits."""
        self.unused.pop(self.names[signal], None)
        return self.names[signal]

    def renamed_ports(self) -> dict[str, str]:
        ports = (name for name, signal in self.signals.items() if signal.direction is not Direction.LOCAL)
        return {name: self.names[name] for name in ports if self.names[name].strip("\\ ") != name}
