"""Runs procedural code on formulas: both branches of each `if`, and each round of a loop."""

from __future__ import annotations

import contextlib
import itertools
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, any_of

from ... import words
from ...source import quoted
from ..elaboration import Node, Parsed, kind, spelled
from . import operators
from .expressions import SELECTS, Expressions
from .operators import Bits, choose

_MAX_ROUNDS = 100_000  # of all loops together
_MAX_OWN_ROUNDS = 1 << 12  # of one loop, so that one that never ends is soon refused
_MAX_CALL_DEPTH = 64
_WILDCARDS = {"Normal": "", "WildcardJustZ": "z", "WildcardXOrZ": "xz", "Inside": "xz"}
_MESSAGES = ("$display", "$write", "$info", "$warning")


@dataclass
class State:
    now: dict[Node, Bits] = field(default_factory=dict)  # by symbol, after `=`
    later: dict[Node, Bits] = field(default_factory=dict)  # after `<=`
    broke: Formula = FALSE
    returned: Formula = FALSE

    @property
    def left(self) -> Formula:
        return self.broke | self.returned


class Procedures(Expressions):
    def __init__(self, parsed: Parsed, scope: Node) -> None:
        super().__init__(parsed, scope)
        self.state = State()
        self._path = TRUE
        self._functions: list[Node] = []
        self._targets: list[Bits] = []  # what `x` is in `x += ...`
        self._rounds = 0

    @abstractmethod
    def variable(self, symbol: Node, use: Node) -> Bits:
        """Its value from outside the running block."""

    @abstractmethod
    def assertion(self, statement: Node, reached: Formula, label: str) -> None: ...

    def bits(self, node: Node) -> Bits:
        return self._targets[-1] if kind(node) == "LValueReference" else super().bits(node)

    def read(self, symbol: Node, use: Node) -> Bits:
        return self.state.now.get(symbol) or self.variable(symbol, use)

    @contextlib.contextmanager
    def sampling(self) -> Iterator[None]:
        """Variables read as they were before the running block."""
        outer = self.state
        self.state = State({symbol: bits for symbol, bits in outer.now.items() if is_automatic(symbol)})
        try:
            yield
        finally:
            self.state = outer

    def sampled(self, node: Node) -> Bits:
        with self.sampling():
            return self.bits(node)

    def assigned_by(self, run: Callable[[], None]) -> dict[Node, Bits]:
        """What a block leaves in the variables that outlive it."""
        self.state, self._path = State(), TRUE
        try:
            run()
            for symbol in self.state.now.keys() & self.state.later.keys():
                raise self.error(f"{quoted(symbol.name)} is assigned with both '=' and '<='", symbol)
            return {key: bits for key, bits in (self.state.now | self.state.later).items() if not is_automatic(key)}
        finally:
            self.state = State()

    def run(self, node: Node, label: str = "") -> None:
        match kind(node):
            case "Empty":
                pass
            case "List":
                for each in node.list:
                    self.run(each)
            case "Block" if node.blockKind.name == "Sequential":
                self.run(node.body, node.blockSymbol.name if node.blockSymbol is not None else "")
            case "VariableDeclaration":
                self.declare(node.symbol)
            case "ExpressionStatement":
                self.perform(node.expr)
            case "Conditional":
                otherwise = (lambda: None) if node.ifFalse is None else partial(self.run, node.ifFalse)
                self._branch(self.condition(node), partial(self.run, node.ifTrue), otherwise)
            case "Case":
                self._case(node, self.bits(node.expr), list(node.items))
            case "ForLoop":
                self.for_loop(node)
            case "ForeachLoop":
                self.foreach_loop(node)
            case "Break":
                self.state.broke |= ~self.state.returned
            case "Return" if self._functions:
                self.store(self._functions[-1].returnValVar, node, self.bits(node.expr), later=False)
                self.state.returned |= ~self.state.broke
            case "ImmediateAssertion" | "ConcurrentAssertion" if not self._functions:
                self.assertion(node, self._path & ~self.state.left, label)
            case _:
                raise self.unsupported(f"this statement ({spelled(kind(node))})", node)

    def declare(self, symbol: Node) -> None:
        if is_automatic(symbol) or (self._functions and symbol.initializer is None):
            self.state.now[symbol] = (
                self._undefined(symbol) if symbol.initializer is None else self.bits(symbol.initializer)
            )
        elif symbol.initializer is not None:
            raise self.error("a static variable with a first value is not supported here; make it 'automatic'", symbol)

    def _undefined(self, symbol: Node) -> Bits:
        zero = is_automatic(symbol) and not symbol.type.isFourState
        return tuple(FALSE if zero else self.any_bit() for _ in range(self.width(symbol.type, symbol)))

    def perform(self, node: Node) -> None:
        if kind(node) == "Assignment" and node.timingControl is None:
            self._targets.append(self.bits(node.left) if node.isCompound else ())
            self.assign(node.left, node.right, later=node.isNonBlocking)
            self._targets.pop()
        elif kind(node) == "UnaryOp" and node.op.name.endswith("crement"):
            old = self.bits(node.operand)
            name = "Add" if node.op.name.endswith("increment") else "Subtract"
            self.write(node.operand, operators.arithmetic(name, old, operators.number(1, len(old))), later=False)
        elif kind(node) == "Call" and node.subroutineName in ("$error", "$fatal") and self._path is TRUE:
            raise self.error(f"with these parameters, {node.subroutineName} is reached", node)
        elif kind(node) != "Call" or node.subroutineName not in _MESSAGES:
            what = quoted(node.subroutineName) if kind(node) == "Call" else "a delay or an expression"
            raise self.unsupported(f"{what} as a statement", node)

    def assign(self, target: Node, value: Node, *, later: bool) -> None:
        self.write(target, self.bits(value), later=later)

    def store(self, symbol: Node, use: Node, bits: Bits, *, later: bool) -> None:
        values = self.state.later if later else self.state.now
        if self.state.left is not FALSE:
            bits = choose(self.state.left, values.get(symbol) or self.variable(symbol, use), bits)
        values[symbol] = bits

    def write(self, target: Node, bits: Bits, *, later: bool) -> None:
        if kind(target) == "NamedValue":
            self.store(target.symbol, target, bits, later=later)
        elif kind(target) == "Concatenation":
            for part in reversed(list(target.operands)):
                width = self.width(part.type, part)
                self.write(part, bits[:width], later=later)
                bits = bits[width:]
        elif kind(target) in SELECTS:
            whole = list(self._pending(target.value, later))
            for when, start in self.places(target):
                for place, bit in enumerate(bits, start):
                    if 0 <= place < len(whole):
                        whole[place] = words.either(when, bit, whole[place])
            self.write(target.value, tuple(whole), later=later)
        else:
            raise self.unsupported(f"assigning to this ({spelled(kind(target))})", target)

    def _pending(self, target: Node, later: bool) -> Bits:
        if kind(target) in SELECTS:
            return self.selected(target, self._pending(target.value, later))
        if later and kind(target) == "NamedValue":
            return self.state.later.get(target.symbol) or self.variable(target.symbol, target)
        return self.bits(target)

    def _branch(self, condition: Formula, then: Callable[[], None], otherwise: Callable[[], None]) -> None:
        if condition is TRUE or condition is FALSE:
            (then if condition is TRUE else otherwise)()
            return
        before, path, ends = self.state, self._path, []
        for taken, run in ((condition, then), (~condition, otherwise)):
            self.state = State(dict(before.now), dict(before.later), before.broke, before.returned)
            self._path = path & taken
            run()
            ends.append(self.state)
        yes, no = ends
        self._path, self.state = (
            path,
            State(
                self._merged(condition, yes.now, no.now),
                self._merged(condition, yes.later, no.later),
                words.either(condition, yes.broke, no.broke),
                words.either(condition, yes.returned, no.returned),
            ),
        )

    def _merged(self, condition: Formula, yes: dict[Node, Bits], no: dict[Node, Bits]) -> dict[Node, Bits]:
        return {
            symbol: choose(condition, *(each.get(symbol) or self.unassigned(symbol) for each in (yes, no)))
            for symbol in yes | no
            if not is_automatic(symbol) or (symbol in yes and symbol in no)
        }

    def unassigned(self, symbol: Node) -> Bits:
        return self.variable(symbol, symbol)

    def _case(self, node: Node, value: Bits, items: list[Node]) -> None:
        if items:
            wildcards = _WILDCARDS[node.condition.name]
            taken = any_of([self.matches(value, each, wildcards) for each in items[0].expressions])
            self._branch(taken, partial(self.run, items[0].stmt), partial(self._case, node, value, items[1:]))
        elif node.defaultCase is not None:
            self.run(node.defaultCase)

    def foreach_loop(self, node: Node) -> None:
        dimensions = [each for each in node.loopDims if each.loopVar is not None]
        if any(each.range is None for each in dimensions):
            raise self.unsupported("'foreach' over an array of no fixed size", node)
        outer = self.state.broke
        for values in itertools.product(*(_left_to_right(each.range) for each in dimensions)):
            self._count_round(node)
            for each, value in zip(dimensions, values, strict=True):
                self.state.now[each.loopVar] = operators.number(value, each.loopVar.type.bitWidth)
            self.run(node.body)
        self.state.broke = outer

    def _count_round(self, loop: Node) -> None:
        self._rounds += 1
        if self._rounds > _MAX_ROUNDS:
            raise self.error(f"the loops together have more rounds than the limit of {_MAX_ROUNDS:,}", loop)

    def for_loop(self, node: Node) -> None:
        for each in node.initializers:
            self.perform(each)
        outer, rounds = self.state.broke, itertools.count()
        while self.state.left is not TRUE:
            going = FALSE if node.stopExpr is None else self.truth(node.stopExpr)
            self._count_round(node)
            if node.stopExpr is None or going not in (TRUE, FALSE) or next(rounds) > _MAX_OWN_ROUNDS:
                raise self.error(f"a loop needs constant bounds, and at most {_MAX_OWN_ROUNDS:,} rounds", node)
            if going is FALSE:
                break
            self.run(node.body)
            # A variable that ends with the loop can go on counting after a `break`.
            broke, returned = self.state.broke, self.state.returned
            if not len(node.initializers):
                self.state.broke = self.state.returned = FALSE
            for each in node.steps:
                self.perform(each)
            self.state.broke, self.state.returned = broke, returned
        self.state.broke = outer

    def call(self, node: Node) -> Bits:
        function = node.subroutine
        if function.returnValVar is None or function.body is None or "DPI" in str(function.flags):
            raise self.unsupported(f"calling {quoted(function.name)}, which is no plain function,", node)
        if any(each.direction.name != "In" for each in function.arguments):
            raise self.unsupported("a function with an argument that is no input", node)
        if len(self._functions) >= _MAX_CALL_DEPTH:
            raise self.error(f"calls are nested deeper than the limit of {_MAX_CALL_DEPTH}", node)
        given = {formal: self.bits(actual) for formal, actual in zip(function.arguments, node.arguments, strict=True)}
        outer, result = self.state, function.returnValVar
        self.state = State(outer.now | given | {result: self._undefined(result)})
        self._functions.append(function)
        try:
            self.run(function.body)
            for symbol, bits in (self.state.now | self.state.later).items():
                if bits != outer.now.get(symbol) and not symbol.lexicalPath.startswith(function.lexicalPath + "."):
                    raise self.unsupported(f"a function that assigns to {quoted(symbol.name)} outside it", node)
            return self.state.now[result]
        finally:
            self._functions.pop()
            self.state = outer


def _left_to_right(span: Node) -> range:
    step = 1 if span.left <= span.right else -1
    return range(span.left, span.right + step, step)


def is_automatic(symbol: Node) -> bool:
    return hasattr(symbol, "lifetime") and symbol.lifetime.name == "Automatic"
