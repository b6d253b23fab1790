"""The bits of an expression. Signals have two values; an `x` is a bit that may be either."""

from __future__ import annotations

import itertools
from abc import ABC, abstractmethod

import pyslang

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import FALSE, TRUE, Count, Formula, all_of, any_of, constant, iff

from ... import words
from ...source import quoted
from ..elaboration import Node, Parsed, kind, spelled
from ..temporal.past import past, unknown
from ..temporal.sequences import MAX_UNROLLED
from . import operators
from .operators import BITWISE, COMPARISONS, LOGICAL, Bits, choose, number, resized, value_of

MAX_BITS = 1 << 16
SELECTS = ("ElementSelect", "RangeSelect", "MemberAccess")
_CHANGES = ("$rose", "$fell", "$stable", "$changed")


class Expressions(ABC):
    def __init__(self, parsed: Parsed, scope: Node) -> None:
        self.parsed = parsed
        self._scope = scope
        self._unknowns = itertools.count()

    @abstractmethod
    def read(self, symbol: Node, use: Node) -> Bits: ...
    @abstractmethod
    def call(self, node: Node) -> Bits: ...
    @abstractmethod
    def sampled(self, node: Node) -> Bits: ...
    @abstractmethod
    def check_clock(self, event: Node) -> None: ...

    def error(self, cause: str, node: Node) -> InputError:
        return self.parsed.error(cause, node)

    def unsupported(self, what: str, node: Node) -> InputError:
        return self.error(f"{what} is not supported", node)

    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]:
        return [(each.delay.min, each.delay.max) for each in concatenation.elements]

    def growing_end(self, unary: Node) -> Count | None:
        """Of the range of `always` or `eventually`, where the size is left open."""
        return None

    def growing_count(self, repeated: Node) -> Count | None:
        return None

    def width(self, of: Node, place: Node) -> int:
        if of.isError:
            raise self.error("slang cannot work out this expression; is a range reversed?", place)
        if not of.isIntegral and not (of.isUnpackedArray and of.hasFixedRange):
            raise self.unsupported(f"the type {quoted(str(of))}", place)
        width = of.bitWidth if of.isIntegral else of.fixedRange.width * self.width(of.arrayElementType, place)
        if width > MAX_BITS:
            raise self.error(f"this value has {width:,} bits, more than the limit of {MAX_BITS:,}", place)
        return int(width)

    def truth(self, node: Node) -> Formula:
        return any_of(self.bits(node))

    def integer(self, node: Node, what: str) -> int:
        value = value_of(self.bits(node), node.type.isSigned)
        if value is None:
            raise self.error(f"{what} must be a constant", node)
        return value

    def bits(self, node: Node) -> Bits:
        width = self.width(node.type, node)
        match kind(node):
            case "IntegerLiteral" | "UnbasedUnsizedIntegerLiteral":
                return self._literal(node.value)
            case "NamedValue" | "HierarchicalValue":
                if kind(node.symbol) in ("Parameter", "EnumValue"):
                    return self.parameter(node)
                return self.read(node.symbol, node)
            case "Conversion" if node.type.isIntegral and node.operand.type.isIntegral:
                # An operand takes the sign of the operation before it is extended (11.8.2).
                signed = (node if node.conversionKind.name == "Propagated" else node.operand).type.isSigned
                return resized(self.bits(node.operand), width, signed)
            case "UnaryOp":
                return resized(self._unary(node), width)
            case "BinaryOp":
                return resized(self._binary(node), width)
            case "ConditionalOp":
                condition = self.condition(node)
                if condition is TRUE or condition is FALSE:
                    return self.bits(node.left if condition is TRUE else node.right)
                return choose(condition, self.bits(node.left), self.bits(node.right))
            case "Concatenation" if node.type.isIntegral:
                operands = (each for each in reversed(list(node.operands)) if not each.type.isVoid)
                return tuple(bit for each in operands for bit in self.bits(each))
            case "Replication":
                return self.bits(node.concat) * self.integer(node.count, "a replication's count")
            case "SimpleAssignmentPattern" | "StructuredAssignmentPattern":
                parts = [self.bits(each) for each in node.elements]
                ascending = node.type.isUnpackedArray and node.type.fixedRange.left <= node.type.fixedRange.right
                return tuple(bit for part in (parts if ascending else reversed(parts)) for bit in part)
            case "ElementSelect" | "RangeSelect" | "MemberAccess":
                return self.selected(node, self.bits(node.value))
            case "Inside":
                left = self.bits(node.left)
                return (any_of(self.matches(left, each, "xz") for each in node.rangeList),)
            case "Call":
                return resized(
                    self.folded(node) or (self._system_call if node.isSystemCall else self.call)(node), width
                )
        raise self.unsupported(f"this expression ({spelled(kind(node))})", node)

    def condition(self, node: Node) -> Formula:
        if any(each.pattern is not None for each in node.conditions):
            raise self.unsupported("'matches'", node)
        return all_of([self.truth(each.expr) for each in node.conditions])

    def parameter(self, node: Node) -> Bits:
        return self._constant(node.symbol.value, node.type, node)

    def folded(self, node: Node) -> Bits | None:
        """The value, if slang can compute it."""
        value = node.eval(pyslang.ast.EvalContext(self._scope))
        return self._literal(value.value) if value and isinstance(value.value, pyslang.SVInt) else None

    def _constant(self, value: Node, of: Node, place: Node) -> Bits:
        if isinstance(value.value, pyslang.SVInt):
            return self._literal(value.value)
        if not of.isUnpackedArray:
            raise self.unsupported(f"the constant {quoted(str(value))}", place)
        parts = value.value if of.fixedRange.left <= of.fixedRange.right else reversed(value.value)
        return tuple(bit for each in parts for bit in self._constant(each, of.arrayElementType, place))

    def _literal(self, value: Node) -> Bits:
        return tuple(constant(digit == "1") if digit in "01" else self.any_bit() for digit in _digits(value))

    def any_bit(self) -> Formula:
        return unknown(str(next(self._unknowns)))

    def _pattern(self, node: Node) -> str | None:
        """The digits of a constant that has an `x` or a `z`."""
        value = node.eval(pyslang.ast.EvalContext(self._scope))
        return _digits(value.value) if value and node.type.isIntegral and value.hasUnknown() else None

    def matches(self, left: Bits, item: Node, wildcards: str = "") -> Formula:
        """As an item of `inside` or `case` matches. No signal equals an `x` or a `z` that is no wildcard."""
        if kind(item) == "ValueRange":
            ends = ((item.left, "GreaterThanEqual"), (item.right, "LessThanEqual"))
            bounds = ((end, name) for end, name in ends if not end.type.isUnbounded)
            return all_of(operators.compare(name, left, self.bits(end), end.type.isSigned) for end, name in bounds)
        right = self.bits(item)
        if len(right) != len(left):
            raise self.unsupported("an array in a list of values", item)
        digits = self._pattern(item) or "0" * len(left)
        triples = zip(left, right, digits, strict=True)
        return all_of(iff(a, b) if digit in "01" else constant(digit in wildcards) for a, b, digit in triples)

    def _unary(self, node: Node) -> Bits:
        name = node.op.name
        if name == "LogicalNot":
            return (~self.truth(node.operand),)
        if name.endswith("crement"):
            raise self.unsupported("'++' or '--' inside an expression", node)
        bits = self.bits(node.operand)
        if name == "BitwiseNot":
            return tuple(~bit for bit in bits)
        if name in ("Plus", "Minus"):
            return bits if name == "Plus" else operators.negated(bits)
        return (operators.reduced(name, bits),)

    def _binary(self, node: Node) -> Bits:
        name, signed = node.op.name, node.left.type.isSigned
        if name in LOGICAL:
            return (LOGICAL[name](self.truth(node.left), self.truth(node.right)),)
        if name.startswith(("Case", "Wildcard")):
            exact = name.startswith("Case")
            value, item = (node.right, node.left) if exact and self._pattern(node.left) else (node.left, node.right)
            same = self.matches(self.bits(value), item, "" if exact else "xz")
            return (~same if name.endswith("Inequality") else same,)
        left, right = self.bits(node.left), self.bits(node.right)
        if name in BITWISE:
            return tuple(map(BITWISE[name], left, right))
        if name in COMPARISONS:
            if not node.left.type.isIntegral and node.left.type.fixedRange != node.right.type.fixedRange:
                raise self.unsupported("comparing arrays with different ranges", node)
            return (operators.compare(name, left, right, signed),)
        if "Shift" in name:
            fill = left[-1] if name == "ArithmeticShiftRight" and signed else FALSE
            return operators.shifted(left, right, left=name.endswith("Left"), fill=fill)
        if name == "Power":
            return self._power(node, left, right)
        if name in ("Divide", "Mod"):
            return self._unless(~any_of(right), operators.divided(left, right, signed)[name == "Mod"])
        return operators.arithmetic(name, left, right)

    def _power(self, node: Node, base: Bits, exponent: Bits) -> Bits:
        width, signed = len(base), node.right.type.isSigned
        if value_of(base, node.left.type.isSigned) == 2:
            return operators.shifted(number(1, width), (*exponent, *[exponent[-1]] * signed * width), left=True)
        known, times = value_of(base), value_of(exponent, signed)
        if known is None or times is None or times < 0:
            raise self.unsupported("'**' other than '2 ** x' and between constants", node)
        return number(pow(known, times, 1 << width), width)

    def _unless(self, undefined: Formula, bits: Bits) -> Bits:
        return bits if undefined is FALSE else choose(undefined, tuple(self.any_bit() for _ in bits), bits)

    def places(self, node: Node) -> list[tuple[Formula, int]]:
        """Where a select can start in its operand, each with its condition. Only those that touch it are listed."""
        if kind(node) == "MemberAccess":
            if not node.value.type.isIntegral:
                raise self.unsupported("an unpacked struct", node)
            return [(TRUE, node.member.bitOffset)]
        of = node.value.type
        span = of.fixedRange
        size = self.width(of, node) // span.width
        count = self.width(node.type, node) // size
        downwards = of.isIntegral and span.left < span.right

        def start(lowest: int) -> int:
            return int(size * (span.upper - lowest - count + 1 if downwards else lowest - span.lower))

        if kind(node) == "RangeSelect" and node.selectionKind.name == "Simple":
            return [(TRUE, start(min(self.integer(end, "a slice's end") for end in (node.left, node.right))))]
        selector = node.selector if kind(node) == "ElementSelect" else node.left
        below = count - 1 if kind(node) == "RangeSelect" and node.selectionKind.name == "IndexedDown" else 0
        index = operators.word(self.bits(selector), selector.type.isSigned)
        values = range(max(index.low, span.lower - count + 1 + below), min(index.high, span.upper + below) + 1)
        found = [(words.equal(index, words.number(each)), start(each - below)) for each in values]
        inside = ~words.below(index, words.number(values.start)) & words.below(index, words.number(values.stop))
        return [*found, (~inside, -count * size)]

    def selected(self, node: Node, whole: Bits) -> Bits:
        places = [(when, start) for when, start in self.places(node) if when is not FALSE]
        return tuple(
            any_of(when & (whole[at + k] if 0 <= at + k < len(whole) else self.any_bit()) for when, at in places)
            for k in range(self.width(node.type, node))
        )

    def _system_call(self, node: Node) -> Bits:
        name = node.subroutineName
        given = [None if kind(each) == "EmptyArgument" else each for each in node.arguments]
        if name == "$past":
            return tuple(past(bit, self.age(node)) for bit in self.sampled(given[0]))
        if name in _CHANGES:
            self.age(node)
            now = self.sampled(given[0])
            if name in ("$rose", "$fell"):
                return (now[0] & ~past(now[0]) if name == "$rose" else ~now[0] & past(now[0]),)
            stable = all_of(iff(bit, past(bit)) for bit in now)
            return (stable if name == "$stable" else ~stable,)
        if name == "$sampled":
            return self.sampled(given[0])
        if name in ("$signed", "$unsigned"):
            return self.bits(given[0])
        if name == "$isunknown":
            return (FALSE,)
        if name == "$countones":
            return words.population(self.bits(given[0])).bits
        if name == "$countbits":
            wanted = {self.bits(each)[0] for each in given[1:]}
            counted = (
                words.either(bit, constant(TRUE in wanted), constant(FALSE in wanted)) for bit in self.bits(given[0])
            )
            return words.population(list(counted)).bits
        if name in ("$onehot", "$onehot0"):
            bits = self.bits(given[0])
            return (~words.at_least_of(2, bits) & (any_of(bits) if name == "$onehot" else TRUE),)
        raise self.unsupported(quoted(name), node)

    def age(self, call: Node) -> int:
        """How far back `$past` or `$rose` and its like look."""
        given: list[Node] = [None if kind(each) == "EmptyArgument" else each for each in call.arguments]
        if len(given) > 1 and given[-1] is not None and kind(given[-1]) == "ClockingEvent":
            self.check_clock(given.pop().timingControl)
        if len(given) > 2 and given[2] is not None and self.truth(given[2]) is not TRUE:
            raise self.error("$past with a gating condition is not supported; use a register", given[2])
        cycles = 1 if len(given) < 2 or given[1] is None else self.integer(given[1], "the depth of $past")
        if not 1 <= cycles <= MAX_UNROLLED:
            raise self.error(f"$past looks back 1 to {MAX_UNROLLED} cycles, not {cycles}", call)
        return cycles


def _digits(value: Node) -> str:
    """Least significant first."""
    return "".join(str(value[place]).lower() for place in range(value.bitWidth))
