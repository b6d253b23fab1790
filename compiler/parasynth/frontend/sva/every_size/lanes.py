"""Expressions with the size left open.

A vector `[N-1:0]` is the bits of one lane, with a free index. Nothing here reads the value that N or a genvar had in
the elaboration: whatever would need one raises OneSizeOnly.
"""

from __future__ import annotations

import itertools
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
from ...source import quoted
from ..elaboration import Elaborated, Node, Parsed, kind
from ..members import LANE, Members
from ..temporal.past import past
from ..values.operators import BITWISE, COMPARISONS, Bits, choose, resized, value_of
from . import indices
from .dependence import OneSizeOnly
from .indices import FIRST, LAST, SIZE, Number, with_index

_MOST_COUNTED = 4  # each one more is one more quantifier
_INT_BITS = 32


@dataclass(frozen=True)
class Lanes:
    bits: Bits
    # Beside a constant of fixed width, the operation is wider than the vector at some sizes and not at others.
    may_be_wider: bool = False
    beyond: Formula = FALSE  # the value of the bits past the last lane


class LaneExpressions(Members):
    def __init__(self, parsed: Parsed, elaborated: Elaborated, size: str, dependent: set[str]) -> None:
        super().__init__(parsed, elaborated)
        self.size, self.dependent = size, dependent
        self._fresh = (f"v {number}" for number in itertools.count())

    def fresh(self) -> str:
        return next(self._fresh)

    def one_size(self, what: str, node: Node) -> OneSizeOnly:
        return OneSizeOnly(what, self.parsed.position(node))

    def depends(self, node: Node) -> bool:
        used = set()

        def note(each: Node) -> None:
            if kind(each) in ("NamedValue", "HierarchicalValue", "Call"):
                used.add(each.subroutineName if kind(each) == "Call" else each.symbol.name)

        node.visit(note)
        return not self.dependent.isdisjoint(used)

    def folded(self, node: Node) -> Bits | None:
        return None if self.depends(node) else super().folded(node)

    def parameter(self, node: Node) -> Bits:
        if node.symbol.name in self.dependent:
            raise self.one_size(f"this use of {quoted(node.symbol.name)}", node)
        return super().parameter(node)

    def is_vector(self, node: Node) -> bool:
        match kind(node):
            case "NamedValue":
                return kind(node.symbol) in ("Net", "Variable") and self.lookup(node.symbol, node).is_vector
            case "Conversion":
                return node.conversionKind.name == "Propagated" and self.is_vector(node.operand)
            case "UnaryOp":
                return node.op.name == "BitwiseNot" and self.is_vector(node.operand)
            case "BinaryOp" | "ConditionalOp" if kind(node) != "BinaryOp" or node.op.name in BITWISE:
                return self.is_vector(node.left) or self.is_vector(node.right)
            case "Replication":
                return self.number(node.count) == SIZE
            case "Call":
                return node.subroutineName in ("$past", "$sampled") and self.is_vector(node.arguments[0])
        return False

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
        is_shift = kind(node) == "BinaryOp" and node.op.name.endswith("ShiftLeft")
        if is_shift and width == 1 and self.number(node.left) == Number(FIRST, 1):
            return Lanes((same_index(Index(LANE), self.index(node.right)),), may_be_wider=True)
        if kind(node) in ("IntegerLiteral", "NamedValue") and value_of(self.bits(node)) == 0:
            return Lanes((FALSE,) * width, may_be_wider=True)
        return self._combined(node, width)

    def _combined(self, node: Node, width: int | None) -> Lanes:
        if kind(node) == "Conversion" and node.conversionKind.name == "Propagated":
            return self.lanes(node.operand, width)
        if kind(node) == "UnaryOp" and node.op.name == "BitwiseNot":
            inner = self.lanes(node.operand, width)
            return Lanes(tuple(~bit for bit in inner.bits), inner.may_be_wider, ~inner.beyond)
        if kind(node) == "ConditionalOp":
            a, b = self._pair(node, width)
            *bits, beyond = choose(self.condition(node), (*a.bits, a.beyond), (*b.bits, b.beyond))
        elif kind(node) == "BinaryOp" and node.op.name in BITWISE:
            a, b = self._pair(node, width)
            *bits, beyond = map(BITWISE[node.op.name], (*a.bits, a.beyond), (*b.bits, b.beyond))
        else:
            raise self.one_size("this operand beside a vector", node)
        return Lanes(tuple(bits), a.may_be_wider or b.may_be_wider, beyond)

    def _pair(self, node: Node, width: int | None) -> tuple[Lanes, Lanes]:
        if width is None and not self.is_vector(node.left):
            right = self.lanes(node.right)
            return self.lanes(node.left, len(right.bits)), right
        left = self.lanes(node.left, width)
        return left, self.lanes(node.right, len(left.bits))

    def _exact(self, lanes: Lanes, node: Node) -> Bits:
        if lanes.may_be_wider and lanes.beyond is not FALSE:
            raise self.one_size("'~' beside a constant of fixed width, rather than '0,", node)
        return lanes.bits

    def _some(self, holds: Formula) -> Formula:
        variable = self.fresh()
        return exists(variable, with_index(holds, LANE, Index(variable)))

    def _every(self, holds: Formula) -> Formula:
        variable = self.fresh()
        return forall(variable, with_index(holds, LANE, Index(variable)))

    def truth(self, node: Node) -> Formula:
        if self.is_vector(node):
            return self._some(any_of(self._exact(self.lanes(node), node)))
        return super().truth(node)

    def bits(self, node: Node) -> Bits:
        if self.is_vector(node) or kind(node) == "HierarchicalValue":
            raise self.one_size("this use of a whole vector" if self.is_vector(node) else "a name with a '.'", node)
        if kind(node) == "ElementSelect" and self.is_vector(node.value):
            index = self.index(node.selector)
            return tuple(with_index(bit, LANE, index) for bit in self.lanes(node.value).bits)
        holds = self._test(node)
        return super().bits(node) if holds is None else resized((holds,), self.width(node.type, node))

    def _test(self, node: Node) -> Formula | None:
        """A single bit that is computed from vectors or indices."""
        if kind(node) == "BinaryOp" and node.op.name in COMPARISONS:
            return self._comparison(node)
        if kind(node) == "UnaryOp" and self.is_vector(node.operand):
            name, lanes = node.op.name, self.lanes(node.operand)
            if name in ("BitwiseOr", "BitwiseNor"):
                return iff(self.truth(node.operand), constant(name == "BitwiseOr"))
            if name in ("BitwiseAnd", "BitwiseNand") and not lanes.may_be_wider:
                return iff(self._every(all_of(lanes.bits)), constant(name == "BitwiseAnd"))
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

    def _counted_bit(self, vector: Node) -> Formula:
        bits = self._exact(self.lanes(vector), vector)
        if len(bits) > 1:
            raise self.one_size("counting in a vector of buses", vector)
        return bits[0]

    def _at_most_one(self, vector: Node) -> Formula:
        bit, one, other = self._counted_bit(vector), self.fresh(), self.fresh()
        both = with_index(bit, LANE, Index(one)) & with_index(bit, LANE, Index(other))
        return forall(one, forall(other, implies(~same_index(Index(one), Index(other)), ~both)))

    def _at_least(self, vector: Node, least: int) -> Formula:
        if least > _MOST_COUNTED:
            raise self.one_size(f"counting beyond {_MOST_COUNTED}", vector)
        if least == 2:
            return ~self._at_most_one(vector)
        bit = self._counted_bit(vector)
        return words.at_least([self.fresh() for _ in range(least)], lambda index: with_index(bit, LANE, index))

    def _comparison(self, node: Node) -> Formula | None:
        ordering, swapped, negated = COMPARISONS[node.op.name]
        left, right = (node.right, node.left) if swapped else (node.left, node.right)
        holds: Formula | None
        if not ordering and (self.is_vector(left) or self.is_vector(right)):
            a, b = self._pair(node, None)
            self._exact(Lanes((), a.may_be_wider or b.may_be_wider, xor(a.beyond, b.beyond)), node)
            if negated:
                return self._some(any_of(map(xor, a.bits, b.bits)))
            return self._every(all_of(map(iff, a.bits, b.bits)))
        if (vector := self._counted(left) or self._counted(right)) is not None:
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

    def _counted(self, node: Node) -> Node | None:
        while kind(node) == "Conversion" and node.conversionKind.name == "Propagated":
            node = node.operand
        is_count = kind(node) == "Call" and node.subroutineName == "$countones" and self.is_vector(node.arguments[0])
        return node.arguments[0] if is_count else None

    def number(self, node: Node) -> Number | None:
        """An integer that follows a genvar or the size, or is a small constant. It has not wrapped on the way."""
        if not node.type.isIntegral:
            return None
        if not self.depends(node):
            bits = self.folded(node)
            value = None if bits is None else value_of(bits, node.type.isSigned)
            return Number(FIRST, value) if value is not None and abs(value) < 1 << 20 else None
        found = self._moving_number(node) if node.type.bitWidth >= _INT_BITS else None
        return found if found is not None and (node.type.isSigned or found.offset >= 0) else None

    def _moving_number(self, node: Node) -> Number | None:
        if kind(node) == "Conversion":
            return self.number(node.operand)
        if kind(node) == "NamedValue" and kind(node.symbol) in ("Parameter", "Variable"):
            symbol = node.symbol
            if symbol == self.elaborated.body.find(self.size):
                return SIZE
            if kind(symbol.syntax) != "Declarator":
                variable = dict(self.scope.indices).get(symbol.name)
                return None if variable is None else Number(Index(variable))
            return self.number(symbol.initializer) if kind(symbol) == "Parameter" and not symbol.isOverridden else None
        if kind(node) == "BinaryOp" and node.op.name in ("Add", "Subtract"):
            a, b = self.number(node.left), self.number(node.right)
            if a and b and b.base == FIRST:
                return Number(a.base, a.offset + (b.offset if node.op.name == "Add" else -b.offset))
            if a and b and a.base == FIRST and node.op.name == "Add":
                return Number(b.base, a.offset + b.offset)
        return None

    def index(self, node: Node) -> Index:
        """A lane that exists at every size."""
        while kind(node) == "Conversion" and node.type.bitWidth >= _INT_BITS and self.depends(node):
            node = node.operand
        if kind(node) == "BinaryOp" and node.op.name == "Mod" and self.number(node.right) == SIZE:
            if (wrapped := self._modulo_size(node.left)) is not None:
                return wrapped
        elif (number := self.number(node)) is not None:
            base, offset = number
            if offset == 0 or (base.var is not None and abs(offset) == 1 and self._has_neighbour(base, offset)):
                return Index(base.var, base.offset + offset)
        raise self.one_size("an index that may be out of range, or is no genvar,", node)

    def _modulo_size(self, node: Node) -> Index | None:
        """Of a sum of a genvar, constants and the size that is never negative."""
        terms, variables, offset, least = [(node, 1)], [], 0, 0
        while terms:
            term, sign = terms.pop()
            if (number := self.number(term)) is not None and (sign > 0 or number.base == FIRST):
                variables += [number.base.var] if number.base.var else []
                offset += sign * (number.base.offset + number.offset)
                least += sign * number.offset
            elif kind(term) == "BinaryOp" and term.op.name in ("Add", "Subtract") and term.type.bitWidth >= _INT_BITS:
                terms += [(term.left, sign), (term.right, sign if term.op.name == "Add" else -sign)]
            else:
                return None
        return Index(variables[0], offset) if len(variables) == 1 and least >= 0 else None

    def _has_neighbour(self, index: Index, side: int) -> bool:
        guard = self.scope.guard
        facts = guard.args if guard.op is Op.AND else (guard,)
        end = LAST if side > 0 else FIRST
        if ~same_index(index, end) in facts or ~same_index(end, index) in facts:
            return True
        return any(fact.op is Op.LOWER_INDEX and fact.data[side < 0] == index for fact in facts)
