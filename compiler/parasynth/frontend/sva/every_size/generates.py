"""Generate blocks with the size left open: a loop is a quantifier, and a condition on genvars is its `where`."""

from __future__ import annotations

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
from ...variables import moved
from ...verilog.hierarchy import Scope
from ...verilog.operators import Bits
from ...verilog.parsing import Elaborated, Parsed
from ...verilog.procedures import ASSERTIONS, JUMPS
from ...verilog.syntax import Node, found_in, identity, kind, tokens
from ..interface import leading_dimension, spans
from ..members import LANE, Assertion, Variable
from . import indices
from .bounds import Bounds
from .dependence import OneSizeOnly, dependent_names, index_dimension, loop_header, require_understood
from .indices import FIRST, LAST, SIZE, Number
from .lanes import LaneExpressions

_SEVERAL = ~same_index(LAST, FIRST)  # N > 1
_Key = tuple[tuple[str, ...], str, tuple[int, int]]


class EverySize(LaneExpressions):
    """slang binds names only in blocks that exist at its size, so each member is read in the first that has it."""

    def __init__(self, parsed: Parsed, elaborated: Elaborated, size: str) -> None:
        super().__init__(parsed, elaborated, size, dependent_names(parsed.module, size))
        self._growing = require_understood(parsed, size, self.dependent)
        self._bounds = Bounds(parsed, elaborated.body, size, self.dependent)
        self._reads: list[Node] = []
        self._upward: list[Node] = []  # the unpacked vectors, by their direction
        self._downward: list[Node] = []
        self._declared: dict[_Key, Variable] = {}
        self._loop_variables: dict[_Key, str] = {}
        self._read: set[_Key] = set()
        self._unread: dict[_Key, Node] = {}

    def _key(self, member: Node, scope: Scope) -> _Key:
        return scope.path, kind(member), identity(member.syntax)

    def collect(self) -> None:
        super().collect()
        for key, block in self._unread.items():
            if key not in self._read and not _only_reports(block.syntax):
                raise self.one_size("a block that exists at some sizes only", block.syntax)

    def new_variable(self, symbol: Node, scope: Scope) -> Variable:
        key = scope.path, symbol.name, identity(symbol)
        if key not in self._declared and leading_dimension(symbol) == index_dimension(self.size):
            self._declared[key] = Variable(self.unique_name(symbol, scope), symbol, 1, scope, True, is_index=True)
        elif key not in self._declared:
            is_vector = spans(symbol, self.size)
            if is_vector and symbol.type.isUnpackedArray and symbol.type.fixedRange.left > 0:
                self._downward.append(symbol)
            elif is_vector and symbol.type.isUnpackedArray:
                self._upward.append(symbol)
            if is_vector and symbol.type.isSigned:
                raise self.one_size("a signed vector", symbol)
            width = self.width(symbol.type.arrayElementType if is_vector else symbol.type, symbol)
            self._declared[key] = Variable(self.unique_name(symbol, scope), symbol, width, scope, is_vector)
        return self._declared[key]

    def _member(self, member: Node) -> None:
        if kind(member) in ("ContinuousAssign", "Net", "Variable", "ProceduralBlock") and member.syntax is not None:
            if self._key(member, self.scope) in self._read:
                return
            self._read.add(self._key(member, self.scope))
        super()._member(member)

    def procedure(self, block: Node) -> None:
        """An `initial` block that only tests parameters is about the sizes that its author had in mind."""
        symbols = []
        block.body.visit(lambda each: symbols.append(each.symbol) if kind(each) == "NamedValue" else None)
        if (
            block.procedureKind.name != "Initial"
            or not self.depends(block.body)
            or {*map(kind, symbols)} != {"Parameter"}
        ):
            super().procedure(block)
        else:
            self.unreached += found_in(block.body, *ASSERTIONS)

    def instance(self, instance: Node) -> None:
        raise self.one_size("an instance", instance)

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
        rounds = self._rounds_of(
            genvar, variable, array.initialExpression, array.stopExpression, array.syntax.iterationExpr
        )
        self.scope = outer
        if rounds is None:
            raise self.one_size(f"a loop that does not count up by one within 0 to {self.size}", array.syntax)
        self._visit_instances(array, list(array.entries), replace(inner, guard=outer.guard & rounds))

    def declare(self, symbol: Node) -> None:
        if symbol.name not in self.dependent or kind(symbol.syntax.parent) != "ForVariableDeclaration":
            super().declare(symbol)

    def for_loop(self, node: Node) -> None:
        if node.stopExpr is None or not self.depends(node.stopExpr):
            super().for_loop(node)
            return
        rounds = None
        if len(node.loopVars) == 1 == len(node.steps):
            counter = node.loopVars[0]
            variable = self.counters.setdefault(counter, self.fresh())
            rounds = self._rounds_of(counter.name, variable, counter.initializer, node.stopExpr, node.steps[0].syntax)
        if rounds is None:
            raise self.one_size(f"a loop that does not count up by one within 0 to {self.size}", node)
        self._run_for_all(node, counter, rounds)

    def foreach_loop(self, node: Node) -> None:
        if not self.depends(node.arrayRef):
            super().foreach_loop(node)
            return
        if len(node.loopDims) != 1 or node.loopDims[0].loopVar is None or not self.is_vector(node.arrayRef):
            raise self.one_size("this 'foreach'", node)
        self.counters.setdefault(node.loopDims[0].loopVar, self.fresh())
        self._run_for_all(node, node.loopDims[0].loopVar, TRUE)

    def _run_for_all(self, loop: Node, counter: Node, rounds: Formula) -> None:
        """The body runs once, for any index. So no round may see what another has done."""
        if found_in(loop.body, *JUMPS):
            raise self.one_size("leaving a loop early", loop)
        outer, variable, known = self.scope, self.counters[counter], len(self._reads)
        before = self.state.copy()
        self.scope = replace(outer, indices=(*outer.indices, (counter.name, variable)), guard=outer.guard & rounds)
        try:
            self.run(loop.body)
        finally:
            self.scope = outer
        for old, new in ((before.now, self.state.now), (before.later, self.state.later)):
            for symbol in [each for each in new if new[each] != old.get(each)]:
                is_seen = new is self.state.now and symbol in self._reads[known:]
                if (
                    is_seen
                    or rounds is not TRUE
                    or symbol not in self.variables
                    or not self.variables[symbol].is_vector
                ):
                    raise self.one_size(f"assigning to {quoted(symbol.name)} in this loop", loop)
                new[symbol] = tuple(moved(bit, variable, Index(LANE)) for bit in new[symbol])

    def _rounds_of(self, genvar: str, variable: str, start: Node, stop: Node, iteration: Node) -> Formula | None:
        """For which indices the loop has a round."""
        own, step = Number(Index(variable)), "".join(token.valueText for token in tokens(iteration))
        if step not in (f"{genvar}++", f"++{genvar}", f"{genvar}+=1", f"{genvar}={genvar}+1"):
            return None
        if kind(stop) != "BinaryOp" or stop.op.name not in ("LessThan", "LessThanEqual"):
            return None
        first, end = self.number(start), self.number(stop.right)
        if first is None or end is None or self.number(stop.left) != own or own.base in (first.base, end.base):
            return None
        end = Number(end.base, end.offset + (stop.op.name == "LessThanEqual"))
        if indices.below(first, Number(FIRST)) is not FALSE or indices.below(SIZE, end) is not FALSE:
            return None
        before, inside = indices.below(own, first), indices.below(own, end)
        return None if before is None or inside is None else ~before & inside

    def whole(self, variable: Variable, value: Node) -> Bits:
        if variable.is_index:
            raise self.one_size(f"driving {quoted(variable.symbol.name)}", value)
        if not variable.is_vector:
            return self.bits(value)
        if value.type.isUnpackedArray and self._upward and self._downward:
            raise self.one_size("copying an array beside one of the opposite direction", value)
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
        self.store(vector.symbol, bits, later=later)

    def _lane_loop(self, variable: Variable) -> Index | None:
        """The variable of the one loop between a vector's declaration and here."""
        inside = len(self.scope.indices) == len(variable.scope.indices) + 1
        return Index(self.scope.indices[-1][1]) if variable.is_vector and inside else None

    def write(self, target: Node, bits: Bits, *, later: bool) -> None:
        if self.is_vector(target):
            raise self.one_size("this way to assign to a vector", target)
        super().write(target, bits, later=later)

    def read(self, symbol: Node, use: Node) -> Bits:
        if symbol in self.counters or (symbol in self.variables and self.variables[symbol].is_index):
            raise self.one_size(f"this use of {quoted(symbol.name)}", use)
        self._reads.append(symbol)
        if symbol in self.state.now and symbol in self.variables and self._lane_loop(self.variables[symbol]):
            raise self.one_size("reading a vector after assigning to one of its lanes", use)
        return super().read(symbol, use)

    def drive(self, values: dict[Node, Bits], driver: Node, clocked: bool = False) -> None:
        for symbol in values:
            variable = self.lookup(symbol, driver)
            loop = self._lane_loop(variable)
            if variable.is_index:
                raise self.one_size(f"driving {quoted(symbol.name)}", driver)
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

    def _syntax_of(self, node: Node, *kinds: str, having: str = "kind") -> Node | None:
        """The text of a part of a property, if any bound in the module grows."""
        if not self._growing:
            return None
        syntax = node.syntax
        while syntax is not None and (kind(syntax) not in kinds or getattr(syntax, having) is None):
            syntax = getattr(syntax, "expr", None)
        if syntax is None:
            raise self._hidden_bound()
        return syntax

    def _hidden_bound(self) -> OneSizeOnly:
        return self.one_size("this bound, beside a sequence that is an argument,", self._growing[0])

    def delays(self, concatenation: Node) -> list[tuple[int, int | Count | None]]:
        found = super().delays(concatenation)
        if (syntax := self._syntax_of(concatenation, "DelayedSequenceExpr")) is None:
            return found
        written = [None] * (syntax.first is not None) + [each.range for each in syntax.elements]
        if len(written) != len(found):
            raise self._hidden_bound()
        return [(low, self._bounds.upper(text, low) or high) for text, (low, high) in zip(written, found, strict=True)]

    def growing_end(self, unary: Node) -> Count | None:
        syntax = self._syntax_of(unary, "UnarySelectPropertyExpr")
        return None if syntax is None else self._bounds.upper(syntax.selector, unary.range.min)

    def growing_count(self, repeated: Node) -> Count | None:
        syntax = self._syntax_of(repeated, "SimpleSequenceExpr", "ParenthesizedSequenceExpr", having="repetition")
        return None if syntax is None else self._bounds.exact(syntax.repetition.selector)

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


def _only_reports(block: Node) -> bool:
    """As `if (N < 2) $error(...)` does."""
    members = list(block.members) if kind(block) == "GenerateBlock" else [block]
    return all(kind(each) == "ElabSystemTask" for each in members)
