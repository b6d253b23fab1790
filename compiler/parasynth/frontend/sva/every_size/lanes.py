"""Expressions with the size left open.

A vector `[N-1:0]` is the bits of one lane, with a free index.
"""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    any_of,
    constant,
    exists,
    forall,
    iff,
    implies,
    same_index,
    xor,
)

from ... import words
from ...variables import moved
from ...verilog.operators import BITWISE, COMPARISONS, Bits, choose, resized, value_of
from ...verilog.syntax import Node, kind, tokens
from ..members import LANE, Variable
from ..temporal.past import past
from . import indices
from .indices import FIRST, SIZE, Number
from .numbers import Numbers

_MOST_COUNTED = 4  # each one more is one more quantifier


@dataclass(frozen=True)
class Lanes:
    bits: Bits
    # Beside a constant of fixed width, the operation is wider than the vector at some sizes and not at others.
    may_be_wider: bool = False
    beyond: Formula = FALSE  # the value of the bits past the last lane


class LaneExpressions(Numbers):
    def is_vector(self, node: Node) -> bool:
        match kind(node):
            case "NamedValue":
                return kind(node.symbol) in ("Net", "Variable") and self.lookup(node.symbol, node).is_vector
            case "Conversion" if node.conversionKind.name == "Explicit":
                return self._is_cast_to_size(node)
            case "Conversion":
                return node.conversionKind.name == "Propagated" and self.is_vector(node.operand)
            case "UnaryOp":
                return node.op.name in ("BitwiseNot", "Minus") and self.is_vector(node.operand)
            case "BinaryOp" if node.op.name == "Subtract" or node.op.name.endswith("ShiftLeft"):
                return self.is_vector(node.left)
            case "BinaryOp" | "ConditionalOp" if kind(node) != "BinaryOp" or node.op.name in BITWISE:
                return self.is_vector(node.left) or self.is_vector(node.right)
            case "Replication":
                return self.number(node.count) == SIZE
            case "Call":
                return node.subroutineName in ("$past", "$sampled") and self.is_vector(node.arguments[0])
        return False

    def _is_cast_to_size(self, conversion: Node) -> bool:
        syntax = conversion.syntax
        while syntax is not None and kind(syntax) == "ParenthesizedExpression":
            syntax = syntax.expression
        if syntax is not None and kind(syntax) == "CastExpression":
            return [each.valueText for each in tokens(syntax.left)] == [self.size]
        if conversion.type.bitWidth == int(self.elaborated.body.find(self.size).value.value):
            raise self.one_size("this cast", conversion)
        return False

    def _is_one(self, node: Node) -> bool:
        if self.is_vector(node):
            return kind(node) == "Conversion" and self._is_one(node.operand)
        return self.number(node) == Number(FIRST, 1)

    def lanes(self, node: Node, width: int | None = None) -> Lanes:
        """Of a vector; with the `width` of a lane, also of a constant that stands beside one."""
        found = self._vector(node) if self.is_vector(node) else self._beside(node, width or 1)
        if width not in (None, len(found.bits)):
            raise self.one_size("an operation on vectors of different widths", node)
        return found

    def _vector(self, node: Node) -> Lanes:
        match kind(node):
            case "NamedValue":
                return Lanes(self.read(node.symbol, node))
            case "Replication":
                return Lanes(self.bits(node.concat))
            case "Conversion" if node.conversionKind.name == "Explicit":
                return Lanes(self.lanes(node.operand, 1).bits)
            case "Call":
                age = self.age(node) if node.subroutineName == "$past" else 0
                with self.sampling():
                    inner = self.lanes(node.arguments[0])
                return Lanes(tuple(past(bit, age) for bit in self._exact(inner, node)), inner.may_be_wider)
        return self._combined(node, None)

    def _beside(self, node: Node, width: int) -> Lanes:
        if kind(node) == "UnbasedUnsizedIntegerLiteral" and str(node.literalValue) in "01":
            bit = constant(str(node.literalValue) == "1")
            return Lanes((bit,) * width, beyond=bit)
        if kind(node) in ("IntegerLiteral", "NamedValue") and (
            value := value_of(self.bits(node), node.type.isSigned)
        ) in (0, 1):
            first = same_index(Index(LANE), FIRST) if value else FALSE
            return Lanes((first, *[FALSE] * (width - 1)), may_be_wider=True)
        return self._combined(node, width)

    def _combined(self, node: Node, width: int | None) -> Lanes:
        if kind(node) == "Conversion" and node.conversionKind.name == "Propagated":
            return self.lanes(node.operand, width)
        if kind(node) == "UnaryOp" and node.op.name == "BitwiseNot":
            inner = self.lanes(node.operand, width)
            return Lanes(tuple(~bit for bit in inner.bits), inner.may_be_wider, ~inner.beyond)
        if kind(node) == "UnaryOp" and node.op.name == "Minus":
            return self._borrowed(self.lanes(node.operand, 1), node, negated=True)
        if kind(node) == "BinaryOp" and node.op.name.endswith("ShiftLeft") and self._is_one(node.left):
            wider = self.lanes(node.left, 1).may_be_wider
            return Lanes((same_index(Index(LANE), self.index(node.right)),), wider)
        if kind(node) == "BinaryOp" and node.op.name == "Subtract" and self._is_one(node.right):
            wider = self.lanes(node.right, 1).may_be_wider
            return self._borrowed(self.lanes(node.left, 1), node, negated=False, wider=wider)
        if kind(node) == "ConditionalOp":
            a, b = self._pair(node, width)
            *bits, beyond = choose(self.condition(node), (*a.bits, a.beyond), (*b.bits, b.beyond))
        elif kind(node) == "BinaryOp" and node.op.name in BITWISE:
            a, b = self._pair(node, width)
            *bits, beyond = map(BITWISE[node.op.name], (*a.bits, a.beyond), (*b.bits, b.beyond))
        else:
            raise self.one_size("this operand beside a vector", node)
        return Lanes(tuple(bits), a.may_be_wider or b.may_be_wider, beyond)

    def _borrowed(self, lanes: Lanes, node: Node, *, negated: bool, wider: bool = False) -> Lanes:
        """`x - 1`, which flips the lanes up to the lowest that is set, or `-x`, which is `~(x - 1)`."""
        if lanes.beyond is not FALSE:
            raise self.one_size("this subtraction", node)
        (bit,), lane, other = lanes.bits, Index(LANE), self.fresh()
        if bit.op is Op.SAME_INDEX and bit.data[0] == lane:
            less, beyond = indices.lower(lane, bit.data[1]), FALSE
        else:
            lower = exists(other, indices.lower(Index(other), lane) & moved(bit, LANE, Index(other)))
            less, beyond = iff(bit, lower), ~self._some(bit)
        return Lanes(
            (iff(less, constant(not negated)),), lanes.may_be_wider or wider, iff(beyond, constant(not negated))
        )

    def _slice(self, node: Node) -> tuple[Formula, Bits] | None:
        """Of `vector[high:low]`: which lanes it has, and their bits. At a size where it is reversed, it has none."""
        node = _unextended(node)
        if kind(node) != "RangeSelect" or node.selectionKind.name != "Simple" or not self.is_vector(node.value):
            return None
        high, low, lane = self.number(node.left), self.number(node.right), Number(Index(LANE))
        if high and low and indices.below(high, SIZE) is TRUE and indices.below(low, Number(FIRST)) is FALSE:
            after, before = indices.below(high, lane), indices.below(lane, low)
            if after is not None and before is not None:
                return ~after & ~before, self.lanes(node.value).bits
        raise self.one_size("a slice that may be out of range", node)

    def _pair(self, node: Node, width: int | None) -> tuple[Lanes, Lanes]:
        if width is None and not self.is_vector(node.left):
            right = self.lanes(node.right)
            return self.lanes(node.left, len(right.bits)), right
        left = self.lanes(node.left, width)
        return left, self.lanes(node.right, len(left.bits))

    def _exact(self, lanes: Lanes, node: Node) -> Bits:
        if lanes.may_be_wider and lanes.beyond is not FALSE:
            raise self.one_size("'~' or '-' beside a constant of fixed width", node)
        return lanes.bits

    def _some(self, holds: Formula) -> Formula:
        variable = self.fresh()
        return exists(variable, moved(holds, LANE, Index(variable)))

    def _every(self, holds: Formula) -> Formula:
        variable = self.fresh()
        return forall(variable, moved(holds, LANE, Index(variable)))

    def truth(self, node: Node) -> Formula:
        if self.is_vector(node):
            return self._some(any_of(self._exact(self.lanes(node), node)))
        if (part := self._slice(node)) is not None:
            return self._some(part[0] & any_of(part[1]))
        return super().truth(node)

    def bits(self, node: Node) -> Bits:
        if self.is_vector(node) or kind(node) == "HierarchicalValue":
            raise self.one_size("this use of a whole vector" if self.is_vector(node) else "a name with a '.'", node)
        if kind(node) == "ElementSelect" and self.is_vector(node.value):
            index = self.index(node.selector)
            return tuple(moved(bit, LANE, index) for bit in self.lanes(node.value).bits)
        holds = self._test(node)
        return super().bits(node) if holds is None else resized((holds,), self.width(node.type, node))

    def _test(self, node: Node) -> Formula | None:
        """A single bit that is computed from vectors or indices."""
        if kind(node) == "BinaryOp" and node.op.name in COMPARISONS:
            return self._comparison(node)
        if kind(node) == "UnaryOp" and self._is_many(node.operand):
            name = node.op.name
            if name in ("BitwiseOr", "BitwiseNor"):
                return iff(self.truth(node.operand), constant(name == "BitwiseOr"))
            if name in ("BitwiseAnd", "BitwiseNand"):
                return iff(self._all_set(node.operand), constant(name == "BitwiseAnd"))
        if kind(node) == "Call" and len(node.arguments) and self.is_vector(node.arguments[0]):
            name, vector = node.subroutineName, node.arguments[0]
            if name in ("$onehot", "$onehot0"):
                return self._at_most_one(vector) & (self.truth(vector) if name == "$onehot" else TRUE)
            if name in ("$stable", "$changed"):
                self.age(node)
                with self.sampling():
                    bits = self._exact(self.lanes(vector), node)
                return iff(self._every(all_of(iff(bit, past(bit)) for bit in bits)), constant(name == "$stable"))
        return None

    def _is_many(self, node: Node) -> bool:
        return self.is_vector(node) or self._slice(node) is not None

    def _is_zero(self, node: Node) -> bool:
        return not self.depends(node) and value_of(self.folded(node) or (TRUE,)) == 0

    def _all_set(self, node: Node) -> Formula:
        if (part := self._slice(node)) is not None:
            return self._every(implies(part[0], all_of(part[1])))
        lanes = self.lanes(node)
        if lanes.may_be_wider:
            raise self.one_size("'&' over a vector beside a constant of fixed width", node)
        return self._every(all_of(lanes.bits))

    def _counted_bit(self, vector: Node) -> Formula:
        bits = self._exact(self.lanes(vector), vector)
        if len(bits) > 1:
            raise self.one_size("counting in a vector of buses", vector)
        return bits[0]

    def _at_most_one(self, vector: Node) -> Formula:
        bit, one, other = self._counted_bit(vector), self.fresh(), self.fresh()
        both = moved(bit, LANE, Index(one)) & moved(bit, LANE, Index(other))
        return forall(one, forall(other, implies(~same_index(Index(one), Index(other)), ~both)))

    def _at_least(self, vector: Node, least: int) -> Formula:
        if least > _MOST_COUNTED:
            raise self.one_size(f"counting beyond {_MOST_COUNTED}", vector)
        if least == 2:
            return ~self._at_most_one(vector)
        bit = self._counted_bit(vector)
        return words.at_least([self.fresh() for _ in range(least)], lambda index: moved(bit, LANE, index))

    def _comparison(self, node: Node) -> Formula | None:
        ordering, swapped, negated = COMPARISONS[node.op.name]
        left, right = (node.right, node.left) if swapped else (node.left, node.right)
        holds: Formula | None
        for one, other in ((left, right), (right, left)) if not ordering else ():
            if (index := self._index_port(one)) is not None:
                return iff(moved(index.bits[0], LANE, self.index(other)), constant(not negated))
        if left.type.isSigned and (self.is_vector(left) or self.is_vector(right)):
            raise self.one_size("a signed comparison of vectors", node)
        if self._slice(left) and self._is_zero(right) and not ordering:
            holds = ~self.truth(left)
        elif self._is_zero(left) and (
            self._slice(right) or (self.is_vector(right) and self.lanes(right).beyond is FALSE)
        ):
            holds = iff(self.truth(right), constant(ordering))
        elif not ordering and (self.is_vector(left) or self.is_vector(right)):
            a, b = self._pair(node, None)
            self._exact(Lanes((), a.may_be_wider or b.may_be_wider, xor(a.beyond, b.beyond)), node)
            if negated:
                return self._some(any_of(map(xor, a.bits, b.bits)))
            holds = self._every(all_of(map(iff, a.bits, b.bits)))
        elif (vector := self._counted(left) or self._counted(right)) is not None:
            on_left = self._counted(left) is not None
            bound = self.integer(right if on_left else left, "what $countones is compared with")
            if not ordering:
                holds = self._at_least(vector, bound) & ~self._at_least(vector, bound + 1)
            else:
                holds = ~self._at_least(vector, bound) if on_left else self._at_least(vector, bound + 1)
        elif self.depends(node) and (x := self.number(left)) and (y := self.number(right)):
            holds = (indices.below if ordering else indices.equal)(x, y)
            if holds is None:
                raise self.one_size("this comparison", node)
        else:
            return None
        return ~holds if negated else holds

    def _index_port(self, node: Node) -> Variable | None:
        node = _unextended(node)
        variable = self.variables.get(node.symbol) if kind(node) == "NamedValue" else None
        return variable if variable is not None and variable.is_index else None

    def _counted(self, node: Node) -> Node | None:
        node = _unextended(node)
        is_count = kind(node) == "Call" and node.subroutineName == "$countones" and self.is_vector(node.arguments[0])
        return node.arguments[0] if is_count else None


def _unextended(node: Node) -> Node:
    while kind(node) == "Conversion" and node.conversionKind.name == "Propagated":
        node = node.operand
    return node
