"""The ports of a checker: its clock, its reset, and the signals of the spec."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import TRUE, Formula, constant, iff, substitute
from parasynth_hdl.model.spec import Clocking, Direction, Signal
from parasynth_hdl.verilog.house_rules import looks_active_low

from ..source import did_you_mean, quoted
from ..verilog.syntax import Node, kind, tokens
from .members import Members, Variable

_CLOCK = re.compile(r"(?i)(i_)?[ahp]?(clk|clock)(_i|_in)?")
_RESET = re.compile(r"(?i)(i_)?(n_?)?[ahps]?(rst|reset)(_?[nb]|_l)?(_?i|_in)?")


@dataclass(frozen=True)
class Naming:
    """What the user said of the ports."""

    outputs: Collection[str] = ()


@dataclass(frozen=True)
class Interface:
    signals: dict[str, Signal]  # by the name of the variable
    clock: Variable | None
    reset: Variable | None
    in_reset: Formula | None  # the reset's bit, or its negation

    @property
    def clocking(self) -> Clocking:
        """A port that the module lacks gets its usual name."""
        usual = Clocking()
        return Clocking(
            self.clock.name if self.clock else usual.clock,
            self.reset.name if self.reset else usual.reset,
            self.reset is not None and self.in_reset is not self.reset.bits[0],
        )


def read_interface(members: Members, naming: Naming, size: str | None) -> Interface:
    ports = {port.name: _variable(members, port) for port in members.elaborated.body.portList}
    directions = {port.name: port.direction.name for port in members.elaborated.body.portList}
    bits = {name: each for name, each in ports.items() if each.width == 1 and directions[name] == "In"}
    for name in (each for each in naming.outputs if each not in ports):
        raise members.error(
            f"--outs: the module has no port {quoted(name)}{did_you_mean(name, ports)}", members.parsed.module
        )
    bits = {name: each for name, each in bits.items() if name not in naming.outputs}
    levels = {name: _disabling_levels(members, each) for name, each in bits.items()}
    resets = [name for name in bits if _RESET.fullmatch(name)]
    resets = resets or [name for name in bits if levels[name] and any(map(_RESET.fullmatch, name.split("_")))]
    if len(resets) > 1:
        raise members.error(f"a second reset, after {quoted(resets[0])}, is not supported", bits[resets[1]].symbol)
    reset = bits[resets[0]] if resets else None
    active_low = bool(resets) and (looks_active_low(resets[0]) or levels[resets[0]] == {False})
    clock = _clock(members, bits, reset, "NegEdge" if active_low else "PosEdge")
    signals = {}
    for name, variable in ports.items():
        if variable is not clock and variable is not reset:
            if directions[name] == "In" and variable.driven:
                raise members.error(f"the input {quoted(name)} is driven here too", variable.symbol)
            direction = Direction.OUTPUT if directions[name] == "Out" or name in naming.outputs else Direction.INPUT
            signals[variable.name] = _signal(members, variable, direction, size)
    return Interface(signals, clock, reset, None if reset is None else iff(reset.bits[0], constant(not active_low)))


def _disabling_levels(members: Members, port: Variable) -> set[bool]:
    """The values of the port that some `disable iff` is true of, whatever else."""
    wires = {each.bits[0]: each.driven[0] for each in members.variables.values() if each.width == 1 and each.driven}
    conditions = {wires.get(each.disable, each.disable) for each in members.assertions}
    return {
        level
        for level in (False, True)
        for each in conditions
        if substitute(each, {port.bits[0]: constant(level)}) is TRUE
    }


def _variable(members: Members, port: Node) -> Variable:
    if kind(port) != "Port" or port.internalSymbol is None or port.internalSymbol.name != port.name:
        raise members.unsupported("a port that is an interface or an expression", port)
    if port.direction.name not in ("In", "Out"):
        raise members.unsupported("a port that is no input and no output", port)
    if not port.type.isIntegral:
        raise members.error("an unpacked port is not supported; move its dimensions before its name", port)
    if not re.fullmatch(r"[A-Za-z_]\w*", port.name, re.ASCII):
        raise members.error("a port's name may have only letters, digits and '_'", port)
    return members.lookup(port.internalSymbol, port)


def _clock(members: Members, bits: dict[str, Variable], reset: Variable | None, reset_edge: str) -> Variable | None:
    clock: Variable | None = None
    for edges in members.edges:
        others = [edge for edge in edges if reset is None or members.variables.get(edge.expr.symbol) is not reset]
        for edge in edges:
            if edge not in others and (edge.edge.name != reset_edge or not others):
                raise members.error("this edge of the reset does not start a reset, judging by its name", edge)
        for edge in others:
            variable = members.variables.get(edge.expr.symbol)
            if edge.edge.name != "PosEdge" or not any(variable is each for each in bits.values()):
                raise members.error(_edge_fault(edge, len(edges) > 1), edge)
            if clock is not None and variable is not clock:
                raise members.error(f"a second clock, after {quoted(clock.symbol.name)}, is not supported", edge)
            clock = variable
    return clock or next((each for port, each in bits.items() if _CLOCK.fullmatch(port)), None)


def _edge_fault(edge: Node, beside_others: bool) -> str:
    if beside_others and edge.edge.name == "NegEdge":
        return f"{quoted(edge.expr.symbol.name)} is not known as the reset; call it 'rst_n'"
    return "a clock must be 'posedge' of a one-bit input; for logic without a clock, use 'always_comb'"


def leading_dimension(symbol: Node) -> list[str]:
    """The text of the first dimension of a declaration, such as `[ N - 1 : 0 ]`."""
    dimensions = list(getattr(symbol.syntax, "dimensions", ())) or list(
        getattr(symbol.declaredType.typeSyntax, "dimensions", ())
    )
    return [token.valueText for token in tokens(dimensions[0])] if dimensions else []


def spans(symbol: Node, size: str | None) -> bool:
    """Whether it has one element for each number below the parameter `size`."""
    text = " ".join(leading_dimension(symbol))
    unpacked = (f"[ {size} ]", f"[ 0 : {size} - 1 ]") if symbol.type.isUnpackedArray else ()
    return size is not None and text in (f"[ {size} - 1 : 0 ]", *unpacked)


def _signal(members: Members, variable: Variable, direction: Direction, size: str | None) -> Signal:
    symbol = variable.symbol
    per_process = spans(symbol, size) or variable.is_index
    element = symbol.type.arrayElementType if per_process else symbol.type
    if element is None:
        raise InputError(f"the type of {quoted(symbol.name)} is not supported", members.parsed.position(symbol))
    width = None if element.isScalar else element.bitWidth
    return Signal(symbol.name, direction, per_process, width, position=members.parsed.position(symbol))
