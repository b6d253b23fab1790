"""Connects a checker that nothing instantiates to a design, port by port."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, atom, iff

from ...rtl_model import Decided, Free, Model, Module, Open, Role, Signal, Statement
from .connections import Connection, absent, connection_of, misfit, names_used, require_known
from .from_model import wire_of
from .model import Ports, Wire
from .resets import is_named_as_reset

_CLOCK = re.compile(r"(?i)(i_)?[ahp]?(clk|clock)(_i|_in)?")


class NamedBits:
    """A module's signals for `connections`, with a literal for each bit and no logic."""

    def __init__(self, module: Module) -> None:
        self._bits: list[Formula] = [FALSE]
        inner = {name: each for name, each in module.signals.items() if name not in module.inputs | module.outputs}
        inputs, outputs, wires = (
            {name: self._wire(s) for name, s in each.items()} for each in (module.inputs, module.outputs, inner)
        )
        self.ports = Ports(module.name, inputs, outputs, wires, list(wires), module.parameters, renamed=module.renamed)

    def _wire(self, signal: Signal) -> Wire:
        first = len(self._bits)
        self._bits += signal.bits
        return wire_of(signal, range(2 * first, 2 * len(self._bits), 2))

    def bits(self, connection: Connection) -> list[Formula]:
        return [~self._bits[each >> 1] if each & 1 else self._bits[each >> 1] for each in connection.literals]


@dataclass
class Joined:
    texts: dict[str, str] = field(default_factory=dict)  # by the checker's port
    clock: Signal | None = None  # the checker's, where the design has no such port
    reset: Signal | None = None

    @property
    def names_used(self) -> list[str]:
        return names_used(self.texts.values())


def size_by_ports(checker: Module, design: Ports, ports: Mapping[str, str]) -> int | None:
    """How many clients the design has, to judge by the checker's vectors."""
    for name in checker.per_process:
        lane = len((checker.inputs | checker.outputs)[name].bits) // (checker.size or 1)
        found = connection_of(design, name, ports, 1 << 16)
        if found and max(found.literals) > 1 and len(found.literals) % lane == 0:
            return len(found.literals) // lane
    return None


def join(model: Model, checker: Module, design: NamedBits, ports: Mapping[str, str]) -> Joined:
    joined, missing, own = Joined(), [], checker.inputs | checker.outputs
    require_known(list(own), design.ports, ports)
    clocks = {tick.clock for each in model.statements for tick in each.ticks}
    for name, signal in own.items():
        found, is_bit = connection_of(design.ports, name, ports, len(signal.bits)), len(signal.bits) == 1
        if found is None and is_bit and joined.clock is None and (signal.bits[0] in clocks or _CLOCK.fullmatch(name)):
            joined.clock = signal
        elif found is None and is_bit and joined.reset is None and is_named_as_reset(name):
            joined.reset = signal
        elif found is None:
            missing.append(name)
        elif len(found.literals) != len(signal.bits):
            raise InputError(misfit(name, len(signal.bits), found, design.ports))
        elif name in checker.outputs and found.text in design.ports.inputs:
            raise InputError(f"the spec's `{name}` is for the module to drive, but `{found.text}` is an input")
        else:
            joined.texts[name] = found.text
            places = wire_of(signal, range(len(signal.bits))).literals
            _connect(model, name, signal, dict(zip((signal.bits[k] for k in places), design.bits(found), strict=True)))
    if missing:
        raise InputError(absent(missing, design.ports, joined.texts.values()))
    return joined


def _connect(model: Model, name: str, signal: Signal, sources: Mapping[Formula, Formula]) -> None:
    """What the checker says of an output by driving it, the design must do too."""
    same = []
    for place, (bit, source) in enumerate(sources.items()):
        own = model.definitions[bit]
        if isinstance(own, Free) or (isinstance(own, Open) and own.origin.is_undriven):
            model.definitions[bit] = source
        else:
            same.append(equal := atom(f" wiring of {name}", None, place))
            model.definitions[equal] = Decided(iff(bit, source))
    if all_of(same) is not TRUE:
        text = (-1, len(model.statements))
        wiring = Statement(
            Role.ASSERT, f"wiring of {name}", signal.position, text, attempt=all_of(same), in_checker=True
        )
        model.statements.append(wiring)
