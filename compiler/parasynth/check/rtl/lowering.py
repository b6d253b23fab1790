"""From a design in Yosys to gates. It runs inside `with_yosys`.

No pass here makes use of what is undefined: an `x`, an undriven wire and a select out of range take any value in
any cycle. The registers are cut out before the logic is written as AIGER, which would lose their clocks and names.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.imports import deferred
from parasynth_hdl.model.aig import Aig

from .model import UNDEFINED, Edge, Rtl, Wire
from .yosys import log_of, output_of, position_of, run

with deferred():
    from pyosys import libyosys

_LATCHES = ("$dlatch", "$adlatch", "$dlatchsr", "$sr")
# The cells that need no techmap, which takes long to start.
_SIMPLE = {
    *("$anyseq", "$not", "$pos", "$buf", "$and", "$or", "$xor", "$xnor", "$mux", "$add", "$sub", "$eq", "$ne"),
    *("$logic_not", "$logic_and", "$logic_or", "$reduce_and", "$reduce_or", "$reduce_xor", "$reduce_bool"),
}
_SOURCE = re.compile(r"([^|]+?):(\d+)\.(\d+)(?:-[\d.]+)?(?:\||$)")
_RESET_PINS = {"$adff": "ARST", "$adffe": "ARST", "$aldff": "ALOAD", "$aldffe": "ALOAD"}
_IN, _OUT, _SHOWN, _RESETS = (f"parasynth${name}" for name in ("in", "out", "shown", "resets"))


@dataclass(frozen=True)
class _Register:
    names: Sequence[str]
    rising: bool
    position: Position | None


def lower(design: Any, wanted: Sequence[str] = ()) -> Rtl:
    """`wanted` are inner wires to keep. Raises InputError for what is no synchronous circuit."""
    run(design, "proc", "-noopt", "-norom")
    run(design, "setattr", "-mod", "-unset", "keep_hierarchy")
    run(design, "setattr", "-unset", "keep_hierarchy")
    run(design, "flatten", "-wb", "-noscopeinfo")
    run(design, "chformal", "-remove")
    run(design, "delete", "t:$print")
    run(design, "memory_collect")
    run(design, "memory_map")
    module = design.top_module()
    ports = [module.wire(name) for name in module.ports]
    for port in ports:
        if port.port_input and port.port_output:
            raise InputError(f"the port `{_name(port)}` is an inout; check a module below it", _position(port))
    inputs, outputs = ({_name(p): _shape(p) for p in ports if p.port_input is way} for way in (True, False))
    kept = {name: wire for name in wanted if (wire := module.wire(f"\\{name}")) and not wire.port_id}
    wires = {name: _shape(wire) for name, wire in kept.items()}
    inner = [_name(wire) for wire in module.wires_.values() if wire.name.isPublic() and not wire.port_id]
    shown = libyosys.SigSpec()
    for name in (*outputs, *wires):
        shown.append(libyosys.SigSpec(module.wire(f"\\{name}")))
    registers = _name_registers(module, shown)
    _refuse_what_is_not_synchronous(design, module, registers)
    levels = _keep_asynchronous_resets(module)
    run(design, "async2sync")
    run(design, "dffunmap")
    return _Cut(design, module, registers, inputs).rtl(outputs, wires, levels, inner)


def _name(wire: Any) -> str:
    return wire.name.str().removeprefix("\\")


def _bit_name(wire: Any, offset: int) -> str:
    return _name(wire) if wire.width == 1 else f"{_name(wire)}[{wire.to_hdl_index(offset)}]"


def _shape(wire: Any) -> Wire:
    """It has no literals yet."""
    offsets = range(wire.width)
    return Wire([_bit_name(wire, offset) for offset in offsets], (), [wire.to_hdl_index(offset) for offset in offsets])


def _position(item: Any) -> Position | None:
    found = _SOURCE.match(item.get_src_attribute())
    return position_of(found[1], int(found[2]), int(found[3])) if found else None


def _name_registers(module: Any, shown: Any) -> dict[str, list[str]]:
    """The names of each storing cell's bits. Then all that `shown` does not depend on goes, and so may the names."""
    names = {
        cell.name.str(): [_bit_name(bit.wire, bit.offset) for bit in cell.getPort("\\Q").to_sigbit_vector()]
        for cell in module.cells_.values()
        if cell.is_builtin_ff()
    }
    _add_port(module, _SHOWN, shown, output=True)
    run(module.design, "opt_clean")
    return names


def _keep_asynchronous_resets(module: Any) -> list[bool]:
    """They become a port. The result says of each bit whether it is active high."""
    resets, levels = libyosys.SigSpec(), []
    for cell in module.cells_.values():
        if pin := _RESET_PINS.get(cell.type.str()):
            resets.append(cell.getPort(f"\\{pin}"))
            levels.append(cell.getParam(f"\\{pin}_POLARITY").as_bool())
    if levels:
        _add_port(module, _RESETS, resets, output=True)
    return levels


def _add_port(module: Any, name: str, bits: Any, output: bool) -> None:
    wire = module.addWire(f"\\{name}", bits.size())
    wire.port_input, wire.port_output = not output, output
    port = libyosys.SigSpec(wire)
    module.connect(*((port, bits) if output else (bits, port)))
    module.fixup_ports()


def _refuse_what_is_not_synchronous(design: Any, module: Any, registers: Mapping[str, Sequence[str]]) -> None:
    for cell in module.cells_.values():
        kind = cell.type.str()
        if kind in _LATCHES:
            name = registers[cell.name.str()][0].partition("[")[0]
            raise InputError(f"`{name}` is a latch: some path through its block leaves it unassigned", _position(cell))
        if not kind.startswith("$"):
            raise InputError(f"the module `{kind[1:]}` has no body to check; give its source file", _position(cell))
        if kind == "$tribuf":
            raise InputError("a tristate driver cannot be checked", _position(cell))
    log = log_of(design, "check")
    if found := re.search(r"multiple conflicting drivers for \S+?\.\\?(\S+)", log):
        raise InputError(f"`{found[1].rstrip(':')}` has more than one driver")
    if "found logic loop" in log:
        _refuse_loop(design, module)


def _refuse_loop(design: Any, module: Any) -> None:
    """A loop through whole cells may be none through their bits."""
    copy = libyosys.Design()
    copy.add(module.clone())
    run(copy, "techmap")
    run(copy, "opt_expr", "-keepdc")
    run(copy, "opt_clean")
    if loop := re.search(r"found logic loop.*\n((?: .*\n)+)", log_of(copy, "check")):
        wires = re.findall(r"wire \\(\S+)(?: (\[\d+\]))?", loop[1])
        through = ", ".join(f"`{name}{bit}`" for name, bit in list(dict.fromkeys(wires))[:4])
        first = module.wire(f"\\{wires[0][0]}") if wires else None
        raise InputError(
            f"there is a combinational loop{f' through {through}' * bool(wires)}", first and _position(first)
        )


class _Cut:
    """The logic between the registers, with one port for all that it reads and one for all that it drives."""

    def __init__(
        self, design: Any, module: Any, names: Mapping[str, Sequence[str]], inputs: Mapping[str, Wire]
    ) -> None:
        self._name, self._inputs = _name(module), inputs
        reads, drives = libyosys.SigSpec(), libyosys.SigSpec(module.wire(f"\\{_SHOWN}"))
        if resets := module.wire(f"\\{_RESETS}"):
            drives.append(libyosys.SigSpec(resets))
        for name in inputs:
            reads.append(libyosys.SigSpec(module.wire(f"\\{name}")))
        self._registers = []
        for cell in list(module.cells_.values()):
            if cell.type.str() == "$shiftx":
                _undefine_beyond_range(module, cell)
            elif cell.type.str() == "$neg":
                _subtract_from_zero(module, cell)
            elif cell.type.str() == "$dff":
                rising = cell.getParam("\\CLK_POLARITY").as_bool()
                self._registers.append(_Register(names[cell.name.str()], rising, _position(cell)))
                reads.append(cell.getPort("\\Q"))
                drives.append(cell.getPort("\\CLK"))
                drives.append(cell.getPort("\\D"))
                module.remove(cell)
        self._initial = ""
        for wire in list(module.wires_.values()):
            if wire.has_attribute("\\init"):
                self._initial += wire.attributes[libyosys.IdString("\\init")].as_string()[::-1][: wire.width]
                drives.append(libyosys.SigSpec(wire))
            wire.port_input = wire.port_output = False
        run(design, "setattr", "-unset", "init")
        _add_port(module, _IN, reads, output=False)
        _add_port(module, _OUT, drives, output=True)
        self._widths = reads.size(), drives.size()
        self._logic = _gates(design)

    def rtl(
        self, outputs: Mapping[str, Wire], wires: Mapping[str, Wire], levels: Sequence[bool], names: Sequence[str]
    ) -> Rtl:
        logic, circuit = self._logic, Aig()
        own = [circuit.add_input(f"{name} {k}") for name, wire in self._inputs.items() for k in range(len(wire.names))]
        inputs = _wires(self._inputs, iter(own))
        own += [circuit.add_latch(name, None).literal for register in self._registers for name in register.names]
        sources = dict(zip(_port(logic.inputs, _IN, self._widths[0]), own, strict=True))
        for literal in logic.inputs.values():
            if literal not in sources:
                sources[literal] = circuit.add_input(f"{UNDEFINED} {literal}")
        ours = circuit.copy_gates(logic, sources)
        driven = (ours[literal] for literal in _port(logic.outputs, _OUT, self._widths[1]))
        ports, inner = _wires(outputs, driven), _wires(wires, driven)
        asynchronous = [next(driven) ^ (not high) for high in levels]
        edges, latches = [], iter(circuit.latches)
        for register in self._registers:
            edge = Edge(next(driven), register.rising, register.position)
            for _ in register.names:
                next(latches).next = next(driven)
                edges.append(edge)
        initial = {literal: value == "1" for literal, value in zip(driven, self._initial, strict=True) if value in "01"}
        for latch in circuit.latches:
            latch.reset = initial.get(latch.literal)
        return Rtl(self._name, circuit, edges, asynchronous, inputs, ports, inner, names)


def _wires(shapes: Mapping[str, Wire], literals: Iterator[int]) -> dict[str, Wire]:
    return {name: replace(wire, literals=[next(literals) for _ in wire.names]) for name, wire in shapes.items()}


def _port(literals: Mapping[str, int], name: str, width: int) -> list[int]:
    return [literals[name]] if width == 1 else [literals[f"{name}[{k}]"] for k in range(width)]


def _undefine_beyond_range(module: Any, cell: Any) -> None:
    """Yosys would map a select so that it gives whatever is cheapest out of range."""
    source, amount, result = (cell.getPort(port) for port in ("\\A", "\\B", "\\Y"))
    value, inside = (libyosys.SigSpec(module.addWire(module.uniquify("$select"), result.size())) for _ in range(2))
    for bits, target in ((source, value), (libyosys.SigSpec(libyosys.State.S1, source.size()), inside)):
        shift = module.addShift(module.uniquify("$shift"), bits, amount, target)
        shift.setParam("\\B_SIGNED", cell.getParam("\\B_SIGNED"))
    module.remove(cell)
    module.addBwmux(
        module.uniquify("$select"), libyosys.SigSpec(libyosys.State.Sx, result.size()), value, inside, result
    )


def _subtract_from_zero(module: Any, cell: Any) -> None:
    """aigmap knows `-` only between two operands, and techmap is many times slower."""
    value, result, signed = cell.getPort("\\A"), cell.getPort("\\Y"), cell.getParam("\\A_SIGNED").as_bool()
    module.remove(cell)
    module.addSub(module.uniquify("$negation"), libyosys.SigSpec(libyosys.State.S0, 1), value, result, signed)


def _gates(design: Any) -> Aig:
    run(design, "setundef", "-undriven", "-anyseq")
    run(design, "opt_expr", "-keepdc")
    if others := {cell.type.str() for cell in design.top_module().cells_.values()} - _SIMPLE:
        run(design, "techmap", *(f"t:{kind}" for kind in sorted(others)))
        run(design, "setundef", "-undriven", "-anyseq")
    run(design, "aigmap")
    return read_aiger(output_of(design, "write_aiger", "-symbols", "-no-startoffset"))
