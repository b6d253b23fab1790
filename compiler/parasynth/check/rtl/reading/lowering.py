"""From cells to a circuit, of only what the outputs depend on.

An `x`, an undriven wire and a select out of range take any value in any cycle. Cells first become a draft, in which
a net that is not yet known is an input. So a loop through whole cells is no fault, unless it is one through their bits.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from parasynth_hdl.circuits import gate_operands
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch

from ...circuit.cone import fresh_input
from ..model import UNDEFINED, Edge, Rtl, Wire
from .cells import OPERATIONS, Bits, Operands
from .netlist import FLIP_FLOPS, Cell, Module, Net, Vector

_LOOP_NAMES = 4


def lower(module: Module) -> Rtl:
    """Raises InputError for what is no synchronous circuit."""
    live = _Live(_Draft(module))
    inputs, outputs = (
        {name: live.wire(name, port) for name, port in module.ports.items() if port.direction == direction}
        for direction in ("input", "output")
    )
    edges, asynchronous = live.connect_registers()
    return Rtl(module.name, inputs, outputs, {}, (), {}, live.circuit, asynchronous, edges)


class _Draft:
    def __init__(self, module: Module) -> None:
        self.module, self.aig = module, Aig()
        self.values: dict[Net, int] = {"0": LOW, "1": HIGH}
        self.awaited: dict[int, Net] = {}  # the inputs that stand for nets
        self.registers: dict[int, tuple[Cell, int]] = {}  # those that stand for a bit of a flip-flop
        self.drivers: dict[Net, Cell] = {}
        ports = [net for port in module.ports.values() if port.direction == "input" for net in port.bits]
        self.ports = {self._define(net, fresh_input(self.aig)) for net in ports}
        for cell in module.cells.values():
            for net in _nets(cell, "output"):
                if net in self.drivers or net in self.values:
                    raise self._conflict(net)
                self.drivers[net] = cell
        for cell in self._in_order():
            if cell.type in FLIP_FLOPS:
                stored = {fresh_input(self.aig): (cell, k) for k in range(len(cell.stored))}
                self.registers |= stored
                self.values.update(zip(cell.connections["Q"], self.overridden(cell, list(stored)), strict=True))
            elif cell.type in OPERATIONS:
                self._compute(cell)

    def bits(self, nets: Iterable[Net]) -> Bits:
        values = self.values
        return [values[net] if net in values else self._unknown(net) for net in nets]

    def resets(self, cell: Cell, k: int) -> Iterator[tuple[int, int]]:
        """When the bit is forced without the clock, and to what. The last one wins."""

        def active(pin: str, place: int = 0) -> int:
            return self.bits([cell.connections[pin][place]])[0] ^ (not cell.is_set(f"{pin}_POLARITY"))

        if cell.type == "$adff":
            yield active("ARST"), self.bits([cell.parameters["ARST_VALUE"][-1 - k]])[0]
        elif cell.type == "$aldff":
            yield active("ALOAD"), self.bits([cell.connections["AD"][k]])[0]
        elif cell.type == "$dffsr":
            yield from ((active("SET", k), HIGH), (active("CLR", k), LOW))

    def overridden(self, cell: Cell, bits: Bits) -> Bits:
        for k in range(len(bits) if cell.type != "$dff" else 0):
            for active, value in self.resets(cell, k):
                bits[k] = self.aig.mux(active, value, bits[k])
        return bits

    def names_of(self, nets: Iterable[Net]) -> list[str]:
        wanted, found = set(nets), dict[Net, str]()
        for name, vector in sorted(self.module.netnames.items(), key=lambda each: each[0].count(".")):
            if not vector.hide_name and wanted.intersection(vector.bits):
                for net, bit in zip(vector.bits, vector.names(name), strict=True):
                    if net in wanted:
                        found.setdefault(net, bit)
        return list(found.values())

    def _define(self, net: Net, literal: int) -> int:
        if net in self.values:
            raise self._conflict(net)
        self.values[net] = literal
        return literal

    def _conflict(self, net: Net) -> InputError:
        named = self.names_of([net]) if isinstance(net, int) else []
        subject = f"`{named[0]}`" if named else "a wire that is tied to a constant"
        return InputError(f"{subject} has more than one driver")

    def _unknown(self, net: Net) -> int:
        literal = fresh_input(self.aig)
        if net in self.drivers:
            self.awaited[literal] = net
        elif isinstance(net, int):
            self.values[net] = literal
        return literal

    def _in_order(self) -> Iterator[Cell]:
        """Each after those that it reads, where loops allow."""
        seen: set[int] = set()
        stack = [(cell, False) for cell in self.module.cells.values()]
        while stack:
            cell, ready = stack.pop()
            if ready:
                yield cell
            elif id(cell) not in seen:
                seen.add(id(cell))
                stack.append((cell, True))
                read = _nets(cell, "input", but=("D", "CLK") if cell.stored else ())
                stack += ((each, False) for each in map(self.drivers.get, read) if each and id(each) not in seen)

    def _compute(self, cell: Cell) -> None:
        nets = cell.connections["Y"]
        pins = {pin: self.bits(each) for pin, each in cell.connections.items() if pin != "Y"}
        signed = {pin for pin in pins if cell.is_set(f"{pin}_SIGNED")}
        operands = Operands(self.aig, pins, signed, len(nets), lambda: fresh_input(self.aig))
        result = OPERATIONS[cell.type](operands) if nets else []
        self.values.update(zip(nets, result + [LOW] * (len(nets) - len(result)), strict=False))


def _nets(cell: Cell, direction: str, but: Sequence[str] = ()) -> Iterator[Net]:
    for pin, nets in cell.connections.items():
        if (cell.port_directions.get(pin) == "input") == (direction == "input") and pin not in but:
            yield from nets


class _Live:
    """Copies from the draft what is asked for."""

    def __init__(self, draft: _Draft) -> None:
        self.circuit, self._draft = Aig(), draft
        self._ours = {LOW: LOW} | {
            literal: self.circuit.add_input(f"port {literal}") for literal in sorted(draft.ports)
        }
        self._open: list[tuple[Latch, Cell, int]] = []
        cells = (cell for cell in draft.module.cells.values() if cell.type in FLIP_FLOPS)
        self._next = {id(cell): draft.overridden(cell, draft.bits(cell.connections["D"])) for cell in cells}
        self._operands = gate_operands(draft.aig)
        self._initial = {
            net: value == "1"
            for vector in draft.module.netnames.values()
            for net, value in zip(vector.bits, reversed(vector.attributes.init), strict=False)
            if value in "01"
        }

    def wire(self, name: str, vector: Vector) -> Wire:
        return Wire(vector.names(name), list(map(self._copy, self._draft.bits(vector.bits))), vector.indices)

    def connect_registers(self) -> tuple[list[Edge], list[int]]:
        """The edge of each latch, and the asynchronous resets. The list of latches grows meanwhile."""
        edges: list[Edge] = []
        resets: list[int] = []
        for latch, cell, k in self._open:
            latch.next = self._copy(self._next[id(cell)][k])
            clock = self._copy(self._draft.bits(cell.connections["CLK"])[0])
            edges.append(Edge(clock, cell.is_set("CLK_POLARITY"), cell.type != "$dff"))
            resets += (self._copy(active) for active, _ in self._draft.resets(cell, k))
        return edges, list(dict.fromkeys(resets))

    def _copy(self, root: int) -> int:
        ours, path, on_path = self._ours, [root & ~1], set()
        while root & ~1 not in ours:
            literal = path[-1]
            operands = self._operands.get(literal) or self._awaited(literal)
            missing = next((each & ~1 for each in operands if each & ~1 not in ours), None)
            if missing is None:
                copies = [ours[each & ~1] ^ each & 1 for each in operands]
                ours[literal] = self.circuit.and_(copies[0], copies[-1]) if copies else self._source(literal)
                path.pop()
            elif missing in on_path:
                raise self._loop(path[path.index(missing) :])
            else:
                on_path.add(literal)
                path.append(missing)
        return ours[root & ~1] ^ root & 1

    def _awaited(self, literal: int) -> tuple[int, ...]:
        net = self._draft.awaited.get(literal)
        if net is not None and net not in self._draft.values:
            raise InputError(f"Yosys's cell {self._draft.drivers[net].type} cannot be checked")
        return () if net is None else (self._draft.values[net],)

    def _source(self, literal: int) -> int:
        if literal not in self._draft.registers:
            return self.circuit.add_input(f"{UNDEFINED} {literal}")
        cell, k = self._draft.registers[literal]
        latch = self.circuit.add_latch(cell.stored[k], self._initial.get(cell.connections["Q"][k]))
        self._open.append((latch, cell, k))
        return latch.literal

    def _loop(self, literals: Sequence[int]) -> InputError:
        inside = set(literals)
        named = self._draft.names_of(net for net, value in self._draft.values.items() if value & ~1 in inside)
        through = f" through {', '.join(f'`{name}`' for name in named[:_LOOP_NAMES])}" * bool(named)
        return InputError(f"there is a combinational loop{through}")
