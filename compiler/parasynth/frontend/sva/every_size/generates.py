"""Generate blocks with the size left open: a loop is a quantifier, and a condition on genvars is its `where`."""

from __future__ import annotations

import re
from dataclasses import replace

from parasynth_hdl.model.formula import (
    FALSE,
    TRUE,
    Count,
    Formula,
    Index,
    Op,
    all_of,
    forall,
    grows_with_size,
    implies,
    same_index,
)
from parasynth_hdl.model.grounding import ground

from ...source import quoted
from ..elaboration import Elaborated, Node, Parsed, identity, kind, tokens
from ..interface import spans
from ..members import Assertion, Scope, Variable
from ..values.operators import Bits
from . import indices
from .dependence import dependent_names, loop_header, require_understood
from .indices import FIRST, LAST, SIZE, Number
from .lanes import LaneExpressions

_SEVERAL = ~same_index(LAST, FIRST)  # N > 1
_Key = tuple[tuple[str, ...], str, tuple[int, int]]


class EverySize(LaneExpressions):
    """slang binds names only in blocks that exist at its size, so each member is read in the first that has it."""

    def __init__(self, parsed: Parsed, elaborated: Elaborated, size: str) -> None:
        super().__init__(parsed, elaborated, size, dependent_names(parsed.module, size))
        self._growing = {identity(each): each for each in require_understood(parsed, size, self.dependent)}
        self._declared: dict[_Key, Variable] = {}
        self._loop_variables: dict[_Key, str] = {}
        self._read: set[_Key] = set()
        self._unread: dict[_Key, Node] = {}

    def _key(self, member: Node, scope: Scope) -> _Key:
        return scope.path, kind(member), identity(member.syntax)

    def collect(self) -> None:
        super().collect()
        for key, block in self._unread.items():
            if key not in self._read:
                raise self.one_size("a block that exists at some sizes only", block.syntax)

    def new_variable(self, symbol: Node, scope: Scope) -> Variable:
        key = scope.path, symbol.name, identity(symbol)
        if key not in self._declared:
            is_vector = spans(symbol, self.size)
            if is_vector and symbol.type.isSigned:
                raise self.one_size("a signed vector", symbol)
            width = self.width(symbol.type.arrayElementType if is_vector else symbol.type, symbol)
            self._declared[key] = Variable(self.unique_name(symbol, scope), symbol, width, scope, is_vector)
        return self._declared[key]

    def member(self, member: Node) -> None:
        if kind(member) in ("ContinuousAssign", "Net", "Variable", "ProceduralBlock") and member.syntax is not None:
            if self._key(member, self.scope) in self._read:
                return
            self._read.add(self._key(member, self.scope))
        super().member(member)

    def branch(self, block: Node) -> None:
        condition = block.conditionExpression
        if block.branchKind.name not in ("IfTrue", "IfFalse") or not self.depends(condition):
            super().branch(block)
            return
        holds = self.truth(condition)
        guard = self.scope.guard & (holds if block.branchKind.name == "IfTrue" else ~holds)
        if guard is not FALSE:
            inner = replace(self.scope, path=(*self.scope.path, block.externalName), guard=guard)
            self._visit_instances(block, [] if block.isUninstantiated else [block], inner)

    def _visit_instances(self, block: Node, instances: list[Node], inner: Scope) -> None:
        key = self._key(block, self.scope)
        self._unread[key] = block
        for each in instances:
            self._read.add(key)
            self.visit(each, inner)

    def loop(self, array: Node) -> None:
        genvar, outer = array.loopVariable.name, self.scope
        if loop_header(array.syntax).isdisjoint(self.dependent):
            if genvar in self.dependent:
                raise self.one_size(f"{quoted(genvar)} as the variable of loops of different kinds", array.syntax)
            super().loop(array)
            return
        variable = self._loop_variables.setdefault(self._key(array, outer), self.fresh())
        inner = replace(outer, path=(*outer.path, array.externalName), indices=(*outer.indices, (genvar, variable)))
        self.scope = inner
        rounds = self._rounds_of(array, Number(Index(variable)))
        self.scope = outer
        if rounds is None:
            raise self.one_size(f"a loop that does not count up by one within 0 to {self.size}", array.syntax)
        self._visit_instances(array, list(array.entries), replace(inner, guard=outer.guard & rounds))

    def _rounds_of(self, array: Node, own: Number) -> Formula | None:
        """For which indices the loop has a round."""
        genvar, stop = array.loopVariable.name, array.stopExpression
        step = "".join(token.valueText for token in tokens(array.syntax.iterationExpr))
        if step not in (f"{genvar}++", f"++{genvar}", f"{genvar}+=1", f"{genvar}={genvar}+1"):
            return None
        if kind(stop) != "BinaryOp" or stop.op.name not in ("LessThan", "LessThanEqual"):
            return None
        first, end = self.number(array.initialExpression), self.number(stop.right)
        if first is None or end is None or self.number(stop.left) != own or own.base in (first.base, end.base):
            return None
        end = Number(end.base, end.offset + (stop.op.name == "LessThanEqual"))
        if indices.below(first, Number(FIRST)) is not FALSE or indices.below(SIZE, end) is not FALSE:
            return None
        before, inside = indices.below(own, first), indices.below(own, end)
        return None if before is None or inside is None else ~before & inside

    def whole(self, variable: Variable, value: Node) -> Bits:
        if not variable.is_vector:
            return self.bits(value)
        # Cut or extended to the vector's width, which leaves its lanes as they are.
        while kind(value) == "Conversion" and value.conversionKind.name == "Implicit":
            value = value.operand
        return self.lanes(value, variable.width).bits

    def assign(self, target: Node, value: Node, *, later: bool) -> None:
        vector = target.value if kind(target) == "ElementSelect" else target
        if kind(vector) != "NamedValue" or not self.is_vector(vector):
            super().assign(target, value, later=later)
            return
        variable = self.lookup(vector.symbol, target)
        if vector is target and self.scope.indices == variable.scope.indices:
            bits = self.whole(variable, value)
        elif vector is not target and self._lane_loop(variable) == self.index(target.selector):
            bits = self.bits(value)
        else:
            raise self.one_size("assigning to some lanes of a vector", target)
        self.store(vector.symbol, target, bits, later=later)

    def _lane_loop(self, variable: Variable) -> Index | None:
        """The variable of the one loop between a vector's declaration and here."""
        inside = len(self.scope.indices) == len(variable.scope.indices) + 1
        return Index(self.scope.indices[-1][1]) if variable.is_vector and inside else None

    def write(self, target: Node, bits: Bits, *, later: bool) -> None:
        if self.is_vector(target):
            raise self.one_size("this way to assign to a vector", target)
        super().write(target, bits, later=later)

    def read(self, symbol: Node, use: Node) -> Bits:
        if symbol in self.state.now and symbol in self.variables and self._lane_loop(self.variables[symbol]):
            raise self.one_size("reading a vector after assigning to one of its lanes", use)
        return super().read(symbol, use)

    def drive(self, values: dict[Node, Bits], driver: Node, clocked: bool = False) -> None:
        for symbol in values:
            variable = self.lookup(symbol, driver)
            loop = self._lane_loop(variable)
            if self.scope.guard is not variable.scope.guard or (
                not loop and self.scope.indices != variable.scope.indices
            ):
                raise self.one_size(f"driving {quoted(symbol.name)} in some generate blocks only", driver)
            if clocked and len(variable.scope.indices) + variable.is_vector > 1:
                raise self.one_size("a register for each pair of indices", symbol)
            variable.lane_loop = loop.var if loop else None
        super().drive(values, driver, clocked)

    def start(self, variable: Variable, bits: Bits, driver: Node) -> None:
        if (self.scope.indices, self.scope.guard) != (variable.scope.indices, variable.scope.guard):
            raise self.one_size("a first value that is given in a generate block", driver)
        super().start(variable, bits, driver)

    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]:
        found = super().delays(concatenation)
        if not self._growing:
            return found
        syntax = concatenation.syntax
        while syntax is not None and kind(syntax) != "DelayedSequenceExpr":
            syntax = getattr(syntax, "expr", None)
        written = [] if syntax is None else [None] * (syntax.first is not None) + list(syntax.elements)
        if len(written) != len(found):
            raise self.one_size(
                "this delay, beside a sequence that is an argument,", next(iter(self._growing.values()))
            )
        return [
            (low, self._linear_bound(each, low))
            if each is not None and identity(each) in self._growing
            else (low, high)
            for each, (low, high) in zip(written, found, strict=True)
        ]

    def _linear_bound(self, element: Node, low: int) -> Count:
        text = "".join(token.rawText for token in tokens(element.range))
        parts = re.fullmatch(rf"\d+:(?:(\d+)\*)?{re.escape(self.size)}([+-]\d+)?", text)
        bound = Count(int(parts[1] or 1), int(parts[2] or 0)) if parts else None
        if bound is None or bound.at(1) < low:
            raise self.one_size(f"a delay other than [a:b*{self.size}+c] that is valid at every size", element)
        return bound

    def attempt(self, assertion: Assertion, *, can_be_disabled: bool) -> Formula:
        formula = super().attempt(assertion, can_be_disabled=can_be_disabled)
        if can_be_disabled and grows_with_size(formula):
            raise self.one_size(f"a delay in {self.size} under this 'disable iff'", assertion.statement)
        return formula

    def quantified(self, assertion: Assertion, formula: Formula) -> Formula:
        guard = assertion.scope.guard
        facts = guard.args if guard.op is Op.AND else (guard,)

        def closed(where: Formula) -> Formula:
            whole = implies(where, formula)
            for _, variable in reversed(assertion.scope.indices):
                whole = forall(variable, whole)
            return indices.quantifiers_first(whole)

        # `if (N > 1)` often only spares the tools a case in which the property says nothing.
        unguarded = closed(all_of(each for each in facts if each is not _SEVERAL))
        return unguarded if _SEVERAL in facts and ground(unguarded, 1) is TRUE else closed(guard)
