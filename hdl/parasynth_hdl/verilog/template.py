"""The module of one template: a case over named states if its table is small, else its gates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..circuits import cone
from ..model.aig import Aig
from ..model.formula import Op
from ..state_table import ALWAYS, Code, Cover, Row, state_names, state_table
from .expressions import Expression, inverted, joined
from .gates import gate_expressions
from .module import Module, bus_range, indented, listed, wire
from .names import comment

# With two reset states, this parameter picks the first.
FIRST = "FIRST"

_MAX_STATES = 32
# A table is kept while it has at most so many literals, and so many more for each gate that it replaces.
_FREE_LITERALS, _LITERALS_PER_GATE = 100, 4


@dataclass(frozen=True)
class Port:
    signal: str
    bits: Sequence[str]  # their names in the circuit, least significant first
    vector: bool


def template_module(
    name: str, circuit: Aig, resets: Sequence[Code], ports: Sequence[Port], step: str | None = None
) -> Module:
    """The module has those of `ports` that the circuit mentions, and `step`, without which its state stays."""
    outputs = [port for port in ports if port.bits[0] in circuit.outputs]
    inputs = [port for port in ports if port.signal == step or any(bit in circuit.inputs for bit in port.bits)]
    parameters = {FIRST: f"parameter [0:0] {FIRST} = 1'b0"} if len(resets) > 1 else {}
    module = Module(name, [port.signal for port in (*inputs, *outputs)], parameters)
    bits = {}
    for direction, group in (("input", inputs), ("output", outputs)):
        for port in group:
            identifier = module.names[port.signal]
            module.ports.append((direction, bus_range(len(port.bits) if port.vector else None), identifier))
            bits |= {bit: f"{identifier}[{k}]" if port.vector else identifier for k, bit in enumerate(port.bits)}

    writer = _Writer(module, circuit, bits, f"if ({module.names[step]}) " if step else "")
    rows = state_table(circuit, resets, _MAX_STATES) if circuit.latches else None
    if rows and _literal_count(rows) <= _FREE_LITERALS + _LITERALS_PER_GATE * len(circuit.gates):
        read = writer.write_table(rows, resets)
    else:
        read = writer.write_gates(resets)
    if step and circuit.latches:
        read.add(step)
    module.unused.update({module.names[port.signal]: None for port in inputs if not read.issuperset(port.bits)})
    return module


def _covers(rows: Sequence[Row]) -> list[Cover]:
    return [cover for row in rows for cover in (*row.outputs.values(), *(move.otherwise_when for move in row.moves))]


def _literal_count(rows: Sequence[Row]) -> int:
    return sum(len(cube) for cover in _covers(rows) for cube in cover)


def _code_text(code: Code) -> str:
    return f"{len(code)}'b" + "".join("01"[bit] for bit in reversed(code))


class _Writer:
    """Both ways of writing return the input bits that they read."""

    def __init__(self, module: Module, circuit: Aig, bits: Mapping[str, str], guard: str) -> None:
        self._module, self._circuit, self._bits, self._guard = module, circuit, bits, guard
        self._state = module.fresh("state")
        self._range = bus_range(len(circuit.latches))

    def _declare_state(self, resets: Sequence[str]) -> str:
        start = self._module.fresh("RESET")
        value = resets[0] if len(resets) == 1 else f"{FIRST} ? {resets[0]} : {resets[1]}"
        self._module.declarations += [
            f"localparam {self._range} {start} = {value};",
            "",
            f'(* fsm_encoding = "none" *) reg {self._range} {self._state};',
            f"initial {self._state} = {start};",
        ]
        return start

    def _clocked(self, start: str, first: str, *rest: str) -> None:
        update = [f"if (rst) {self._state} <= {start};", f"else {self._guard}{first}", *rest]
        self._module.body += ["", "always @(posedge clk)", *indented(update)]

    def write_gates(self, resets: Sequence[Code]) -> set[str]:
        module, circuit = self._module, self._circuit
        sources = {literal: self._bits[name] for name, literal in circuit.inputs.items()}
        sources |= {latch.literal: f"{self._state}[{k}]" for k, latch in enumerate(circuit.latches)}
        targets = [self._bits[name] for name in circuit.outputs]
        roots = [*circuit.outputs.values(), *(latch.next for latch in circuit.latches)]
        needed = cone(circuit, roots)
        if circuit.latches:
            start, following = self._declare_state([_code_text(code) for code in resets]), module.fresh("next_state")
            module.declarations.append(wire(self._range, following))
            targets += [f"{following}[{k}]" for k in range(len(circuit.latches))]
            self._clocked(start, f"{self._state} <= {following};")
            if any(latch.literal not in needed for latch in circuit.latches):
                module.unused[self._state] = None
            module.paragraph()
        else:
            module.unused.update(dict.fromkeys(["clk", "rst", *[FIRST] * (len(resets) > 1)]))
        values = gate_expressions(module, circuit, sources, roots)
        module.paragraph()
        module.body += [f"assign {target} = {value};" for target, value in zip(targets, values, strict=True)]
        return {name for name, literal in circuit.inputs.items() if literal in needed}

    def write_table(self, rows: Sequence[Row], resets: Sequence[Code]) -> set[str]:
        module = self._module
        names = [module.fresh(name) for name in state_names(rows)]
        width = max(map(len, names))
        codes = listed([f"{name:<{width}} = {_code_text(row.code)}" for name, row in zip(names, rows, strict=True)])
        module.declarations += [f"localparam {self._range}", *indented([*codes[:-1], f"{codes[-1]};"])]
        by_code = {row.code: name for name, row in zip(names, rows, strict=True)}
        start = self._declare_state([by_code[code] for code in resets])

        cases = [line for name, row in zip(names, rows, strict=True) for line in self._case(name, row, names)]
        if len(rows) < 1 << len(self._circuit.latches):
            cases += [f"default: {self._state} <= {start};  {comment('unreachable')[0]}"]
        self._clocked(start, f"case ({self._state})", *indented(cases), "endcase")
        module.paragraph()
        for output in self._circuit.outputs:
            terms = [
                self._in_state(name, row.outputs[output])
                for name, row in zip(names, rows, strict=True)
                if row.outputs[output]
            ]
            module.body.append(f"assign {self._bits[output]} = {joined(Op.OR, terms).text};")
        return {name for cover in _covers(rows) for cube in cover for name, _ in cube}

    def _case(self, name: str, row: Row, names: Sequence[str]) -> list[str]:
        lines = []
        for number, move in enumerate(row.moves):
            test = "" if move.otherwise_when == ALWAYS else f"if ({self._condition(move.otherwise_when).text}) "
            lines.append(f"{'else ' * bool(number)}{test}{self._state} <= {names[move.target]};")
        return [f"{name}: {lines[0]}"] if len(lines) == 1 else [f"{name}:", *indented(lines)]

    def _in_state(self, name: str, cover: Cover) -> Expression:
        here = Expression(f"{self._state} == {name}", "==")
        return here if cover == ALWAYS else joined(Op.AND, (here, self._condition(cover)))

    def _condition(self, cover: Cover) -> Expression:
        def literal(name: str, value: bool) -> Expression:
            return Expression(self._bits[name]) if value else inverted(Expression(self._bits[name]))

        return joined(Op.OR, (joined(Op.AND, (literal(*each) for each in cube)) for cube in cover))
