"""A circuit has one step for each cycle only if one edge of one port clocks all its registers."""

from __future__ import annotations

from parasynth_hdl.errors import InputError

from ..circuit.cone import Fanin
from .model import Rtl


def _clocking_port(rtl: Rtl) -> str | None:
    """The port that clocks the registers, or None if there are none. Raises InputError unless it is the only clock."""
    ports = rtl.input_names()
    seen: dict[tuple[str, bool], str] = {}
    for latch, edge in zip(rtl.circuit.latches, rtl.edges, strict=True):
        port = ports.get(edge.clock & ~1)
        if port is None:
            cause = f"`{latch.name}` has a gated or derived clock, and only one clock can be checked; use an enable"
            raise InputError(cause)
        seen.setdefault((port, edge.rising ^ bool(edge.clock & 1)), latch.name)
        if len(seen) > 1:
            ((first, _), one), (_, other) = seen.items()
            if first == port:
                cause = f"`{one}` and `{other}` use opposite edges of `{port}`, and only one edge can be checked"
            else:
                cause = (
                    f"there are two clocks, and only one can be checked: `{first}` for `{one}`, `{port}` for `{other}`"
                )
            raise InputError(cause)
    return next((port for port, _ in seen), None)


def find_clock(rtl: Rtl, named: str | None) -> str | None:
    """The port that clocks every register, and that nothing else reads. With no register, it is the one `named`."""
    found = _clocking_port(rtl)
    clock = named or found
    if clock is None:
        return None
    literal = rtl.input_bit(clock, "--clock")
    if found not in (None, clock):
        raise InputError(f"the registers of `{rtl.name}` are clocked by `{found}`, not by `{clock}`")
    readers = [(latch.name, latch.next) for latch in rtl.circuit.latches]
    readers += ((name, each) for name, wire in (*rtl.outputs.items(), *rtl.wires.items()) for each in wire.literals)
    fanin = Fanin(rtl.circuit)
    if literal in fanin.sources(each for _, each in readers):
        name = next(name for name, each in readers if literal in fanin.sources([each]))
        raise InputError(f"`{name}` reads the clock `{clock}` as data, which cannot be checked cycle by cycle")
    return clock
