"""Runs procedural code on formulas: both branches of each `if`, and each round of a loop."""

from __future__ import annotations

import contextlib
import itertools
from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator
from functools import partial

import pyslang

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, any_of

from .. import words
from ..source import quoted
from . import operators
from .assignments import Assignments, State
from .expressions import NAMES
from .logic import TwoState
from .operators import Bits, is_constant
from .parsing import Parsed
from .syntax import Node, found_in, is_automatic, kind, left_to_right, spelled

ASSERTIONS = (pyslang.ast.StatementKind.ImmediateAssertion, pyslang.ast.StatementKind.ConcurrentAssertion)
JUMPS = tuple(getattr(pyslang.ast.StatementKind, name) for name in ("Break", "Continue", "Return", "Disable"))
_MAX_ROUNDS = 200_000  # of all loops together
_MAX_OWN_ROUNDS = 1 << 12  # of one loop, so that one that never ends is soon refused
_MAX_CALL_DEPTH = 64
_WILDCARDS = {"Normal": "", "WildcardJustZ": "z", "WildcardXOrZ": "xz"}
_MESSAGES = ("$display", "$write", "$info", "$warning", "$strobe", "$monitor", "$fdisplay", "$fwrite", "$dump")
_BREAK, _CONTINUE = object(), object()
STOPS = ("$error", "$fatal", "$finish", "$stop")


class Procedures(Assignments):
    most_own_rounds = _MAX_OWN_ROUNDS

    def __init__(self, parsed: Parsed, scope: Node, logic: TwoState) -> None:
        super().__init__(parsed, scope, logic)
        self._subroutines: list[Node] = []
        self._jumps: dict[Hashable, list[State]] = {}  # the states that wait at the end of a loop, round or block
        self._statement: Node = None  # the call that is sure to run when its statement does
        self._is_pure = False  # in a call that is only part of an expression
        self._in_action = False
        self._passed: set[Node] = set()
        self._rounds = 0

    @abstractmethod
    def assertion(self, statement: Node, reached: Formula) -> None: ...

    @abstractmethod
    def never_reached(self, assertion: Node) -> None:
        """Constants keep control from it, at least this time."""

    def assertion_in_expression(self, statement: Node) -> None:
        raise self.unsupported("an assertion in a function that is called inside an expression", statement)

    def delayed(self, node: Node) -> None:
        raise self.unsupported("a delay", node)

    def task(self, call: Node) -> None:
        """A system task that is no message."""
        if call.subroutineName in STOPS[:2] and self.state.path is TRUE:
            raise self.error(f"with these parameters, {call.subroutineName} is reached", call)
        raise self.unsupported(f"{quoted(call.subroutineName)} as a statement", call)

    def outcome_of(self, run: Callable[[], None]) -> State:
        """What a block leaves in the variables that outlive it."""
        self.state, self._jumps, self._subroutines, self.locals = State(), {}, [], frozenset()
        self._is_pure = self._in_action = False
        try:
            run()
            self._forget([each for each in self.state.now if is_automatic(each)])
            return self.state
        finally:
            self.state = State()

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """Leaves the running block as it was, even after an error."""
        outer = self.state, self._jumps, self._subroutines, self.locals, self._is_pure
        self.state, self._subroutines = self.state.copy(), list(self._subroutines)
        try:
            yield
        finally:
            self.state, self._jumps, self._subroutines, self.locals, self._is_pure = outer

    def _forget(self, symbols: list[Node]) -> None:
        for each in symbols:
            self.state.now.pop(each, None)
            self.state.now_written.pop(each, None)

    def _pass_over(self, node: Node) -> None:
        if node is not None and node not in self._passed:
            self._passed.add(node)
            for each in found_in(node, *ASSERTIONS):
                self.never_reached(each)

    def run(self, node: Node) -> None:
        if node is None or self.state.path is FALSE:
            self._pass_over(node)
            return
        match kind(node):
            case "Empty":
                pass
            case "List":
                for each in node.list:
                    self.run(each)
            case "Block" if node.blockKind.name == "Sequential":
                with self._landing(node.blockSymbol):
                    self.run(node.body)
            case "VariableDeclaration":
                self.declare(node.symbol)
            case "ExpressionStatement":
                self.perform(node.expr)
            case "Conditional":
                self._branch(self.logic.decided(self.condition(node)), node.ifTrue, node.ifFalse)
            case "Case":
                self._case(node)
            case "ForLoop":
                self.for_loop(node)
            case "ForeachLoop":
                self.foreach_loop(node)
            case "WhileLoop" | "DoWhileLoop":
                self._loop(node, lambda done: TRUE if not done and kind(node)[0] == "D" else self.truth(node.cond))
            case "RepeatLoop":
                self._repeat(node)
            case "Break" | "Continue":
                self._jump(_BREAK if kind(node) == "Break" else _CONTINUE)
            case "Return" if self._subroutines:
                if node.expr is not None:
                    self.store(self._subroutines[-1].returnValVar, self.bits(node.expr), later=False)
                self._jump(self._subroutines[-1])
            case "Disable" if node.target.symbol in self._jumps:
                self._jump(node.target.symbol)
            case "ImmediateAssertion" if self._is_pure:
                self.assertion_in_expression(node)
            case "ImmediateAssertion" | "ConcurrentAssertion":
                self.assertion(node, self.state.path)
            case "Timed":
                raise self.unsupported("waiting, with '@' or '#', inside a process", node)
            case _:
                raise self.unsupported(f"this statement ({spelled(kind(node))})", node)

    def run_actions(self, assertion: Node, holds: Formula) -> None:
        """Those of an immediate assertion."""
        outer, self._in_action = self._in_action, True
        self._branch(holds, assertion.ifTrue, assertion.ifFalse)
        self._in_action = outer

    def declare(self, symbol: Node) -> None:
        if kind(symbol) == "FormalArgument":
            return
        if is_automatic(symbol) or (self._subroutines and symbol.initializer is None):
            self.locals |= {symbol}
            first = symbol.initializer
            self.state.now[symbol] = self._undefined(symbol) if first is None else self.bits(first)
        elif symbol.initializer is not None:
            self.static_start(symbol)

    def static_start(self, symbol: Node) -> None:
        raise self.error("a static variable with a first value is not supported here; make it 'automatic'", symbol)

    def _undefined(self, symbol: Node) -> Bits:
        width = self.width(symbol.type, symbol)
        if is_automatic(symbol) and not symbol.type.isFourState:
            return (FALSE,) * width
        return self.xs(width, f"{quoted(symbol.name)}, before it is assigned", symbol)

    def perform(self, node: Node) -> None:
        if kind(node) == "Conversion" and node.type.isVoid:
            node = node.operand
        if kind(node) == "Assignment":
            if node.timingControl is not None:
                if not node.isNonBlocking or kind(node.timingControl) != "Delay":
                    raise self.unsupported("waiting, with '@' or '#', inside a process", node)
                self.delayed(node)
            self._statement = node.right.operand if kind(node.right) == "Conversion" else node.right
            self.assignment(node)
        elif kind(node) == "UnaryOp" and node.op.name.endswith("crement"):
            old, name = self.bits(node.operand), "Add" if node.op.name.endswith("increment") else "Subtract"
            new = operators.arithmetic(name, self.logic.values(old), operators.number(1, len(old)))
            self.write(node.operand, self.logic.spoiled(new, self.logic.is_x(old)), later=False)
        elif kind(node) != "Call":
            raise self.unsupported("an expression as a statement", node)
        elif not node.isSystemCall:
            self._statement = node
            self.call(node)
        elif not node.subroutineName.startswith(_MESSAGES) and not (self._in_action and node.subroutineName in STOPS):
            self.task(node)

    @contextlib.contextmanager
    def _landing(self, target: Hashable) -> Iterator[None]:
        """Control that jumps to the end of `target` goes on after this block."""
        outer, path, waiting = self._jumps, self.state.path, list[State]()
        self._jumps = outer | {target: waiting}
        beyond = sum(len(each) for key, each in outer.items() if key is not target)
        yield
        self._jumps = outer
        for each in reversed(waiting):
            self.state = self.merged(each.path, each, self.state)
        if waiting and beyond == sum(len(each) for key, each in outer.items() if key is not target):
            self.state.path = path

    def _jump(self, target: Hashable, when: Formula = TRUE) -> None:
        if when is not FALSE:
            gone = self.state.copy()
            gone.path &= when
            self._jumps[target].append(gone)
            self.state.path &= ~when

    def _branch(self, condition: Formula, then: Node, otherwise: Node) -> None:
        if is_constant(condition):
            self._pass_over(otherwise if condition is TRUE else then)
            self.run(then if condition is TRUE else otherwise)
        else:
            self.fork(condition, partial(self.run, then), partial(self.run, otherwise))

    def _case(self, node: Node) -> None:
        """The first item that matches runs, whatever `unique` or `priority` promise."""
        value, style, items = self.bits(node.expr), node.condition.name, list(node.items)

        def is_taken(item: Node) -> Formula:
            if style == "Inside":
                return self.logic.decided(self.matches(value, item, "xz"))
            return self.is_identical(value, item, _WILDCARDS[style])

        taken = [any_of([is_taken(each) for each in item.expressions]) for item in items]
        promise, path = node.check.name.lower(), self.state.path
        if promise.startswith("unique"):
            self.hazard(path & words.at_least_of(2, taken), "two items of a 'unique case' that match", node)
        if promise in ("unique", "priority") and node.defaultCase is None:
            self.hazard(path & ~any_of(taken), f"a '{promise} case' in which no item matches", node)

        def from_item(place: int) -> None:
            while place < len(items) and taken[place] is FALSE:
                self._pass_over(items[place].stmt)
                place += 1
            if place == len(items):
                self.run(node.defaultCase)
            elif taken[place] is TRUE:
                for each in (*(item.stmt for item in items[place + 1 :]), node.defaultCase):
                    self._pass_over(each)
                self.run(items[place].stmt)
            else:
                self.fork(taken[place], partial(self.run, items[place].stmt), partial(from_item, place + 1))

        from_item(0)

    def _loop(self, node: Node, goes_on: Callable[[int], Formula], step: Callable[[], None] = lambda: None) -> None:
        """`goes_on` is told how many rounds are done."""
        with self._landing(_BREAK):
            for done in itertools.count():
                going = goes_on(done)
                if self.logic.is_never(going):
                    self._pass_over(None if done else node.body)
                    break
                self._rounds += 1
                if self._rounds > _MAX_ROUNDS:
                    raise self.error(f"the loops together have more rounds than the limit of {_MAX_ROUNDS:,}", node)
                most = self.most_own_rounds if going is TRUE else _MAX_OWN_ROUNDS // 16
                if done > most:
                    raise self.error(f"a loop needs constant bounds, and at most {self.most_own_rounds:,} rounds", node)
                self._jump(_BREAK, ~self.logic.decided(going))
                with self._landing(_CONTINUE):
                    self.run(node.body)
                if self.state.path is FALSE:
                    break
                step()

    def _repeat(self, node: Node) -> None:
        bits = self.bits(node.count)
        count, known = operators.word(self.logic.values(bits), node.count.type.isSigned), ~self.logic.is_x(bits)
        self._loop(node, lambda done: known & words.below(words.number(done), count))

    def foreach_loop(self, node: Node) -> None:
        dimensions = [each for each in node.loopDims if each.loopVar is not None]
        if any(each.range is None for each in dimensions):
            raise self.unsupported("'foreach' over an array of no fixed size", node)
        rounds = itertools.product(*(left_to_right(each.range) for each in dimensions))

        def goes_on(_: int) -> Formula:
            values = next(rounds, None)
            for each, value in zip(dimensions, values or (), strict=False):
                self.state.now[each.loopVar] = operators.number(value, each.loopVar.type.bitWidth)
            return FALSE if values is None else TRUE

        self._loop(node, goes_on)

    def for_loop(self, node: Node) -> None:
        def step() -> None:
            for each in node.steps:
                self.perform(each)

        for each in node.initializers:
            self.perform(each)
        self._loop(node, lambda _: TRUE if node.stopExpr is None else self.truth(node.stopExpr), step)

    def call(self, node: Node) -> Bits:
        routine, is_pure = node.subroutine, self._is_pure or node is not self._statement
        if routine.body is None or "DPI" in str(routine.flags):
            raise self.unsupported(f"calling {quoted(routine.name)}, which is no plain function,", node)
        if len(self._subroutines) >= _MAX_CALL_DEPTH:
            raise self.error(f"calls are nested deeper than the limit of {_MAX_CALL_DEPTH}", node)
        pairs = list(zip(routine.arguments, node.arguments, strict=True))
        result = None if routine.returnType.isVoid else routine.returnValVar
        given = {formal: self._passed_in(formal, actual) for formal, actual in pairs}
        given |= {} if result is None else {result: self._undefined(result)}
        before, outer = self.state.copy(), (self.locals, self._is_pure)
        self.locals, self._is_pure = self.locals | set(given), is_pure
        self.state.now |= given
        self._subroutines.append(routine)
        with self._landing(routine):
            self.run(routine.body)
        self._subroutines.pop()
        ends = {symbol: self.state.now[symbol] for symbol in given}
        own = [each for each in self.state.now if self.is_local(each)]
        self.locals, self._is_pure = outer
        self._forget(own)
        self.state.now |= {each: before.now[each] for each in own if each in before.now}
        for formal, actual in pairs:
            if formal.direction.name != "In":
                self.write_out(actual.left, ends[formal], formal.type)
        if is_pure:
            for old, new in ((before.now, self.state.now), (before.later, self.state.later)):
                for symbol in [each for each in new if new[each] != old.get(each)]:
                    what = f"a function that assigns to {quoted(symbol.name)} outside it, inside an expression,"
                    raise self.unsupported(what, node)
            self.state = before
        return () if result is None else ends[result]

    def _passed_in(self, formal: Node, actual: Node) -> Bits:
        match formal.direction.name:
            case "In":
                return self.bits(actual)
            case "Out":
                return self._undefined(formal)
            case "InOut" if kind(actual) == "Assignment":
                of = actual.left.type
                return self.converted(self.bits(actual.left), of, formal.type, of.isSigned)
        raise self.unsupported("a 'ref' argument", actual if kind(actual) in NAMES else formal)

    def write_out(self, target: Node, bits: Bits, of: Node) -> None:
        """To what an output is connected to."""
        self.width(target.type, target)
        self.write(target, self.converted(bits, of, target.type, of.isSigned), later=False)
