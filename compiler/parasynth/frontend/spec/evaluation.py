"""From the syntax of a `.spec` expression to its value. Macros are expanded; quantifiers are kept."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_CALL_DEPTH
from parasynth_hdl.model.formula import Formula, Index, automaton, constant, exists, forall, implies
from parasynth_hdl.model.spec import Signal

from ..expansion import ARITHMETIC, COMPARISONS, CONNECTIVES, Expansion
from ..source import LimitError, counted, did_you_mean, quoted
from ..steps import Step, run
from ..syntax import Node
from .automata import AutomatonFiles, proposition_syntax
from .expressions import is_prefix_run
from .statements import Macro
from .values import Value, Values, free_variables


@dataclass(frozen=True)
class Scope:
    names: Mapping[str, Value] = field(default_factory=dict)  # index variables and macro parameters
    own: Index | None = None  # the process meant by a per-process signal that is written without an index
    calls: int = 0


class Evaluator:
    def __init__(self, expansion: Expansion, macros: Mapping[str, Macro]) -> None:
        self.source = expansion.source
        self.macros = macros
        self.constants: dict[str, Value] = {}
        self.signals: dict[str, Signal] = {}
        self.values = Values(expansion, None)
        self._expansion = expansion
        self.automata = AutomatonFiles(self.source)
        self._indexed = False
        self._expanded: dict[tuple[str, Index | None, tuple[Value, ...]], Value] = {}

    def allow_indices(self, size: int | None) -> None:
        """From now on quantifiers range over `size` processes, or over any number."""
        self.values = Values(self._expansion, size)
        self._indexed = True

    def value(self, node: Node, scope: Scope) -> Value:
        return run(self._value(node, scope))

    def formula(self, node: Node, scope: Scope) -> Formula:
        return run(self._formula(node, scope))

    def number(self, node: Node) -> int:
        return self.values.number(self.value(node, Scope()), node.at)

    def knows(self, name: str) -> bool:
        return name in self.constants or name in self.signals or name in self.macros

    def unknown(self, node: Node, local_names: Sequence[str]) -> InputError:
        name = node.text
        hint = did_you_mean(name, [*local_names, *self.signals, *self.constants, *self.macros])
        if name == "n":
            hint = "; a machine or a network declares its size, as in 'param n = 2;'"
        for split in range(1, min(len(name), 8)):
            if is_prefix_run(name[:split]) and self.knows(name[split:]):
                hint = f"; did you mean {quoted(name[:split] + ' ' + name[split:])}?"
        return self.source.error(f"unknown {'macro' if node.kind == 'call' else 'name'} {quoted(name)}{hint}", node.at)

    def _formula(self, node: Node, scope: Scope) -> Step[Formula]:
        return self.values.formula((yield from self._value(node, scope)), node.at)

    def _value(self, node: Node, scope: Scope) -> Step[Value]:
        kind = node.kind
        self._expansion.spend(1, node.at)
        if kind == "number":
            return node.number
        if kind in ("true", "false"):
            return constant(kind == "true")
        if kind in CONNECTIVES:
            return (yield from self._connective(node, scope))
        if kind in ("forall", "exists"):
            return (yield from self._quantified(node, scope))
        if kind in ("name", "call"):
            return (yield from self._reference(node, scope))
        if kind == "index":
            raise self.source.error("'index' can only be the whole definition of an output or a local", node.at)
        if kind == "automaton":
            return (yield from self._automaton(node, scope))
        # A written index wins over the scope's own process.
        left = yield self._value(node.args[0], replace(scope, own=None) if self._is_picked(node, scope) else scope)
        right = yield self._value(node.args[1], scope)
        if kind in ARITHMETIC:
            return self.values.calculate(kind, left, right, node.at)
        if kind in COMPARISONS:
            return self._expansion.checked(self.values.compare(kind, left, right, node.at), node.at)
        return self.values.select(left, right, node.args[1].at)

    def _is_picked(self, node: Node, scope: Scope) -> bool:
        return scope.own is not None and node.kind == "select"

    def _connective(self, node: Node, scope: Scope) -> Step[Formula]:
        kind = node.kind
        arity = 1 if kind in "!XFGAE" else 2
        written = node.chain() if kind in ("&&", "||") else node.args[:arity]
        operands, bounds = [], []
        for operand in written:
            operands.append((yield self._formula(operand, scope)))
        for bound in node.args[arity:]:
            bounds.append(self.values.bound((yield self._value(bound, scope)), bound.at))
        if not bounds:
            return self._expansion.connect(kind, operands, node.at)
        if kind == "W":
            return self._expansion.counted_wait(operands[0], operands[1], bounds[0], node.at)
        return self._expansion.bounded(kind, bounds, operands[0], node.at)

    def _quantified(self, node: Node, scope: Scope) -> Step[Formula]:
        variables, inner = self.bind(node.args[2:], scope)
        condition = yield self._formula(node.args[0], inner)
        body = yield self._formula(node.args[1], inner)
        if condition.temporal or condition.branching:
            raise self.source.error("a 'where' condition takes no temporal operator", node.args[0].at)
        formula = implies(condition, body) if node.kind == "forall" else condition & body
        for variable in reversed(variables):
            formula = (forall if node.kind == "forall" else exists)(variable, formula)
        return self._expansion.checked(formula, node.at)

    def bind(self, names: Sequence[Node], scope: Scope) -> tuple[list[str], Scope]:
        """New index variables, renamed where they would capture one that a macro's argument brought in."""
        if not self._indexed:
            raise self.source.error("an index ranges over 0..n-1: declare the size, as in 'param n = 2;'", names[0].at)
        self._expansion.spend(len(scope.names) + len(names), names[0].at)
        taken = {variable for value in (*scope.names.values(), scope.own or 0) for variable in free_variables(value)}
        bound: dict[str, Index] = {}
        variables = []
        for name in names:
            if name.text in bound:
                raise self.source.error(f"the index variable {quoted(name.text)} is listed twice", name.at)
            variable, copies = name.text, 1
            while variable in taken:
                copies += 1
                variable = f"{name.text}{copies}"
            taken.add(variable)
            variables.append(variable)
            bound[name.text] = Index(variable)
        return variables, replace(scope, names={**scope.names, **bound})

    def _reference(self, node: Node, scope: Scope) -> Step[Value]:
        name = node.text
        if name in self.macros and (node.kind == "call" or name not in scope.names):
            return (yield from self._call(self.macros[name], node, scope))
        for names in (scope.names, self.constants, self.signals):
            if name in names:
                if node.kind == "call":
                    raise self.source.error(f"{quoted(name)} is not a macro; an index goes in square brackets", node.at)
                value = names[name]
                if isinstance(value, Signal):
                    return self.values.of_signal(value, scope.own if value.per_process else None, node.at)
                return value
        raise self.unknown(node, list(scope.names))

    def _call(self, macro: Macro, node: Node, scope: Scope) -> Step[Value]:
        if len(node.args) != len(macro.parameters):
            wanted = counted(len(macro.parameters), "argument")
            raise self.source.error(f"{quoted(node.text)} takes {wanted}, but is given {len(node.args)}", node.at)
        if scope.calls >= MAX_CALL_DEPTH:
            raise self.source.past_limit(f"macros are nested deeper than the limit of {MAX_CALL_DEPTH}", node.at)
        arguments = []
        for argument in node.args:
            arguments.append((yield self._value(argument, replace(scope, own=None))))
        key = (node.text, scope.own, tuple(arguments))
        if key not in self._expanded:
            names = {parameter.text: value for parameter, value in zip(macro.parameters, arguments, strict=True)}
            self._expanded[key] = yield self._value(macro.body, Scope(names, scope.own, scope.calls + 1))
        return self._expanded[key]

    def _automaton(self, node: Node, scope: Scope) -> Step[Formula]:
        """Each proposition is read as a formula. A per-process signal in one means the process in brackets."""
        if node.args:
            own = self.values.process((yield self._value(node.args[0], scope)), node.args[0].at)
            scope = replace(scope, own=own)
        elif len(indices := {each for each in scope.names.values() if isinstance(each, Index)}) == 1:
            scope = replace(scope, own=indices.pop())
        file = self.automata.read(node)
        operands = []
        for proposition in file.propositions:
            try:
                operands.append(self.formula(proposition_syntax(proposition, node.at), scope))
                if operands[-1].temporal or operands[-1].branching:
                    raise self.source.error("it has a temporal operator", node.at)
            except LimitError:
                raise
            except InputError as error:
                raise file.bad_proposition(proposition, error) from None
        return automaton(file.text, operands)
