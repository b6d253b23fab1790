"""The bits of an expression, as IEEE 1800 defines them. What an `x` is, `logic` decides."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

import pyslang

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, constant, iff

from ..source import quoted
from . import layout, operators
from .layout import Places
from .logic import TwoState
from .operators import BITWISE, COMPARISONS, LOGICAL, Bits, choose, is_constant, number, resized, value_of
from .parsing import Parsed
from .syntax import Node, kind, spelled

_Value = TypeVar("_Value")
_INT_BITS = 32
MAX_BITS = 1 << 16
SELECTS = ("ElementSelect", "RangeSelect", "MemberAccess")
NAMES = ("NamedValue", "HierarchicalValue")
PATTERNS = ("SimpleAssignmentPattern", "StructuredAssignmentPattern", "ReplicatedAssignmentPattern")


class Expressions(ABC):
    most_bits = MAX_BITS

    def __init__(self, parsed: Parsed, scope: Node, logic: TwoState) -> None:
        self.parsed = parsed
        self.logic = logic
        self._scope = scope
        self.unless: list[Formula] = []  # if one of these is 1, `?:`, `&&` or `||` does not evaluate this operand

    @abstractmethod
    def read(self, symbol: Node, use: Node) -> Bits: ...
    @abstractmethod
    def call(self, node: Node) -> Bits: ...
    @abstractmethod
    def system_call(self, node: Node) -> Bits: ...

    def error(self, cause: str, node: Node) -> InputError:
        return self.parsed.error(cause, node)

    def unsupported(self, what: str, node: Node) -> InputError:
        return self.error(f"{what} is not supported", node)

    def width(self, of: Node, place: Node) -> int:
        if of.isError:
            raise self.error("slang cannot work out this expression; is a range reversed?", place)
        width = layout.width_of(of)
        if width is None:
            raise self.unsupported(f"the type {quoted(str(of))}", place)
        if width > self.most_bits:
            raise self.error(f"this value has {width:,} bits, more than the limit of {self.most_bits:,}", place)
        return width

    def xs(self, width: int, why: str, place: Node) -> Bits:
        return tuple(self.logic.x(why, place) for _ in range(width))

    def truth(self, node: Node) -> Formula:
        return any_of(self.bits(node))

    def integer(self, node: Node, what: str) -> int:
        value = value_of(self.bits(node), node.type.isSigned)
        if value is None:
            raise self.error(f"{what} must be a constant", node)
        return value

    def bits(self, node: Node) -> Bits:
        match kind(node):
            case "IntegerLiteral" | "UnbasedUnsizedIntegerLiteral":
                return self._literal(node.value, node)
            case "NamedValue" | "HierarchicalValue":
                symbol = node.symbol
                is_fixed = kind(symbol) in ("Parameter", "EnumValue", "Specparam")
                return self.parameter(node) if is_fixed else self.read(symbol, node)
            case "ElementSelect" | "RangeSelect" | "MemberAccess":
                return self.selected(node, self.bits(node.value))
        width = self.width(node.type, node)
        match kind(node):
            case "Conversion":
                return self._conversion(node, width)
            case "UnaryOp":
                return resized(self._unary(node), width)
            case "BinaryOp" if layout.width_of(node.left.type) and layout.width_of(node.right.type):
                return resized(self._binary(node), width)
            case "ConditionalOp":
                condition = self.condition(node)
                if is_constant(condition):
                    return self.bits(node.left if condition is TRUE else node.right)
                return self.logic.blended(
                    condition,
                    self._unless(~condition, self.bits, node.left),
                    self._unless(condition, self.bits, node.right),
                )
            case "Concatenation":
                return layout.joined([self.bits(each) for each in node.operands if not each.type.isVoid], node.type)
            case "Replication":
                return self.bits(node.concat) * self.integer(node.count, "a replication's count")
            case pattern if pattern in PATTERNS:
                bits = layout.joined([self.bits(each) for each in node.elements], node.type)
                return bits * (width // len(bits))
            case "Inside":
                left = self.bits(node.left)
                return (any_of(self.matches(left, each, "xz") for each in node.rangeList),)
            case "Call":
                return resized(self.folded(node) or (self.system_call if node.isSystemCall else self.call)(node), width)
        return self._folded_or_refused(node)

    def _unless(self, settled: Formula, evaluate: Callable[[Node], _Value], operand: Node) -> _Value:
        self.unless.append(settled)
        try:
            return evaluate(operand)
        finally:
            self.unless.pop()

    def _folded_or_refused(self, node: Node) -> Bits:
        found = self.folded(node)
        if found is None:
            raise self.unsupported(f"this expression ({spelled(kind(node))})", node)
        return found

    def _conversion(self, node: Node, width: int) -> Bits:
        operand = node.operand
        if kind(operand) == "Streaming":
            stream = self._stream(operand)
            return layout.unpacked((FALSE,) * (width - len(stream)) + stream, node.type)
        if layout.width_of(operand.type) is None:
            return self._folded_or_refused(node)
        # An operand takes the sign of the operation before it is extended (11.8.2).
        signed = (node if node.conversionKind.name == "Propagated" else operand).type.isSigned
        return self.converted(self.bits(operand), operand.type, node.type, signed)

    def converted(self, bits: Bits, of: Node, to: Node, signed: bool) -> Bits:
        if of.isFourState and not to.isFourState:
            bits = tuple(map(self.logic.decided, bits))
        return layout.unpacked(resized(layout.packed(bits, of), layout.width_of(to) or 0, signed), to)

    def _stream(self, node: Node) -> Bits:
        bits: Bits = ()
        for each in node.streams:
            if each.withExpr is not None:
                raise self.unsupported("'with' in a stream", node)
            part = each.operand
            bits = (
                self._stream(part) if kind(part) == "Streaming" else layout.packed(self.bits(part), part.type)
            ) + bits
        size = node.sliceSize or len(bits)
        return tuple(bit for start in reversed(range(0, len(bits), size)) for bit in bits[start : start + size])

    def condition(self, node: Node) -> Formula:
        if any(each.pattern is not None for each in node.conditions):
            raise self.unsupported("'matches'", node)
        return all_of([self.truth(each.expr) for each in node.conditions])

    def parameter(self, node: Node) -> Bits:
        return self._constant(node.symbol.value, node.type, node)

    def evaluated(self, node: Node) -> Node:
        """slang's constant, which is false if there is none."""
        return node.eval(pyslang.ast.EvalContext(self._scope))

    def folded(self, node: Node) -> Bits | None:
        """The value, if slang can compute it."""
        value = self.evaluated(node)
        return self._literal(value.value, node) if value and isinstance(value.value, pyslang.SVInt) else None

    def _constant(self, value: Node, of: Node, place: Node) -> Bits:
        if isinstance(value.value, pyslang.SVInt):
            return self._literal(value.value, place)
        if layout.width_of(of) is None:
            raise self.unsupported(f"the constant {quoted(str(value))}", place)
        pairs = zip(value.value, layout.parts_of(of), strict=True)
        return layout.joined([self._constant(each, part, place) for each, part in pairs], of)

    def _literal(self, value: Node, place: Node) -> Bits:
        if not value.hasUnknown:
            return number(int(value), value.bitWidth)
        why = "the constant"
        return tuple(constant(digit == "1") if digit in "01" else self.logic.x(why, place) for digit in _digits(value))

    def pattern(self, node: Node) -> str | None:
        """The digits of a constant that has an `x` or a `z`."""
        value = self.evaluated(node)
        return _digits(value.value) if value and node.type.isIntegral and value.hasUnknown() else None

    def matches(self, left: Bits, item: Node, wildcards: str) -> Formula:
        """As `inside` and `==?` match: an `x` on the left makes the answer `x`."""
        if kind(item) == "ValueRange":
            ends = ((item.left, "GreaterThanEqual"), (item.right, "LessThanEqual"))
            bounds = ((end, name) for end, name in ends if not _is_unbounded(end))
            return all_of(self._compared(name, left, self.bits(end), end.type.isSigned) for end, name in bounds)
        right = self.bits(item)
        if len(right) != len(left):
            raise self.unsupported("an array in a list of values", item)
        triples = zip(left, right, self.pattern(item) or "0" * len(left), strict=True)
        return all_of(self._gate("BinaryXnor", a, b) for a, b, digit in triples if digit not in wildcards)

    def is_identical(self, left: Bits, item: Node, wildcards: str = "") -> Formula:
        """As `===` and an item of `case` match."""
        logic, right = self.logic, self.bits(item)
        digits = self.pattern(item) or "0" * len(left)
        known = [(a, b) for a, b, digit in zip(left, right, digits, strict=True) if digit in "01"]
        unknown = [a for a, digit in zip(left, digits, strict=True) if digit not in "01" + wildcards]
        if "x" in wildcards:
            return all_of(logic.decided(iff(a, b)) | logic.is_x((a, b)) for a, b in known)
        same = logic.identical(tuple(a for a, _ in known), tuple(b for _, b in known))
        return all_of([same, *(logic.observed(logic.is_x((a,))) for a in unknown)])

    def _gate(self, name: str, a: Formula, b: Formula) -> Formula:
        bit = BITWISE[name](a, b)
        # Formulas know that `a ^ a` is 0. A simulator does not.
        return self.logic.spoiled((bit,), self.logic.is_x((a, b)))[0] if "X" in name and is_constant(bit) else bit

    def _unary(self, node: Node) -> Bits:
        name, logic = node.op.name, self.logic
        if name == "LogicalNot":
            return (~self.truth(node.operand),)
        if name.endswith("crement"):
            raise self.unsupported("'++' or '--' inside an expression", node)
        bits = self.bits(node.operand)
        if name == "BitwiseNot":
            return tuple(~bit for bit in bits)
        if name in ("Plus", "Minus"):
            return bits if name == "Plus" else logic.spoiled(operators.negated(logic.values(bits)), logic.is_x(bits))
        reduced = (operators.reduced(name, bits),)
        return logic.spoiled(reduced, logic.is_x(bits)) if "X" in name else reduced

    def _binary(self, node: Node) -> Bits:
        name, signed, logic = node.op.name, node.left.type.isSigned, self.logic
        if name == "LogicalEquivalence":
            return (self._gate("BinaryXnor", self.truth(node.left), self.truth(node.right)),)
        if name in LOGICAL:
            first = self.truth(node.left)
            return (
                LOGICAL[name](first, self._unless(first if name == "LogicalOr" else ~first, self.truth, node.right)),
            )
        if name.startswith(("Case", "Wildcard")):
            exact = name.startswith("Case")
            value, item = (node.right, node.left) if exact and self.pattern(node.left) else (node.left, node.right)
            same = self.is_identical(self.bits(value), item) if exact else self.matches(self.bits(value), item, "xz")
            return (~same if name.endswith("Inequality") else same,)
        left, right = self.bits(node.left), self.bits(node.right)
        if name in BITWISE:
            return tuple(map(functools.partial(self._gate, name), left, right))
        if name in COMPARISONS:
            return (self._compared(name, left, right, signed),)
        if "Shift" in name:
            fill = left[-1] if name == "ArithmeticShiftRight" and signed else FALSE
            shifted = operators.shifted(left, logic.values(right), left=name.endswith("Left"), fill=fill)
            return logic.spoiled(shifted, logic.is_x(right))
        return logic.spoiled(self._arithmetic(node, logic.values(left), logic.values(right)), logic.is_x(left + right))

    def _compared(self, name: str, a: Bits, b: Bits, signed: bool) -> Formula:
        logic = self.logic
        if COMPARISONS[name][0]:
            holds = operators.compare(name, logic.values(a), logic.values(b), signed)
            return logic.spoiled((holds,), logic.is_x(a + b))[0]
        same = operators.compare("Equality", a, b, signed)
        if same is not FALSE:
            same &= all_of(self._gate("BinaryXnor", x, y) for x, y in zip(a, b, strict=True) if x is y)
        return ~same if COMPARISONS[name][2] else same

    def _arithmetic(self, node: Node, left: Bits, right: Bits) -> Bits:
        name = node.op.name
        if name in ("Divide", "Mod"):
            bits, by_zero = operators.divided(left, right, node.left.type.isSigned)[name == "Mod"], ~any_of(right)
            return bits if by_zero is FALSE else choose(by_zero, self.xs(len(bits), "a division by zero", node), bits)
        if name != "Power":
            return operators.arithmetic(name, left, right)
        width, signed = len(left), node.right.type.isSigned
        if value_of(left, node.left.type.isSigned) == 2:
            return operators.shifted(number(1, width), (*right, *[right[-1]] * signed * width), left=True)
        times = value_of(right, signed)
        if times is None or times < 0:
            raise self.unsupported("'**' other than '2 ** x' and with a constant exponent", node)
        return operators.power(left, times)

    def places(self, node: Node) -> Places:
        of = node.value.type
        if kind(node) == "MemberAccess":
            self.width(of, node)
            return Places([(TRUE, layout.field_start(node.member, of))])
        size = self.width(of, node) // of.fixedRange.width
        count = self.width(node.type, node) // size
        if kind(node) == "RangeSelect" and node.selectionKind.name == "Simple":
            lowest = min(self.integer(end, "a slice's end") for end in (node.left, node.right))
            return Places([(TRUE, layout.element_start(of, size, lowest, count))])
        selector = node.selector if kind(node) == "ElementSelect" else node.left
        below = count - 1 if kind(node) == "RangeSelect" and node.selectionKind.name == "IndexedDown" else 0
        index = self.bits(selector)
        word = operators.word(self.logic.values(index), selector.type.isSigned)
        places = replace(layout.indexed(of, size, count, word, below), index=index)
        if word.high >> _INT_BITS - 1 and not selector.type.isSigned:
            negative = operators.word((*word.bits[: _INT_BITS - 1], TRUE), True)
            starts = layout.indexed(of, size, count, negative, below).starts
            return replace(places, wrapped=[(word.bits[_INT_BITS - 1] & when, start) for when, start in starts])
        return places

    def selected(self, node: Node, whole: Bits) -> Bits:
        places, width, why = self.places(node), self.width(node.type, node), "a read out of range"

        def part(start: int) -> Bits:
            if 0 <= start <= len(whole) - width:
                return whole[start : start + width]
            return tuple(
                whole[at] if 0 <= at < len(whole) else self.logic.x(why, node) for at in range(start, start + width)
            )

        ways = [(when, part(start)) for when, start in places.starts]
        if places.missed is not FALSE:
            ways.append((places.missed, self.xs(width, why, node)))
        if len(ways) == 1 and ways[0][0] is TRUE:
            bits = ways[0][1]
        else:
            bits = tuple(any_of([when & each[k] for when, each in ways]) for k in range(width))
        return self.logic.spoiled(bits, self.logic.is_x(places.index))


def _is_unbounded(end: Node) -> bool:
    return bool(end.type.isUnbounded or (kind(end) == "Conversion" and _is_unbounded(end.operand)))


def _digits(value: Node) -> str:
    """Least significant first."""
    return "".join(str(value[place]).lower() for place in range(value.bitWidth))
