"""The top module's ports and signals, to which an architecture adds its processes."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..errors import InputError
from ..model.design import Design
from ..model.grounding import index_width
from ..model.spec import Direction, Signal
from ..wiring.signals import FIXED_SIZE, all_signals, total_width
from .house_rules import HouseRules
from .module import Module, bus_range, indented, wire
from .names import Names
from .template import Port


class Top(Module):
    """Where the size is not fixed, it is `parameter N`. `added` are the architecture's own signals."""

    def __init__(self, design: Design, n: int, rules: HouseRules, added: Iterable[Signal] = ()) -> None:
        self.signals = all_signals(design.spec, added)
        self.default_size, self._fixed = n, design.spec.kind in FIXED_SIZE
        self.n = str(n) if self._fixed else "N"
        self.lanes = bus_range(n) if self._fixed else "[N-1:0]"
        self.index = bus_range(index_width(n)) if self._fixed else "[(N > 1 ? $clog2(N) : 1)-1:0]"
        self.submodules: list[Module] = []
        self._module_names, self._stem = Names(), rules.module or design.spec.name
        parameters = {} if self._fixed else {"N": f"parameter N = {n}"}
        scope = Names("N", *rules.controls)
        defaults = {s.width_parameter: s.width for s in self.signals.values() if s.width_parameter}
        self.widths = {name: (scope.fresh(name), width) for name, width in defaults.items()}  # identifier, default
        parameters |= {name: f"parameter {name} = {width}" for name, width in self.widths.values()}
        # Verilator refuses a module with a port of its own name.
        taken = {*(port.name for port in design.spec.ports), *rules.controls, *parameters}
        if rules.module in taken - parameters.keys():
            raise InputError(f"the module cannot be named `{rules.module}`, like one of its ports")
        own_name = self._stem
        while own_name in taken:
            own_name += "_top"
        super().__init__(self._module_names.fresh(own_name), self.signals, rules, parameters)
        for name in parameters:
            self.stop_if(f"{name} < 1", f"parameter_{name}_must_be_at_least_1")

        for signal in self.signals.values():
            name = self.names[signal.name]
            if signal.direction is Direction.LOCAL:
                self.declarations.append(wire(self._range(signal), name))
            else:
                self.ports.append((signal.direction.value, self._range(signal), name))
            if signal.direction is not Direction.OUTPUT:
                self.unused[name] = None

    def stop_if(self, condition: str, message: str) -> None:
        """Verilog-2005 has no error at elaboration, but every tool names a module that it cannot find."""
        # Verilator looks for a module with `__` in its name even in a branch that is not taken.
        stop = f"{re.sub('_+', '_', message)} {self.fresh('stop')} ();"
        block = [f"if ({condition}) begin : {self.fresh('wrong_size')}", *indented([stop]), "end"]
        self.body += ["", "generate", *indented(block), "endgenerate"]

    def width(self, signal: Signal) -> str:
        return self.widths[signal.width_parameter][0] if signal.width_parameter else str(signal.width)

    def _range(self, signal: Signal) -> str:
        if signal.width_parameter:
            return f"[{self.width(signal)}{f'*{self.n}' * signal.per_process}-1:0]"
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
