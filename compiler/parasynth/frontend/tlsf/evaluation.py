"""From the syntax of a TLSF expression to its value.

A big `&&` or `||` over the spec's size becomes a `forall` or an `exists` if its body is the same for every index,
so that its cost does not grow with the size, and the lift finds it indexed. Any other is expanded.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_CALL_DEPTH
from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Index, constant, exists, forall, implies

from ..expansion import ARITHMETIC, COMPARISONS, CONNECTIVES, Expansion
from ..source import LimitError, counted, did_you_mean, quoted
from ..steps import Step, run
from ..syntax import Node
from .operations import SET_OPERATORS, Operations
from .patterns import match
from .ranges import index_range
from .sections import Definition
from .values import NotUniform, Value

_INDEX_VARIABLES = "ijkl"
_PAST_OPERATORS = ("Y", "H", "O")


@dataclass(frozen=True)
class Scope:
    names: Mapping[str, Value] = field(default_factory=dict)
    calls: int = 0
    variables: int = 0  # how many of the index variables are in use

    def with_names(self, names: Mapping[str, Value], new_variables: int = 0) -> Scope:
        return Scope({**self.names, **names}, self.calls, self.variables + new_variables)


class Evaluator:
    def __init__(self, expansion: Expansion, definitions: Mapping[str, Definition]) -> None:
        self.source = expansion.source
        self.definitions = definitions
        self.globals: dict[str, Value] = {}  # signals, values of enumerations, and parameters that were set
        self.operations = Operations(expansion)
        self._expansion = expansion
        self._results: dict[tuple[str, int, tuple[Value, ...]], Value] = {}
        # A pattern sees the shape of a formula, and must find a big operator expanded.
        guards = (guard for each in definitions.values() for guard, _ in each.cases if guard)
        self._keeps_indices = not any(node.kind == "~" for guard in guards for node in guard.walk())

    def number(self, node: Node) -> int:
        return run(self._number(node, Scope()))

    def formula(self, node: Node) -> Formula:
        return self.operations.typed(Formula, run(self._value(node, Scope())), node.at)

    def forget_results(self) -> None:
        """Needed once a global has changed."""
        self._results.clear()

    def unknown(self, node: Node, known: list[str]) -> InputError:
        hint = did_you_mean(node.text, [*known, *self.globals, *self.definitions])
        if node.text in _PAST_OPERATORS:
            hint = "; operators of the past are not part of TLSF 1.1"
        kind = "function" if node.kind == "call" else "name"
        return self.source.error(f"unknown {kind} {quoted(node.text)}{hint}", node.at)

    def _number(self, node: Node, scope: Scope) -> Step[int]:
        return self.operations.typed(int, (yield from self._value(node, scope)), node.at)

    def _value(self, node: Node, scope: Scope) -> Step[Value]:
        kind = node.kind
        self._expansion.spend(1, node.at)
        if kind == "number":
            return node.number
        if kind == "name" and node.text in scope.names:
            return scope.names[node.text]
        if kind == "name" and node.text in self.globals:
            return self.globals[node.text]
        if kind in ("name", "call"):
            return (yield from self._call(node, scope))
        if kind in CONNECTIVES:
            return (yield from self._connective(node, scope))
        if kind == "big":
            return (yield from self._big_operator(node, scope))
        if kind in ("true", "false"):
            return constant(kind == "true")
        if kind in ("~", "_", "otherwise"):
            raise self.source.error(f"'{kind}' belongs in the guard of a function", node.at)
        operands = []
        for arg in node.args:
            operands.append((yield self._value(arg, scope)))
        return self._apply(node, operands)

    def _apply(self, node: Node, operands: list[Value]) -> Value:
        kind, operations, at = node.kind, self.operations, node.at
        if kind == "set":
            return operations.set_of(operands, at)
        if kind == "progression":
            first, second, last = (operations.typed(int, each, at) for each in operands)
            return operations.progression(first, second, last, at)
        if len(operands) == 1:
            return operations.measure(kind, operands[0], at)
        left, right = operands
        if kind == "select":
            return operations.select(left, right, at)
        if kind in ARITHMETIC:
            return operations.calculate(kind, left, right, at)
        if kind in COMPARISONS:
            return operations.compare(kind, left, right, at)
        if kind in SET_OPERATORS:
            return operations.combine_sets(kind, left, right, at)
        return constant(operations.member(left) in operations.typed(frozenset, right, at))

    def _connective(self, node: Node, scope: Scope) -> Step[Formula]:
        kind = node.kind
        arity = 1 if kind in "!XFG" else 2
        operands, bounds = [], []
        for operand in node.chain() if kind in ("&&", "||") else node.args[:arity]:
            operands.append(self.operations.typed(Formula, (yield self._value(operand, scope)), operand.at))
        for bound in node.args[arity:]:
            bounds.append((yield self._number(bound, scope)))
        if not bounds:
            return self._expansion.connect(kind, operands, node.at)
        if kind != "X" and len(bounds) == 2 and bounds[0] > bounds[1]:
            # SyFCo makes an empty range true, for F as for G.
            return TRUE
        return self._expansion.bounded(kind, bounds, operands[0], node.at)

    def _call(self, node: Node, scope: Scope) -> Step[Value]:
        definition = self.definitions.get(node.text)
        if definition is None:
            if node.text in self.globals or node.text in scope.names:
                raise self.source.error(f"{quoted(node.text)} is not a function", node.at)
            raise self.unknown(node, list(scope.names))
        if len(node.args) != len(definition.parameters):
            wanted = counted(len(definition.parameters), "argument")
            raise self.source.error(f"{quoted(node.text)} takes {wanted}, but is given {len(node.args)}", node.at)
        arguments = []
        for argument in node.args:
            arguments.append((yield self._value(argument, scope)))
        key = (node.text, scope.variables, tuple(arguments))
        if key not in self._results:
            if scope.calls >= MAX_CALL_DEPTH:
                cause = f"the recursion of {quoted(node.text)} does not end within the limit of {MAX_CALL_DEPTH} calls"
                raise self.source.past_limit(cause, node.at)
            names = {each.text: value for each, value in zip(definition.parameters, arguments, strict=True)}
            self._results[key] = yield from self._first_case(definition, Scope(names, scope.calls + 1, key[1]), node.at)
        return self._results[key]

    def _first_case(self, definition: Definition, scope: Scope, at: int) -> Step[Value]:
        for guard, result in definition.cases:
            bound: dict[str, Value] = {}
            if guard is None or (yield self._holds(guard, scope, bound)):
                return (yield self._value(result, scope.with_names(bound) if bound else scope))
        if scope.variables:
            raise NotUniform
        numbers = ", ".join(str(each) if isinstance(each, int) else "_" for each in scope.names.values())
        raise self.source.error(f"no guard of {definition.name.text}({numbers}) holds", at)

    def _holds(self, guard: Node, scope: Scope, bound: dict[str, Value]) -> Step[bool]:
        """Whether a guard holds. The names that its patterns bind are added to `bound`."""
        if guard.kind == "~":
            formula = self.operations.typed(Formula, (yield self._value(guard.args[0], scope)), guard.at)
            found = match(self.source, formula, guard.args[1])
            bound.update(found or {})
            return found is not None
        if guard.kind == "!":
            return not (yield self._holds(guard.args[0], scope, bound))
        if guard.kind in ("&&", "||"):
            for part in guard.chain():
                if (yield self._holds(part, scope, bound)) == (guard.kind == "||"):
                    return guard.kind == "||"
            return guard.kind == "&&"
        value = yield self._value(guard, scope)
        if value is not TRUE and value is not FALSE:
            raise self.source.error("a guard must be true or false whatever the signals are", guard.at)
        return value is TRUE

    def _big_operator(self, node: Node, scope: Scope) -> Step[Value]:
        (domain, body), operations = node.args, self.operations
        bounds = []
        for bound in domain.args:
            bounds.append((yield self._value(bound, scope)))
        members: range | list[Value]
        if domain.kind == "member":
            members = operations.in_order(operations.typed(frozenset, bounds[0], domain.at), domain.at)
        elif (indexed := self._indexed(node, bounds[0], bounds[1], scope)) is not None:
            return indexed
        else:
            low, high = (operations.typed(int, each, domain.at) for each in bounds)
            self._expansion.spend(max(high - low, 0), domain.at)
            members = range(low + 1, high)
        results = []
        for member in members:
            results.append((yield self._value(body, scope.with_names({domain.text: member}))))
        return self._join(node, results)

    def _join(self, node: Node, results: list[Value]) -> Value:
        operator, operations, at = node.text, self.operations, node.at
        if operator in CONNECTIVES:
            return self._expansion.connect(operator, [operations.typed(Formula, each, at) for each in results], at)
        if operator == "(*)" and not results:
            raise self.source.error("the intersection of no sets is not defined", at)
        total: Value = int(operator == "*") if operator in ARITHMETIC else results[0] if results else frozenset()
        for result in results:
            combine = operations.calculate if operator in ARITHMETIC else operations.combine_sets
            total = combine(operator, total, result, at)
        return total

    def _indexed(self, node: Node, below: Value, above: Value, scope: Scope) -> Formula | None:
        """The big operator as a quantifier over the numbers strictly between the bounds, if it can be one."""
        if node.text not in CONNECTIVES or not self._keeps_indices or scope.variables == len(_INDEX_VARIABLES):
            return None
        variable = _INDEX_VARIABLES[scope.variables]
        try:
            value, condition = index_range(Index(variable), below, above, self.operations, node.at)
            inner = scope.with_names({node.args[0].text: value}, new_variables=1)
            body = self.operations.typed(Formula, run(self._value(node.args[1], inner)), node.at)
        except LimitError:
            raise
        except (NotUniform, InputError):
            # If the fault is real, expanding meets it again, and can name the numbers.
            return None
        whole = forall(variable, implies(condition, body)) if node.text == "&&" else exists(variable, condition & body)
        return self._expansion.checked(whole, node.at)
