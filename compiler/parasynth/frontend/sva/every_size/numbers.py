"""Integers that follow a genvar or the size.

Nothing here reads the value that N or a genvar had in the elaboration: whatever would need one raises OneSizeOnly.
"""

from __future__ import annotations

import itertools

from parasynth_hdl.model.formula import Index, Op, same_index

from ...source import quoted
from ...verilog.operators import Bits, value_of
from ...verilog.parsing import Elaborated, Parsed
from ...verilog.syntax import Node, kind
from ..members import Members
from .dependence import OneSizeOnly
from .indices import FIRST, LAST, SIZE, Number

INT_BITS = 32


class Numbers(Members):
    def __init__(self, parsed: Parsed, elaborated: Elaborated, size: str, dependent: set[str]) -> None:
        super().__init__(parsed, elaborated)
        self.size, self.dependent = size, dependent
        self.counters: dict[Node, str] = {}  # the index variable of each procedural loop's own variable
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

    def number(self, node: Node) -> Number | None:
        """An integer that follows a genvar or the size, or is a small constant. It has not wrapped on the way."""
        if not node.type.isIntegral:
            return None
        if not self.depends(node):
            bits = self.folded(node)
            value = None if bits is None else value_of(bits, node.type.isSigned)
            return Number(FIRST, value) if value is not None and abs(value) < 1 << 20 else None
        found = self._moving_number(node) if node.type.bitWidth >= INT_BITS else None
        return found if found is not None and (node.type.isSigned or found.offset >= 0) else None

    def _moving_number(self, node: Node) -> Number | None:
        if kind(node) == "Conversion":
            return self.number(node.operand)
        if kind(node) == "NamedValue" and node.symbol in self.counters:
            return Number(Index(self.counters[node.symbol]))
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
        while kind(node) == "Conversion" and node.type.bitWidth >= INT_BITS and self.depends(node):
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
            elif kind(term) == "BinaryOp" and term.op.name in ("Add", "Subtract") and term.type.bitWidth >= INT_BITS:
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
