"""What keeps a circuit with one step for each cycle from meaning what a simulator does, and which bits it reaches."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import TypeVar

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig

from ...rtl_model import Tick
from .gates import Gates

Mark = TypeVar("Mark")
_Edge = tuple[str, bool]  # a port, and whether it rises


def spread(circuit: Aig, marks: Mapping[int, Mark], *, through_latches: bool = True) -> dict[int, Mark]:
    """For each plain literal that depends on a marked one, one such mark."""
    found = dict(marks)
    if not found:
        return found
    readers = defaultdict(list)
    for (a, b), gate in circuit.gates.items():
        readers[a & ~1].append(gate)
        readers[b & ~1].append(gate)
    for latch in circuit.latches if through_latches else ():
        readers[latch.next & ~1].append(latch.literal)
    pending = list(found)
    for literal in pending:
        for reader in readers.get(literal, ()):
            if reader not in found:
                found[reader] = found[literal]
                pending.append(reader)
    return found


class Clocking:
    """One edge of one port is the clock: the one that is named, or else the one that most things use."""

    def __init__(self, gates: Gates, ports: Mapping[int, str], ticks: Iterable[Tick], named: str | None) -> None:
        self._gates, self._ports = gates, ports
        users = [(each.tick, _user(each.name)) for each in gates.registers.values() if each.tick]
        users += [(each, "an assertion") for each in ticks]
        edges = [(edge, user) for tick, user in users if (edge := self._edge(tick))]
        wanted = Counter(edge for edge, _ in edges if named in (None, edge[0]))
        if edges and not wanted:
            raise InputError(f"--clock {named}: the registers are clocked by `{edges[0][0][0]}`, not by `{named}`")
        self.edge = wanted.most_common(1)[0][0] if wanted else None
        self.port = named or (self.edge and self.edge[0])
        self._user = next((user for edge, user in edges if edge == self.edge), "")

    def _edge(self, tick: Tick) -> _Edge | None:
        literal = self._gates.value(tick.clock)
        port = self._ports.get(literal & ~1)
        return None if port is None else (port, tick.rising ^ bool(literal & 1))

    def fault(self, tick: Tick, user: str) -> InputError | None:
        edge = self._edge(tick)
        if edge is None:
            cause = f"{user} has a gated or derived clock, and only one clock can be checked; use an enable"
            return InputError(cause, tick.position)
        assert self.edge is not None
        if edge == self.edge:
            return None
        if edge[0] == self.edge[0]:
            cause = f"{self._user} and {user} use opposite edges of `{edge[0]}`, and only one edge can be checked"
        else:
            cause = "there are two clocks, and only one can be checked: "
            cause += f"`{self.edge[0]}` for {self._user}, `{edge[0]}` for {user}"
        return InputError(cause, tick.position)


def _user(name: str) -> str:
    return f"`{name}`" if name else "a sampled value"


class Faults:
    """Call it when the gates are finished."""

    def __init__(self, gates: Gates, clocking: Clocking, clock: int | None) -> None:
        self._gates, self._clocking = gates, clocking
        circuit, marks = gates.circuit, dict(gates.faults)
        self._clock_readers = spread(circuit, {} if clock is None else {clock: None}, through_latches=False)
        self._writers = self._blocking_writers()
        for latch in (each for each in circuit.latches if each.literal in gates.registers):
            register = gates.registers[latch.literal]
            user, tick = _user(register.name), register.tick
            if fault := self._own(latch.next, user, [tick] if tick else [], register.process):
                marks[latch.literal] = fault
        self._reached = spread(circuit, marks)

    def of(self, literal: int, user: str, ticks: Iterable[Tick] = (), process: int | None = None) -> InputError | None:
        """`process` reads the literal while the clock's edge is handled, and not sampled."""
        return self._reached.get(literal & ~1) or self._own(literal, user, list(ticks), process)

    def _own(self, literal: int, user: str, ticks: list[Tick], process: int | None) -> InputError | None:
        if fault := next(filter(None, (self._clocking.fault(each, user) for each in ticks)), None):
            return fault
        position = ticks[0].position if ticks else None
        if literal & ~1 in self._clock_readers:
            cause = f"{user} reads the clock `{self._clocking.port}` as data, which cannot be checked cycle by cycle"
            return InputError(cause, position)
        if process is not None and literal & ~1 in self._writers:
            name = next((name for writer, name in self._writers[literal & ~1] if writer != process), None)
            if name is not None:
                cause = f"{user} races with the process that assigns `{name}` with '=' at the same edge; use '<=' there"
                return InputError(cause, position)
        return None

    def _blocking_writers(self) -> dict[int, tuple[tuple[int | None, str], ...]]:
        """For each literal, up to two processes whose `=` it shows at once, each with such a register."""
        registers = self._gates.registers
        found: dict[int, tuple[tuple[int | None, str], ...]]
        found = {literal: ((each.process, each.name),) for literal, each in registers.items() if each.blocking}
        for (a, b), gate in self._gates.circuit.gates.items() if found else ():
            if both := found.get(a & ~1, ()) + found.get(b & ~1, ()):
                found[gate] = tuple(dict(both).items())[:2]
        return found
