"""Reads a whole elaboration: instances and their ports, nets, gates and processes."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import pyslang

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import all_of, any_of

from ...rtl_model import Model, Module
from ..source import quoted
from ..verilog import layout, operators
from ..verilog.census import census_of, require_all
from ..verilog.expressions import NAMES
from ..verilog.hierarchy import DECLARATIONS, Scope
from ..verilog.parsing import Elaborated, Parsed
from ..verilog.procedures import ASSERTIONS
from ..verilog.syntax import Node, found_in, kind, spelled
from .drivers import resolved
from .statements import Statements

_WITHOUT_EFFECT = DECLARATIONS | {
    *("InterfacePort", "Modport", "ClockingBlock", "DefParam", "Specparam", "Checker", "AssertionPort"),
    *("ClassType", "GenericClassDef", "CovergroupType", "NetType", "SpecifyBlock"),
}
_NETS = ("wire", "tri", "uwire", "supply0", "supply1", "tri0", "tri1", "wand", "triand", "wor", "trior")
_GATES = {"and": all_of, "nand": all_of, "or": any_of, "nor": any_of, "buf": all_of, "not": all_of}
_INVERTING = ("nand", "nor", "not", "xnor")


class Structure(Statements):
    def __init__(self, parsed: Parsed, elaborated: Elaborated, model: Model, without: Collection[str] = ()) -> None:
        """Instances of the modules in `without` are read in another elaboration."""
        super().__init__(parsed, elaborated, model)
        self.modules_read = {parsed.name}
        self._without = without
        self._elsewhere: list[Node] = []

    def module(self) -> Module:
        """Adds the elaboration to the model."""
        body, module = self.elaborated.body, Module(self.parsed.name, self.parsed.position(self.parsed.module))
        module.parameters = _settable_numbers(body)
        for port in body.portList:
            if kind(port) != "Port" or port.internalSymbol is None:
                cause = "a port of the top module that is an interface or an expression is not supported"
                raise self.error(f"{cause}; wrap the module in one with plain ports", port)
            if port.direction.name not in ("In", "Out"):
                raise self.error(f"`{port.name}` is an inout, and only inputs and outputs can be checked", port)
            variable = self.lookup(port.internalSymbol, port)
            if port.direction.name == "In":
                variable.free = "input"
            (module.inputs if port.direction.name == "In" else module.outputs)[port.name] = variable.signal
        self.visit(body, Scope())
        if self.fatal is not None:
            raise self.fatal
        for variable in {id(each): each for each in self.variables.values()}.values():
            self.model.definitions.update(list(resolved(variable, self.logic)))
            module.signals[variable.signal.name] = variable.signal
        self._account()
        return module

    def _account(self) -> None:
        census, self.scope = census_of(self.parsed, self.elaborated.body), Scope()
        read = [node for node, _ in self.found] + self._elsewhere
        known = set(map(id, read))
        for each in (each for each in census.in_subroutines if id(each) not in known or self.has_unread_calls):
            why = "the process that may call it was not read" if self.has_unread_calls else None
            self.found.append((each, replace(self.plain(each), is_reached=why is not None, skipped=why)))
        require_all(self.parsed, census.in_processes, read)
        self.model.statements += [statement for _, statement in self.found]

    def member(self, member: Node) -> None:
        match kind(member):
            case "GenerateBlock":
                self.branch(member)
            case "GenerateBlockArray":
                self.loop(member)
            case "Net" | "Variable":
                self._declaration(member)
            case "Port" if member.direction.name == "Out" and member.initializer is not None:
                self.initialize(self.lookup(member.internalSymbol, member), member.initializer)
            case "ContinuousAssign":
                self._require_plain(member)
                self.continuous(partial(self.perform, member.assignment), member.assignment)
            case "ProceduralBlock" if member.procedureKind.name == "Final":
                self.skip(member.body, "it stands in a 'final' block, and a run here has no end")
            case "ProceduralBlock":
                self.procedure(member)
            case "Instance" if member.definition.name in self._without:
                self._elsewhere += found_in(member.body, *ASSERTIONS)
            case "Instance" if member.isModule or member.isInterface:
                self._instance(member)
            case "InstanceArray":
                scope = self.scope
                for each in member.elements:
                    self.scope = scope
                    self.member(each)
            case "CheckerInstance":
                self._checker(member)
            case "PrimitiveInstance":
                self._primitive(member)
            case other if other not in _WITHOUT_EFFECT:
                raise self.unsupported(f"this ({spelled(other)})", member)

    def _require_plain(self, member: Node) -> None:
        if getattr(getattr(member.syntax, "parent", None), "strength", None) is not None:
            raise self.unsupported("a drive strength", member)
        if member.delay is not None:
            self.delayed(member)

    def _declaration(self, symbol: Node) -> None:
        if (layout.width_of(symbol.type) or self.most_bits + 1) > self.most_bits:
            return  # refused where it is used
        variable = self.lookup(symbol, symbol)
        if kind(symbol) != "Net":
            return
        self._require_plain(symbol)
        if symbol.netType.name not in _NETS:
            variable.refusal = self.unsupported(f"a net of the kind {quoted(symbol.netType.name)}", symbol)
        if symbol.initializer is not None:
            self._connect(symbol, symbol.initializer)

    def _connect(self, symbol: Node, value: Node) -> None:
        def run() -> None:
            try:
                self.store(symbol, self.bits(value), later=False)
            except InputError as error:
                self.lookup(symbol, value).refusal = error
                raise

        self.continuous(run, value)

    def _instance(self, instance: Node) -> None:
        self.modules_read.add(instance.definition.name)
        for each in instance.portConnections:
            port, value = each.port, each.expression
            if kind(port) == "InterfacePort" or value is None or kind(value) == "EmptyArgument":
                continue
            if kind(port) != "Port" or port.internalSymbol is None or getattr(port, "internalExpr", None) is not None:
                raise self.unsupported("a port that is an expression", port)
            if layout.width_of(port.type) is None:
                self.refuse(value, self.unsupported(f"the type {quoted(str(port.type))}", port))
            elif port.direction.name == "In":
                self._connect(port.internalSymbol, value)
            elif port.direction.name == "Out":
                self.continuous(partial(self._output, port, value.left), value)
            else:
                self._join(port, value.left if kind(value) == "Assignment" else value)
        self.visit(instance.body, Scope((*self.scope.path, _own_name(instance))))

    def _output(self, port: Node, target: Node) -> None:
        self.write_out(target, self.lookup(port.internalSymbol, port).signal.bits, port.type)

    def _join(self, port: Node, outer: Node) -> None:
        """An inout is the very net that it is connected to."""
        inner = port.internalSymbol
        if kind(outer) not in NAMES or not outer.type.isMatching(port.type) or inner in self.variables:
            raise self.error(f"`{port.name}` is an inout, which must be connected to a whole net of its type", outer)
        self.variables[inner] = self.lookup(outer.symbol, outer)

    def _checker(self, instance: Node) -> None:
        if kind(instance.syntax.parent.parent) == "CheckerInstanceStatement":
            raise self.unsupported("a checker inside a process", instance)
        for each in (each for each in instance.body if kind(each) == "FormalArgument"):
            raise self.unsupported("an output of a checker", each)
        self.visit(instance.body, replace(self.scope, path=(*self.scope.path, _own_name(instance))))

    def _primitive(self, gate: Node) -> None:
        name, terminals = gate.primitiveType.name, list(gate.portConnections)
        if name not in (*_GATES, "xor", "xnor"):
            raise self.unsupported(f"the primitive {quoted(name)}", gate)
        self._require_plain(gate)

        def run(target: Node) -> None:
            inputs = tuple(self.bits(each)[0] for each in terminals if kind(each) != "Assignment")
            if name in _GATES:
                bit = _GATES[name](inputs)
            else:
                (bit,) = self.logic.spoiled((operators.reduced("BitwiseXor", inputs),), self.logic.is_x(inputs))
            width = self.width(target.type, target)
            self.write(target, operators.resized((~bit if name in _INVERTING else bit,), width), later=False)

        for each in (each for each in terminals if kind(each) == "Assignment"):
            self.continuous(partial(run, each.left), each)


def _own_name(instance: Node) -> str:
    return str(instance.name or instance.hierarchicalPath.rpartition(".")[2])


def _settable_numbers(body: Node) -> dict[str, int]:
    parameters = (each for each in body.parameters if not each.isLocalParam and kind(each) == "Parameter")
    known = (each for each in parameters if each.type.isIntegral and not each.value.hasUnknown())
    return {each.name: int(each.value.value) for each in known if isinstance(each.value.value, pyslang.SVInt)}
