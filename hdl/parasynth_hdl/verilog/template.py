"""The module of one template: a case over named states, or its gates.

A case must say what unreachable codes do, and so gives up the freedom that made the gates small. A
template with many copies therefore keeps its gates if it has such codes, and its table is a comment.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..circuits import cone
from ..circuits.state_table import ALWAYS, Code, Cover, Row, state_names, state_table
from ..model.aig import Aig
from ..model.formula import Op
from .expressions import Expression, inverted, joined
from .gates import gate_expressions
from .house_rules import HouseRules
from .module import Module, bus_range, indented, listed, wire
from .names import comment

# With two reset states, this parameter picks the first.
FIRST = "FIRST"

_MAX_STATES = 64
# A table is kept while it has at most so many literals, and so many more for each gate that it replaces.
_FREE_LITERALS, _LITERALS_PER_GATE = 100, 4


@dataclass(frozen=True)
class Port:
    signal: str
    bits: Sequence[str]  # their names in the circuit, least significant first
    vector: bool


def template_module(
    name: str,
    circuit: Aig,
    resets: Sequence[Code],
    ports: Sequence[Port],
    rules: HouseRules,
    step: str | None = None,
    replicated: bool = False,
) -> Module:
    """The module has those of `ports` that the circuit mentions, and `step`, without which its state stays."""
    outputs = [port for port in ports if port.bits[0] in circuit.outputs]
    inputs = [port for port in ports if port.signal == step or any(bit in circuit.inputs for bit in port.bits)]
    parameters = {FIRST: f"parameter [0:0] {FIRST} = 1'b0"} if len(resets) > 1 else {}
    module = Module(name, [port.signal for port in (*inputs, *outputs)], rules, parameters)
    bits: dict[str, str] = {}
    for direction, group in (("input", inputs), ("output", outputs)):
        for port in group:
            identifier = module.names[port.signal]
            module.ports.append((direction, bus_range(len(port.bits) if port.vector else None), identifier))
            bits |= {bit: f"{identifier}[{k}]" if port.vector else identifier for k, bit in enumerate(port.bits)}

    writer = _Writer(module, circuit, bits, f"if ({module.names[step]}) " if step else "")
    read = _write_logic(writer, circuit, resets, replicated)
    if not circuit.latches:
        module.unused.update(dict.fromkeys(parameters))
    elif step:
        read.add(step)
    module.unused.update({module.names[port.signal]: None for port in inputs if not read.issuperset(port.bits)})
    return module


def _write_logic(writer: _Writer, circuit: Aig, resets: Sequence[Code], replicated: bool) -> set[str]:
    if not circuit.latches:
        return writer.write_gates()
    rows = state_table(circuit, resets, _MAX_STATES)
    if rows:
        writer.name_states(rows)
    writer.declare_state(resets)
    if rows and _literal_count(rows) <= _FREE_LITERALS + _LITERALS_PER_GATE * len(circuit.gates):
        if not replicated or len(rows) == 1 << len(circuit.latches):
            return writer.write_case(rows)
        writer.describe(rows)
    return writer.write_gates()


def _covers(rows: Sequence[Row]) -> list[Cover]:
    return [cover for row in rows for cover in (*row.outputs.values(), *(move.otherwise_when for move in row.moves))]


def _literal_count(rows: Sequence[Row]) -> int:
    return sum(len(cube) for cover in _covers(rows) for cube in cover)


def _code_text(code: Code) -> str:
    return f"{len(code)}'b" + "".join("01"[bit] for bit in reversed(code))


class _Writer:
    """`write_case` and `write_gates` return the input bits that they read."""

    def __init__(self, module: Module, circuit: Aig, bits: Mapping[str, str], guard: str) -> None:
        self._module, self._circuit, self._bits, self._guard = module, circuit, bits, guard
        self._state, self._start = module.fresh("state"), module.fresh("RESET")
        self._range = bus_range(len(circuit.latches))
        self._names: dict[Code, str] = {}

    def name_states(self, rows: Sequence[Row]) -> None:
        self._names = {row.code: self._module.fresh(name) for row, name in zip(rows, state_names(rows), strict=True)}
        width = max(map(len, self._names.values()))
        codes = listed([f"{name:<{width}} = {_code_text(code)}" for code, name in self._names.items()])
        self._module.declarations += [f"localparam {self._range}", *indented([*codes[:-1], f"{codes[-1]};"])]

    def declare_state(self, resets: Sequence[Code]) -> None:
        first, *others = (self._names.get(code) or _code_text(code) for code in resets)
        self._module.declarations += [
            f"localparam {self._range} {self._start} = {f'{FIRST} ? {first} : {others[0]}' if others else first};",
            "",
        ]

    def _clocked(self, first: str, *rest: str) -> None:
        self._module.paragraph()
        self._module.register(self._state, self._range, self._start, [self._guard + first, *rest], states=True)
        self._module.paragraph()

    def write_gates(self) -> set[str]:
        module, circuit = self._module, self._circuit
        sources = {literal: self._bits[name] for name, literal in circuit.inputs.items()}
        sources |= {latch.literal: f"{self._state}[{k}]" for k, latch in enumerate(circuit.latches)}
        targets = [self._bits[name] for name in circuit.outputs]
        roots = [*circuit.outputs.values(), *(latch.next for latch in circuit.latches)]
        needed = cone(circuit, roots)
        if circuit.latches:
            following = module.fresh("next_state")
            module.declarations.append(wire(self._range, following))
            targets += [f"{following}[{k}]" for k in range(len(circuit.latches))]
            self._clocked(f"{self._state} <= {following};")
        if any(latch.literal not in needed for latch in circuit.latches):
            module.unused[self._state] = None
        module.unused.update(dict.fromkeys(self._names.values()))
        values = gate_expressions(module, circuit, sources, roots)
        module.paragraph()
        module.body += [f"assign {target} = {value};" for target, value in zip(targets, values, strict=True)]
        return {name for name, literal in circuit.inputs.items() if literal in needed}

    def describe(self, rows: Sequence[Row]) -> None:
        self._module.paragraph("What the gates below do in each state:")
        for row in rows:
            shown = [self._bits[name] for name in row.high]
            lines = [f"  {self._names[row.code]}: {', '.join(shown) or 'nothing'} high"]
            lines += (f"      {test}go to {target}" for test, target in self._moves(row))
            self._module.body += (part for line in lines for part in comment(line))

    def write_case(self, rows: Sequence[Row]) -> set[str]:
        cases = []
        for row in rows:
            name, moves = self._names[row.code], [f"{test}{self._state} <= {to};" for test, to in self._moves(row)]
            cases += [f"{name}: {moves[0]}"] if len(moves) == 1 else [f"{name}:", *indented(moves)]
        if len(rows) < 1 << len(self._circuit.latches):
            cases.append(f"default: {self._state} <= {self._start};  // unreachable")
        self._clocked(f"case ({self._state})", *indented(cases), "endcase")
        for output in self._circuit.outputs:
            terms = [self._in_state(row, row.outputs[output]) for row in rows if row.outputs[output]]
            self._module.body.append(f"assign {self._bits[output]} = {joined(Op.OR, terms).text};")
        return {name for cover in _covers(rows) for cube in cover for name, _ in cube}

    def _moves(self, row: Row) -> Iterator[tuple[str, str]]:
        """The head of each branch of an `if`, and its target."""
        names = list(self._names.values())
        for number, move in enumerate(row.moves):
            test = "" if move.otherwise_when == ALWAYS else f"if ({self._condition(move.otherwise_when).text}) "
            yield "else " * bool(number) + test, names[move.target]

    def _in_state(self, row: Row, cover: Cover) -> Expression:
        here = Expression(f"{self._state} == {self._names[row.code]}", "==")
        return here if cover == ALWAYS else joined(Op.AND, (here, self._condition(cover)))

    def _condition(self, cover: Cover) -> Expression:
        def literal(name: str, value: bool) -> Expression:
            return Expression(self._bits[name]) if value else inverted(Expression(self._bits[name]))

        return joined(Op.OR, (joined(Op.AND, (literal(*each) for each in cube)) for cube in cover))
