"""A circuit has one step for each cycle only if one edge of one port clocks all its registers."""

from __future__ import annotations

from parasynth_hdl.errors import InputError

from ..circuit.cone import Fanin
from .model import Rtl


def clock_port(rtl: Rtl) -> str | None:
    """The port that clocks the registers, or None if there are none. Raises InputError unless it is the only clock."""
    ports = {
        literal: name for wire in rtl.inputs.values() for name, literal in zip(wire.names, wire.literals, strict=True)
    }
    edges: dict[tuple[str, bool], str] = {}
    for latch, clocking in zip(rtl.circuit.latches, rtl.clockings, strict=True):
        port = ports.get(clocking.clock & ~1)
        if port is None:
            cause = f"`{latch.name}` has a gated or derived clock, and only one clock can be checked; use an enable"
            raise InputError(cause, clocking.position)
        edges.setdefault((port, clocking.rising ^ bool(clocking.clock & 1)), latch.name)
        if len(edges) > 1:
            ((first, _), one), (_, other) = edges.items()
            if first == port:
                cause = f"`{one}` and `{other}` use opposite edges of `{port}`, and only one edge can be checked"
            else:
                cause = (
                    f"there are two clocks, and only one can be checked: `{first}` for `{one}`, `{port}` for `{other}`"
                )
            raise InputError(cause, clocking.position)
    return next((port for port, _ in edges), None)


def require_clock(rtl: Rtl, clock: str) -> None:
    """The port `clock` clocks every register, and nothing else reads it."""
    found = clock_port(rtl)
    if found not in (None, clock):
        raise InputError(f"the registers of `{rtl.name}` are clocked by `{found}`, not by `{clock}`")
    literal = next(w.literals[w.names.index(clock)] for w in rtl.inputs.values() if clock in w.names)
    readers = {latch.name: [latch.next] for latch in rtl.circuit.latches}
    readers |= {name: list(wire.literals) for name, wire in (*rtl.outputs.items(), *rtl.wires.items())}
    fanin = Fanin(rtl.circuit)
    if literal in fanin.sources(each for literals in readers.values() for each in literals):
        name = next(name for name, literals in readers.items() if literal in fanin.sources(literals))
        raise InputError(f"`{name}` reads the clock `{clock}` as data, which cannot be checked cycle by cycle")
