"""From the syntax of a `.spec` expression to its value. Macros are expanded; quantifiers are kept."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.limits import MAX_CALL_DEPTH, MAX_WIDTH
from parasynth_hdl.model.formula import Count, Formula, Index, automaton, constant, exists, forall, implies
from parasynth_hdl.model.spec import Signal

from ..expansion import ARITHMETIC, COMPARISONS, CONNECTIVES, Expansion
from ..history import History
from ..source import LimitError, counted, did_you_mean, quoted
from ..steps import Step, run
from ..syntax import Node
from ..variables import moved
from .automata import AutomatonFiles, proposition_syntax
from .parsing.expressions import SINCE, is_prefix_run
from .parsing.habits import spelling
from .parsing.statements import Macro
from .values.access import Values
from .values.arithmetic import SHIFTS, Arithmetic
from .values.bitwise import ON_NUMBERS, bit_by_bit, chosen, in_time, reduced
from .values.functions import COUNTING, FUNCTIONS, Functions
from .values.kinds import EACH, Bus, Size, Tally, Value, free_variables, mapped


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
        self.widths: dict[str, int] = {}  # the default of each Verilog parameter
        self.history = History()
        self.advanced: set[str] = set()  # the buses that stand whole under an X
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
        return name in self.constants or name in self.signals or name in self.macros or name in self.widths

    def unknown(self, node: Node, local_names: Sequence[str]) -> InputError:
        name = node.text
        hint = did_you_mean(
            name, [*local_names, *self.signals, *self.constants, *self.macros, *FUNCTIONS * (node.kind == "call")]
        )
        hint = spelling(name) or hint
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
        if kind in ("forall", "exists", "count"):
            return (yield from self._quantified(node, scope))
        if kind in ("name", "call"):
            return (yield from self._reference(node, scope))
        if kind == "index":
            raise self.source.error("'index' can only be the whole definition of an output or a local", node.at)
        if kind == "automaton":
            return (yield from self._automaton(node, scope))
        if kind == "reduction":
            whole = yield from self._whole(node.args[0], scope)
            return self.values.checked(reduced(self.values, node.text, whole, node.at), node.at)
        operands: list[Value] = []
        for operand in node.args:
            # A written index wins over the scope's own process.
            is_picked = scope.own is not None and kind == "select" and not operands
            operands.append((yield self._value(operand, replace(scope, own=None) if is_picked else scope)))
        return self.values.checked(self._operation(node, operands), node.at)

    def _operation(self, node: Node, operands: list[Value]) -> Value:
        kind, at, values = node.kind, node.at, self.values
        if kind in ARITHMETIC or kind in SHIFTS:
            return Arithmetic(values).calculate(kind, operands[0], operands[1], at)
        if kind in COMPARISONS:
            return Arithmetic(values).compare(kind, operands[0], operands[1], at)
        if kind in SINCE:
            return Functions(values, self.history).call("since", operands, at)
        if kind == "?":
            return chosen(values, values.formula(operands[0], node.args[0].at), operands[2], operands[1], at)
        if kind == "~":
            if not isinstance(operands[0], int):
                return bit_by_bit(values, operands, lambda bits: ~bits[0], at)
            size = _written_size(node.args[0])
            return ~operands[0] % (1 << size) if size else ~operands[0]
        if kind == "concatenation":
            return self._concatenation(node, operands)
        if kind == "replication":
            times, bits = values.number(operands[0], at), values.own_bits(operands[1], at)
            if not 1 <= times * len(bits) <= MAX_WIDTH:
                raise self.source.error(f"a bus has 1 to {MAX_WIDTH} bits, but this has {times * len(bits)}", at)
            self._expansion.spend(times * len(bits), at)
            return Bus("", bits * times)
        if kind == "slice":
            return values.sliced(operands[0], values.number(operands[1], at), values.number(operands[2], at), at)
        return values.select(operands[0], operands[1], node.args[1].at)

    def _concatenation(self, node: Node, operands: list[Value]) -> Bus:
        bits: list[Formula] = []
        for part, value in reversed(list(zip(node.args, operands, strict=True))):
            size = _written_size(part)
            bits += self.values.word(value, part.at).resized(size) if size else self.values.own_bits(value, part.at)
        self._expansion.spend(len(bits), node.at)
        return Bus("", tuple(bits))

    def _whole(self, node: Node, scope: Scope) -> Step[Value]:
        """The operand of a reduction: all processes' bits, or else the bus of the scope's own process."""
        value: Value = yield self._value(node, replace(scope, own=None))
        if scope.own and not isinstance(self.values.of_process(value, EACH, node.at), Formula):
            return self.values.of_process(value, scope.own, node.at)
        return value

    def _connective(self, node: Node, scope: Scope) -> Step[Value]:
        kind = node.kind
        arity = 1 if kind in "!XFGAE" else 2
        written = node.chain() if kind in ("&&", "||") else node.args[:arity]
        operands: list[Value] = []
        bounds: list[int | Count] = []
        for operand in written:
            operands.append((yield self._value(operand, scope)))
        for bound in node.args[arity:]:
            bounds.append(self.values.bound((yield self._value(bound, scope)), bound.at))

        def connected(bits: Sequence[Formula]) -> Formula:
            if not bounds:
                return self._expansion.connect(kind, list(bits), node.at)
            if kind == "W":
                return self._expansion.counted_wait(bits[0], bits[1], bounds[0], node.at)
            return self._expansion.bounded(kind, bounds, bits[0], node.at)

        if not all(isinstance(each, Formula) for each in operands):
            if kind in ON_NUMBERS and all(isinstance(each, int) for each in operands):
                return functools.reduce(ON_NUMBERS[kind], (self.values.number(each, node.at) for each in operands))
            if kind in ON_NUMBERS:
                return bit_by_bit(self.values, operands, connected, node.at)
            if kind == "X" and not isinstance(operands[0], int | Index | Size):
                if isinstance(operands[0], Bus | Signal):
                    self.advanced.add(operands[0].name)
                return in_time(self.values, operands[0], lambda bit: connected([bit]), node.at)
        return connected([self.values.formula(each, part.at) for each, part in zip(operands, written, strict=True)])

    def _quantified(self, node: Node, scope: Scope) -> Step[Value]:
        variables, inner = self.bind(node.args[2:], scope)
        condition = yield self._formula(node.args[0], inner)
        body = yield self._value(node.args[1], inner)
        if condition.temporal or condition.branching:
            raise self.source.error("a 'where' condition takes no temporal operator", node.args[0].at)
        if node.kind == "count":
            if isinstance(body, Bus) and len(body.bits) > 1:
                raise self.source.error("a comparison that is counted needs brackets: 'count i: (...)'", node.at)
            return Tally(moved(condition & self.values.formula(body, node.args[1].at), variables[0], EACH))

        def quantified(bit: Formula) -> Formula:
            formula = implies(condition, bit) if node.kind == "forall" else condition & bit
            for variable in reversed(variables):
                formula = (forall if node.kind == "forall" else exists)(variable, formula)
            return self._expansion.checked(formula, node.at)

        if node.kind == "exists" and isinstance(body, Bus) and len(body.bits) > 1:
            return mapped(body, quantified)
        return quantified(self.values.formula(body, node.args[1].at))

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
        if node.kind == "call" and name in FUNCTIONS:
            return (yield from self._function(node, scope))
        for names in (scope.names, self.constants, self.signals):
            if name in names:
                if node.kind == "call":
                    raise self.source.error(f"{quoted(name)} is not a macro; an index goes in square brackets", node.at)
                return self.values.of_process(names[name], scope.own, node.at)
        if name in self.widths:
            raise self.source.error(
                f"{quoted(name)} is a 'width', so it can only stand alone, as in 'x[{name}]'", node.at
            )
        raise self.unknown(node, list(scope.names))

    def _function(self, node: Node, scope: Scope) -> Step[Value]:
        arguments = []
        for argument in node.args:
            arguments.append((yield (self._whole if node.text in COUNTING else self._value)(argument, scope)))
        return self.values.checked(Functions(self.values, self.history).call(node.text, arguments, node.at), node.at)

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


def _written_size(node: Node) -> int:
    """The 8 of `8'hff`, and 0 for anything else."""
    return int(node.text or 0) if node.kind == "number" else 0
