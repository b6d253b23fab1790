"""Goes through a module's members, and collects what drives each variable and what each assertion says."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_ERRORS
from parasynth_hdl.model.formula import FALSE, TRUE, Count, Formula, Index, atom, implies
from parasynth_hdl.model.spec import Role

from ..source import quoted
from ..verilog.census import census_of, require_all
from ..verilog.hierarchy import DECLARATIONS, Hierarchy, Scope, label_of
from ..verilog.logic import TwoState
from ..verilog.operators import Bits
from ..verilog.parsing import Elaborated, Parsed
from ..verilog.procedures import ASSERTIONS
from ..verilog.syntax import Node, descendants, found_in, identity, kind, spelled
from .temporal.past import past, unknown
from .temporal.properties import Properties

LANE = "lane"  # the free index in the bits of a vector whose width is left open
_ROLES = {"Assert": Role.GUARANTEE, "Assume": Role.ASSUME, "Restrict": Role.ASSUME}


class _AnyBit(TwoState):
    def __init__(self) -> None:
        self._numbers = itertools.count()

    def x(self, why: str, place: Node) -> Formula:
        return unknown(str(next(self._numbers)))


@dataclass
class Variable:
    name: str  # unique in the module
    symbol: Node
    width: int  # of one lane, in a vector
    scope: Scope
    is_vector: bool = False
    is_index: bool = False  # it holds a client's number, and is kept as a vector whose lane `i` says `== i`
    driven: dict[int, Formula] = field(default_factory=dict)  # by bit; in a register, the next value
    clocked: bool = False
    first: Bits | None = None  # from its declaration or an `initial` block
    lane_loop: str | None = None  # the variable of the loop that drives a vector lane by lane

    @property
    def bits(self) -> Bits:
        return tuple(atom(self.name, self.index, bit) for bit in range(self.width))

    @property
    def index(self) -> Index | None:
        if self.is_vector:
            return Index(LANE)
        return Index(self.scope.indices[0][1]) if self.scope.indices else None


@dataclass(frozen=True)
class Assertion:
    role: Role
    label: str  # empty if it has none
    statement: Node
    scope: Scope
    disable: Formula
    plain: Formula  # one attempt, if nothing disables it
    reached: Formula
    body: Node | None  # of a concurrent assertion
    locals: dict[Node, Bits]
    idle_waits: tuple[str, ...] = ()
    once: bool = False  # under `initial`


class Members(Hierarchy):
    """Reads at the size that was elaborated."""

    def __init__(self, parsed: Parsed, elaborated: Elaborated) -> None:
        super().__init__(parsed, elaborated, _AnyBit())
        self.variables: dict[Node, Variable] = {}
        self.assertions: list[Assertion] = []
        self.covers: list[Node] = []
        self.unreached: list[Node] = []
        self.edges: list[list[Node]] = []  # the edges of each clocking event
        self._names: set[str] = set()
        self._errors: list[InputError] = []

    def collect(self) -> None:
        self.visit(self.elaborated.body, Scope())
        if self._errors:
            first, *more = dict.fromkeys(each for error in self._errors for each in error.diagnostics)
            raise InputError(first.cause, first.position, more[: MAX_ERRORS - 1])
        census = census_of(self.parsed, self.elaborated.body)
        self.unreached += census.in_subroutines
        read = [*(each.statement for each in self.assertions), *self.covers]
        require_all(self.parsed, census.in_processes, [*read, *self.unreached], identity)
        reached = set(map(identity, read))
        self.unreached = list(
            {identity(each): each for each in self.unreached if identity(each) not in reached}.values()
        )

    def never_reached(self, assertion: Node) -> None:
        self.unreached.append(assertion)

    def earlier(self, bits: Bits, age: int, gate: Formula, call: Node) -> Bits:
        if gate is not TRUE:
            raise self.error("$past with a gating condition is not supported; use a register", call.arguments[2])
        return tuple(past(bit, age) for bit in bits)

    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]:
        return [(each.delay.min, each.delay.max) for each in concatenation.elements]

    def growing_end(self, unary: Node) -> Count | None:
        """Of the range of `always` or `eventually`, where the size is left open."""
        return None

    def growing_count(self, repeated: Node) -> Count | None:
        return None

    def assigned_by(self, run: Callable[[], None]) -> dict[Node, Bits]:
        state = self.outcome_of(run)
        for symbol in state.now.keys() & state.later.keys():
            raise self.error(f"{quoted(symbol.name)} is assigned with both '=' and '<='", symbol)
        return state.now | state.later

    def enter(self, block: Node, scope: Scope) -> None:
        """A variable may be used above its declaration."""
        for member in block:
            if kind(member) in ("Net", "Variable") and member not in self.variables:
                self.variables[member] = self.new_variable(member, scope)

    def new_variable(self, symbol: Node, scope: Scope) -> Variable:
        return Variable(self.unique_name(symbol, scope), symbol, self.width(symbol.type, symbol), scope)

    def unique_name(self, symbol: Node, scope: Scope) -> str:
        name = re.sub(r"\W", "_", "_".join((*scope.path, symbol.name)), flags=re.ASCII)
        while name in self._names:
            name += "_"
        self._names.add(name)
        return name

    def lookup(self, symbol: Node, use: Node) -> Variable:
        if symbol not in self.variables:
            if kind(symbol) == "ClockVar":
                raise self.error("a clocking block's variable is not supported; name the port itself", use)
            if kind(symbol) not in ("Net", "Variable") or "::" in symbol.hierarchicalPath:
                raise self.unsupported(f"reading {quoted(symbol.name)}, which is no variable of the module,", use)
            self.variables[symbol] = self.new_variable(symbol, self.scope)
        return self.variables[symbol]

    def variable(self, symbol: Node, use: Node) -> Bits:
        return self.lookup(symbol, use).bits

    def member(self, member: Node) -> None:
        try:
            self._member(member)
        except InputError as error:
            self._errors.append(error)

    def _member(self, member: Node) -> None:
        match kind(member):
            case "GenerateBlock":
                self.branch(member)
            case "GenerateBlockArray":
                self.loop(member)
            case "ClockingBlock":
                self.check_clock(member.event)
            case "ContinuousAssign" if member.delay is None:
                self.drive(self.assigned_by(partial(self.perform, member.assignment)), member)
            case "Net" | "Variable":
                self._initialize(member)
            case "ProceduralBlock":
                self.procedure(member)
            case "Instance" if member.isModule:
                self.instance(member)
            case "Instance" | "InstanceArray" | "CheckerInstance" | "PrimitiveInstance":
                raise self.unsupported("an array of instances, or an instance of anything but a module,", member)
            case other if other not in DECLARATIONS:
                raise self.unsupported("a delay" if other == "ContinuousAssign" else f"this ({spelled(other)})", member)

    def instance(self, instance: Node) -> None:
        """An input that is connected to a plain variable is that variable, so clock and reset stay known."""
        inner, connected = Scope((*self.scope.path, instance.name)), []
        for each in instance.portConnections:
            port, value = each.port, each.expression
            if kind(port) != "Port" or port.internalSymbol is None or port.direction.name not in ("In", "Out"):
                raise self.unsupported("a port that is no plain input or output", instance)
            if value is not None and kind(value) == "NamedValue" and value.symbol in self.variables:
                self.variables[port.internalSymbol] = self.variables[value.symbol]
            elif value is not None:
                connected.append((port, value))
        self.enter(instance.body, inner)
        for port, value in connected:
            if port.direction.name == "In":
                self.drive({port.internalSymbol: self.bits(value)}, instance)
            else:
                bits = self.variable(port.internalSymbol, instance)
                self.drive(self.assigned_by(partial(self.write_out, value.left, bits, port.type)), instance)
        self.visit(instance.body, inner)

    def whole(self, variable: Variable, value: Node) -> Bits:
        return self.bits(value)

    def _initialize(self, symbol: Node) -> None:
        variable = self.variables[symbol]
        if kind(symbol) == "Net" and (symbol.delay is not None or symbol.netType.name not in ("wire", "tri", "uwire")):
            raise self.unsupported("a net with a delay, or of a kind other than 'wire',", symbol)
        if symbol.initializer is not None:
            bits = self.whole(variable, symbol.initializer)
            if kind(symbol) == "Net":
                self.drive({symbol: bits}, symbol)
            else:
                self.start(variable, bits, symbol)

    def start(self, variable: Variable, bits: Bits, driver: Node) -> None:
        if variable.first is not None or not all(bit is TRUE or bit is FALSE for bit in bits):
            raise self.error(f"{quoted(variable.symbol.name)} needs one first value, a constant for all bits", driver)
        variable.first = bits

    def procedure(self, block: Node) -> None:
        body, style = block.body, block.procedureKind.name
        if style in ("Final", "AlwaysLatch"):
            raise self.unsupported("a 'final' block" if style == "Final" else "a latch", block)
        if style == "Initial":
            known = len(self.assertions)
            for symbol, bits in self.assigned_by(partial(self.run, body)).items():
                self.start(self.lookup(symbol, block), bits, block)
            self.assertions[known:] = (replace(each, once=True) for each in self.assertions[known:])
            return
        clocked, clock = False, self.scope.clock
        if kind(body) == "Timed":
            clocked = kind(body.timing) != "ImplicitEvent"
            if clocked:
                clock = body.timing
                self.check_clock(clock, with_reset=True)
            body = body.stmt
        elif kind(block.syntax) == "AlwaysBlock":
            raise self.unsupported("an 'always' block that does not start with '@'", block)
        self.scope = replace(self.scope, clock=clock)
        self.drive(self.assigned_by(partial(self.run, body)), block, clocked)

    def drive(self, values: dict[Node, Bits], driver: Node, clocked: bool = False) -> None:
        for symbol, bits in values.items():
            variable = self.lookup(symbol, driver)
            changed = {
                place: bit for place, (bit, own) in enumerate(zip(bits, variable.bits, strict=True)) if bit is not own
            }
            if variable.driven and (variable.clocked != clocked or changed.keys() & variable.driven.keys()):
                raise self.error(f"{quoted(symbol.name)} is driven twice", driver)
            variable.driven |= changed
            variable.clocked = clocked

    def check_clock(self, event: Node, with_reset: bool = False) -> None:
        edges = list(event.events) if kind(event) == "EventList" and with_reset else [event]
        is_named = kind(event) == "SignalEvent" and kind(event.expr) == "ArbitrarySymbol"
        if is_named and kind(event.expr.symbol) == "ClockingBlock":
            return
        for edge in edges:
            if kind(edge) != "SignalEvent" or kind(edge.expr) != "NamedValue" or edge.iffCondition is not None:
                raise self.error("this clocking event is not supported; use '@(posedge clk)' or 'always_comb'", edge)
        self.edges.append(edges)

    def assertion(self, statement: Node, reached: Formula) -> None:
        style, label = statement.assertionKind.name, label_of(statement)
        for action in filter(None, (statement.ifTrue, statement.ifFalse)):
            for inner in found_in(action, *ASSERTIONS):
                raise self.unsupported("an assertion in an assertion's action", inner)
            for each in descendants(action.syntax):
                if kind(each).endswith(("AssignmentExpression", "crementExpression")):
                    raise self.unsupported("an assignment in an assertion's action", each)
        if style.startswith("Cover"):
            self.covers.append(statement)
            return
        if style not in _ROLES:
            raise self.unsupported(f"'{style.lower()}'", statement)
        if kind(statement) == "ImmediateAssertion":
            holds = self.truth(statement.cond)
            found = Assertion(_ROLES[style], label, statement, self.scope, FALSE, holds, reached, None, {})
        else:
            with self.sampling():
                found = self._concurrent(statement, _ROLES[style], label, reached)
        self.assertions.append(found)

    def _concurrent(self, statement: Node, role: Role, label: str, reached: Formula) -> Assertion:
        properties = Properties(self, self.check_clock, statement)
        body = properties.opened(statement.propertySpec)
        disable = FALSE if self.scope.disable is None else self.truth(self.scope.disable)
        if kind(body) == "DisableIff":
            disable, body = self.truth(body.condition), body.expr
        plain = properties.formula(body, None)
        if not properties.clocked and self.scope.clock is None:
            raise self.error(
                "the assertion has no clock; add 'default clocking @(posedge clk); endclocking'", statement
            )
        waits = tuple(properties.idle_waits)
        return Assertion(role, label, statement, self.scope, disable, plain, reached, body, self.state.now, waits)

    def attempt(self, assertion: Assertion, *, can_be_disabled: bool) -> Formula:
        if not can_be_disabled or assertion.body is None:
            return implies(assertion.reached, assertion.plain)
        self.scope, self.state.now = assertion.scope, assertion.locals
        return Properties(self, self.check_clock, assertion.statement).formula(assertion.body, True)

    def quantified(self, assertion: Assertion, formula: Formula) -> Formula:
        """From one instance of a generate loop to all of them."""
        return formula
