"""Runs each process once on formulas, and hands what it assigns to the variables as drivers."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import pyslang

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, constant
from parasynth_hdl.model.wording import SpecWarning

from ...rtl_model import Bits, Definition, Hazard, Model, Open, Origin, Register, Tick
from .. import words
from ..source import quoted
from ..verilog import layout
from ..verilog.assignments import State, behind_modport
from ..verilog.expressions import NAMES, SELECTS
from ..verilog.hierarchy import Hierarchy
from ..verilog.parsing import Elaborated, Parsed
from ..verilog.syntax import Node, found_in, is_automatic, kind
from .drivers import Driver, Reset, Variable, new_signal
from .four_state import FourState

_EXPRESSION = pyslang.ast.ExpressionKind
_PROCESS_NUMBERS = itertools.count()
_WRITING = ("$readmem", "$sreadmem", "$deposit", "$cast", "$fread")
_FREE = ("anyconst", "anyseq")


class Processes(Hierarchy):
    logic: FourState
    most_bits = 1 << 18
    most_own_rounds = 1 << 16

    def __init__(self, parsed: Parsed, elaborated: Elaborated, model: Model) -> None:
        super().__init__(parsed, elaborated, FourState(model, parsed))
        self.model = model
        self.variables: dict[Node, Variable] = {}
        self.ticks: list[Tick] = []  # that the running statement names
        self.process: int | None = None  # the running one, if it is clocked
        self.prefix = ""  # of the signals' names
        self.fatal: InputError | None = None  # the sources refuse their parameters
        self.has_unread_calls = False
        self.is_initial = False
        self.is_sampling = False
        self.at_edge: Formula | None = None  # the asynchronous reset that wakes the running code, in place of the clock
        # A combinational process reads through atoms of its own, which are defined once it is known what it drives.
        self._reads: dict[Node, Bits] | None = None
        self._forced: dict[Formula, Formula] = {}
        self._started: set[tuple[Node, int]] = set()  # the bits that an `initial` block assigns

    def lookup(self, symbol: Node, use: Node) -> Variable:
        if symbol not in self.variables:
            if kind(symbol) == "ClockVar":
                raise self.error("a clocking block's variable is not supported; name the signal itself", use)
            if kind(symbol) not in ("Net", "Variable", "FormalArgument"):
                raise self.unsupported(f"reading {quoted(symbol.name)}, which is no variable,", use)
            name = self.prefix + symbol.hierarchicalPath.removeprefix(f"{self.parsed.name}.")
            signal = new_signal(
                self.model, name, symbol.type, self.width(symbol.type, use), self.parsed.position(symbol)
            )
            free = next((each for each in _FREE if self.elaborated.attribute(symbol, each)), None)
            self.variables[symbol] = variable = Variable(symbol, signal, free)
            if kind(symbol) == "Variable" and symbol.initializer is not None:
                self.initialize(variable, symbol.initializer)
        return self.variables[symbol]

    def initialize(self, variable: Variable, value: Node) -> None:
        try:
            variable.first = dict(enumerate(self.sampled(value)))
        except InputError as error:
            variable.refusal = error

    @contextlib.contextmanager
    def sampling(self) -> Iterator[None]:
        outer = self._reads, self._forced, self.is_sampling
        self._reads, self._forced, self.is_sampling = None, {}, True
        try:
            with super().sampling():
                yield
        finally:
            self._reads, self._forced, self.is_sampling = outer

    def static_start(self, symbol: Node) -> None:
        """`lookup` takes the first value."""

    def variable(self, symbol: Node, use: Node) -> Bits:
        bits = self.lookup(symbol, use).signal.bits
        if self._forced:
            return tuple(self._forced.get(bit, bit) for bit in bits)
        if self._reads is None:
            return bits
        if symbol not in self._reads:
            self._reads[symbol] = tuple(map(self.logic.new, bits))
        return self._reads[symbol]

    def delayed(self, node: Node) -> None:
        if not any("delay" in each.cause for each in self.model.warnings):
            cause = "delays are taken as 0, since the check is cycle by cycle; this is the first"
            self.model.warnings.append(SpecWarning(cause, self.parsed.position(node)))

    def hazard(self, when: Formula, what: str, place: Node) -> None:
        if when is not FALSE and self.at_edge is None and not self.is_initial:
            self.model.hazards.append(Hazard(when, what, self.parsed.position(place)))

    def check_clock(self, event: Node) -> None:
        self.ticks.append(self.tick_of(event))

    def tick_of(self, event: Node) -> Tick:
        if kind(event) == "SignalEvent" and kind(event.expr) == "ArbitrarySymbol":
            return self.tick_of(getattr(event.expr.symbol, "event", None) or event.expr)
        if kind(event) != "SignalEvent" or event.edge.name not in ("PosEdge", "NegEdge") or event.iffCondition:
            raise self.error("this clocking event is not supported; use one edge, as in '@(posedge clk)'", event)
        return Tick(self.sampled(event.expr)[0], event.edge.name == "PosEdge", self.parsed.position(event))

    def earlier(self, bits: Bits, age: int, gate: Formula, call: Node) -> Bits:
        if not self.ticks and self.scope.clock is None:
            raise self.error(f"{call.subroutineName} has no clock here; add a default clocking", call)
        tick = self.ticks[-1] if self.ticks else self.tick_of(self.scope.clock)
        first = None if call.arguments[0].type.isFourState else FALSE
        for _ in range(age):
            bits = tuple(self._delayed(bit, gate, first, tick) for bit in bits)
        return bits

    def _delayed(self, bit: Formula, gate: Formula, first: Formula | None, tick: Tick) -> Formula:
        if gate is TRUE:
            return self.logic.named(Register("", bit, first, tick))
        stored = self.logic.new(FALSE)
        self.model.definitions[stored] = Register("", words.either(gate, bit, stored), first, tick)
        return stored

    def system_call(self, node: Node) -> Bits:
        if node.subroutineName == "$initstate":
            return (self.logic.named(Register("", FALSE, TRUE, None)),)
        return super().system_call(node)

    @contextlib.contextmanager
    def refusing(self, code: Node) -> Iterator[None]:
        """If the code cannot be modelled, nothing that it may assign can be."""
        try:
            yield
        except InputError as error:
            self.refuse(code, error)
        finally:
            self._reads, self._forced, self.ticks = None, {}, []
            self.process, self.is_initial, self.at_edge = None, False, None

    def refuse(self, code: Node, error: InputError) -> None:
        self.has_unread_calls |= any(not each.isSystemCall for each in found_in(code, _EXPRESSION.Call))
        for symbol in assigned_in(code):
            width = layout.width_of(symbol.type) if kind(symbol) in ("Net", "Variable") else None
            if width and width <= self.most_bits and not is_automatic(symbol):
                variable = self.lookup(symbol, code)
                variable.refusal = variable.refusal or error

    def continuous(self, run: Callable[[], None], code: Node) -> None:
        with self.refusing(code):
            if any(not each.isSystemCall for each in found_in(code, _EXPRESSION.Call)):
                self._combinational(run, code, self._bits_named_in(code), is_procedural=False)
            else:
                self.drive(self.outcome_of(run), code)

    def drive(self, state: State, place: Node) -> None:
        for variable, bit, value, _, _ in self._written(state):
            variable.drivers[bit].append(Driver(value, place))

    def _written(self, state: State) -> Iterator[tuple[Variable, int, Formula, Formula, bool]]:
        """Each bit with its value, when it is assigned, and whether with `=`."""
        for symbol in state.now | state.later:
            variable = self.lookup(symbol, symbol)
            never = (FALSE,) * len(variable.signal.bits)
            now, later = state.now_written.get(symbol, never), state.later_written.get(symbol, never)
            for bit, (early, late) in enumerate(zip(now, later, strict=True)):
                if early is not FALSE and late is not FALSE:
                    value = words.either(late, state.later[symbol][bit], state.now[symbol][bit])
                    yield variable, bit, value, early | late, True
                elif early is not FALSE:
                    yield variable, bit, state.now[symbol][bit], early, True
                elif late is not FALSE:
                    yield variable, bit, state.later[symbol][bit], late, False

    def procedure(self, block: Node) -> None:
        style, body = block.procedureKind.name, block.body
        with self.refusing(body):
            if style == "Initial":
                self._initial(body)
            elif style in ("AlwaysComb", "AlwaysLatch"):
                self._combinational(partial(self.run, body), block, None)
            elif kind(block.syntax) != "AlwaysBlock" and style == "Always":
                self._combinational(partial(self.run, body), block, None)  # an assertion outside any process
            else:
                self._waiting(block, *self._first_wait(body))

    def _first_wait(self, body: Node) -> tuple[Node, list[Node]]:
        rest: list[Node] = []
        while kind(body) != "Timed":
            if kind(body) == "Block" and body.blockKind.name == "Sequential":
                body = body.body
            elif kind(body) == "List" and len(body.list):
                body, *more = body.list
                rest = more + rest
            else:
                raise self.unsupported("an 'always' block that does not start with '@'", body)
        return body.timing, [body.stmt, *rest]

    def _waiting(self, block: Node, event: Node, statements: list[Node]) -> None:
        def run() -> None:
            for each in statements:
                self.run(each)

        events = list(event.events) if kind(event) == "EventList" else [event]
        if kind(event) == "ImplicitEvent":
            self._combinational(run, block, self._bits_named_in(statements[0]))
        elif all(_is_level(each) for each in events):
            listed = {bit for each in events for bit in self.bits(each.expr)}
            self._combinational(run, block, listed)
        else:
            named = self._bits_named_in(*statements) if len(events) > 1 else set()
            self._clocked(run, block, events, named)

    def _bits_named_in(self, *code: Node) -> set[Formula]:
        names = (
            each for part in code for each in found_in(part, _EXPRESSION.NamedValue, _EXPRESSION.HierarchicalValue)
        )
        symbols = {behind_modport(each.symbol): each for each in names}
        stored = [each for each in symbols if kind(each) in ("Net", "Variable") and not is_automatic(each)]
        return {bit for each in stored for bit in self.lookup(each, symbols[each]).signal.bits}

    def _combinational(
        self, run: Callable[[], None], place: Node, waking: set[Formula] | None, *, is_procedural: bool = True
    ) -> None:
        """`waking` are the bits whose change runs it again, or None for all."""
        reads: dict[Node, Bits] = {}
        self._reads = reads
        state, position = self.outcome_of(run), self.parsed.position(place)
        self.drive(state, place)
        own = {variable.signal.bits[bit]: written for variable, bit, _, written, _ in self._written(state)}
        if own and is_procedural and waking is not None and waking <= own.keys():
            cause = "this block reads no signal, so a simulator never runs it; it is read as 'always_comb'"
            self.model.warnings.append(SpecWarning(cause, position))
        for symbol, bits in reads.items():
            signal = self.variables[symbol].signal
            name = f"`{signal.name}`"
            latch = f"{name} is a latch, since some path leaves it unassigned; assign it on every path"
            stale = f"{name} is read before this process assigns it, so it acts as a latch; assign it first"
            asleep = f"this reads {name}, and does not run again when that changes; use 'always_comb'"
            for read, bit in zip(bits, signal.bits, strict=True):
                definition: Definition = bit
                if bit in own and is_procedural:
                    refusal = stale if own[bit] is TRUE else latch
                    definition = Open(Origin(f"the latch {name}", position, is_x=False, refusal=refusal))
                elif waking is not None and bit not in waking:
                    definition = InputError(asleep, position)
                self.model.definitions[read] = definition

    def _clocked(self, run: Callable[[], None], block: Node, events: list[Node], named: set[Formula]) -> None:
        ticks = [self.tick_of(each) for each in events]
        clocks = [k for k, each in enumerate(ticks) if _plain(each.clock) not in named]
        if len(clocks) != 1:
            raise self.error("of these edges, one must be the clock, and the block must test all others", block)
        tick = ticks.pop(clocks[0])
        self.scope = replace(self.scope, clock=events[clocks[0]])
        self.ticks = [tick]
        resets: dict[Formula, list[Reset]] = {}
        for each in ticks:
            self.at_edge = active = each.clock if each.rising else ~each.clock
            self._forced = {_plain(active): constant(active is _plain(active))}
            for variable, bit, value, written, _ in self._written(self.outcome_of(run)):
                resets.setdefault(variable.signal.bits[bit], []).append(Reset(active, value, written))
        self._forced, self.at_edge, self.process = {}, None, next(_PROCESS_NUMBERS)
        for variable, bit, value, written, blocking in self._written(self.outcome_of(run)):
            own = resets.get(variable.signal.bits[bit], ())
            variable.drivers[bit].append(Driver(value, block, tick, self.process, written, blocking, own))

    def _initial(self, body: Node) -> None:
        self.is_initial = True
        for variable, bit, value, written, _ in self._written(self.outcome_of(partial(self.run, body))):
            name = quoted(variable.signal.name)
            if written is not TRUE:
                raise self.error(f"whether {name} gets its first value here depends on a signal", body)
            if (variable.symbol, bit) in self._started and variable.first[bit] is not value:
                raise self.error(f"two 'initial' blocks race to give {name} its first value", body)
            self._started.add((variable.symbol, bit))
            variable.first[bit] = value


def _plain(bit: Formula) -> Formula:
    return bit.args[0] if bit.op is Op.NOT else bit


def _is_level(event: Node) -> bool:
    is_plain = kind(event) == "SignalEvent" and event.edge.name.startswith("None") and event.iffCondition is None
    return is_plain and kind(event.expr) != "ArbitrarySymbol"


def assigned_in(code: Node) -> list[Node]:
    """All symbols that it may assign, also in what it calls."""
    targets, bodies, called = [], [code], set()
    while bodies:
        for each in found_in(bodies.pop(), _EXPRESSION.Assignment, _EXPRESSION.UnaryOp, _EXPRESSION.Call):
            if kind(each) == "Assignment":
                targets.append(each.left)
            elif kind(each) == "UnaryOp":
                targets += [each.operand] * each.op.name.endswith("crement")
            elif each.isSystemCall and each.subroutineName.startswith(_WRITING):
                targets += each.arguments
            elif not each.isSystemCall and each.subroutine not in called:
                called.add(each.subroutine)
                bodies += filter(None, [each.subroutine.body])
                formals = zip(each.subroutine.arguments, each.arguments, strict=True)
                targets += [actual for formal, actual in formals if formal.direction.name == "Ref"]
    symbols = []
    while targets:
        target = targets.pop()
        if kind(target) in SELECTS:
            targets.append(target.value)
        elif kind(target) not in NAMES:
            targets += found_in(target, _EXPRESSION.NamedValue, _EXPRESSION.HierarchicalValue)
        elif kind(symbol := behind_modport(target.symbol)) == "ModportPort":
            targets.append(symbol.explicitConnection)
        elif kind(symbol) == "ClockVar":
            targets += filter(None, [symbol.initializer])
        else:
            symbols.append(symbol)
    return symbols
