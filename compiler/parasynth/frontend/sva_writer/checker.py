"""The checker's header, its ports, its own copies of the spec's wiring and registers, and its assertions."""

from __future__ import annotations

import re
from contextlib import ExitStack

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Op,
    build,
    names_in,
    postorder,
)
from parasynth_hdl.model.grounding import ground, index_width
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Clocking, Direction, Kind, Property, Role, Signal, Spec
from parasynth_hdl.verilog.module import indented
from parasynth_hdl.verilog.names import Names, comment

from ..recursion import deep_stack
from ..source import quoted
from .blocks import Block, NeedsSize, Shared
from .properties import property_text
from .statements import Statement, statements

_BASIC = "BASIC_SVA"
_BEYOND_BASIC = re.compile(
    r"##|\[\*|\[->|\|[-=]>.*\|[-=]>|(?<![\\\w])(and|or|not|always|nexttime|(s_)?(eventually|until\w*)) "
)


def checker_text(spec: Spec, size: int | None, default_size: int) -> str:
    """For a synchronous spec. One for every size keeps N as a parameter if SVA can say it so."""
    with deep_stack(spec.position):
        return _text(spec, size, default_size)


def _text(spec: Spec, size: int | None, default_size: int) -> str:
    if spec.size is not None:
        return _Checker(spec, spec.size, spec.size).text()
    try:
        return _Checker(spec, None, size or default_size).text()
    except _OneSize as found:
        if size is None:
            cause = f"SVA cannot say {quoted(found.cause.label)} for every N; give a size with -n"
            raise InputError(cause, found.cause.position) from None
        return _Checker(spec, size, size).text()


class _OneSize(Exception):
    def __init__(self, cause: Property) -> None:
        super().__init__(cause)
        self.cause = cause


class _Checker:
    def __init__(self, spec: Spec, size: int | None, default_size: int) -> None:
        self._spec, self._size, self._default_size = spec, size, default_size
        clocking = spec.clocking or Clocking()
        self._clock, self._reset = clocking.clock, clocking.reset
        self._in_reset = "!" * clocking.active_low + clocking.reset
        self._first_cycle = f"{'$rose' if clocking.active_low else '$fell'}({clocking.reset})"
        self._names = Names(self._clock, self._reset, *["N"] * (size is None))
        read = spec.cone(*(each.formula for each in spec.properties)) | {each.name for each in spec.ports}
        read |= spec.cone(*(bit for each in spec.ports for bit in each.definition))
        token = (TOKEN, SEND, RECEIVE) if spec.kind is Kind.RING else ()
        signals = (*spec.signals, *(Signal(name, Direction.LOCAL, per_process=True) for name in token))
        self._signals = [each for each in signals if each.name in read]
        ordered = sorted(self._signals, key=lambda each: not self._names.is_free(each.name))
        self._identifiers = {each.name: self._names.fresh(each.name) for each in ordered}
        self._top = Block(Shared(self._names, self._identifiers | self._ground_bits(), size), {})

    def _ground_bits(self) -> dict[str, str]:
        return {
            bit: self._identifiers[signal.name] + bit.removeprefix(signal.name)
            for signal in (self._signals if self._size else ())
            for bit in signal.bits(self._default_size)
        }

    def text(self) -> str:
        spec, body = self._spec, self._top.lines
        name = self._names.fresh(f"{spec.name}_checker")
        ports = [each for each in self._signals if each.direction is not Direction.LOCAL or not each.definition]
        body.append(f"default clocking @(posedge {self._clock}); endclocking")
        copies = {each.name: self._declare_copy(each) for each in self._signals if each.definition}
        for signal in self._signals:
            if signal.definition:
                self._define(signal, copies[signal.name])
        for each in spec.properties:
            self._property(each)
        declared = [self._clock, self._reset, *(self._declared(each, self._identifiers[each.name]) for each in ports)]
        parameters = "" if self._size else f" #(parameter int N = {self._default_size})"
        header = [f"module {name}{parameters} (", *indented([f"input logic {each}," for each in declared]), ");"]
        header[-2] = header[-2].removesuffix(",")
        return "\n".join([*self._introduction(name, ports), *header, *indented(body), "endmodule", ""])

    def _introduction(self, name: str, ports: list[Signal]) -> list[str]:
        spec = self._spec
        sized = any(each.per_process for each in ports) and self._size
        lines = [
            f"The properties of {spec.name}{f' for n = {self._size}' if sized else ''}, written by parasynth.",
            "Start with a reset. To use them:",
            f"    bind {Names().fresh(spec.name)} {name}{'' if self._size else ' #(.N(N))'} properties (.*);",
        ]
        if any(_BASIC in line for line in self._top.lines):
            lines.append(f"For a tool that knows only |->, |=> and $past, define {_BASIC}, which leaves out the rest.")
        if inner := [each.name for each in ports if each.direction is Direction.LOCAL]:
            lines.append(f"These are no ports of the design, but signals inside it: {', '.join(inner)}.")
        widths = {each.width_parameter: each.width for each in ports if each.width_parameter}
        lines += [f"They are for {parameter} = {width}." for parameter, width in widths.items()]
        if spec.with_role(Role.ASSUME) and (free := [p.label for p in spec.claimed if not p.under_assumptions]):
            lines.append(f"In the spec, these hold even where an assumption fails: {', '.join(free)}.")
        return [part for line in lines for part in comment(line)]

    def _declared(self, signal: Signal, identifier: str) -> str:
        ranges = [f"{self._size - 1}" if self._size else "N-1"] * signal.per_process
        if signal.holds_index:
            ranges.append(str(index_width(self._size) - 1) if self._size else "(N > 1 ? $clog2(N) : 1)-1")
        elif signal.width is not None:
            ranges.append(str(signal.width - 1))
        return f"{''.join(f'[{each}:0]' for each in ranges)} {identifier}".lstrip()

    def _declare_copy(self, signal: Signal) -> str:
        own = self._identifiers[signal.name]
        copy = own if signal.direction is Direction.LOCAL else self._names.fresh(f"{signal.name}_expected")
        self._top.lines.append(f"logic {self._declared(signal, copy)};")
        return copy

    def _define(self, signal: Signal, copy: str) -> None:
        top = self._top
        top.lines.append("")
        if signal.wiring and signal.wiring.lowest:
            self._define_index(signal.wiring.bits[0], str(signal.wiring.var), copy)
        else:
            with ExitStack() as stack:
                block, target = top, copy
                if signal.per_process:
                    definition = signal.wiring or signal.register
                    variable = (definition and definition.var) or "own"
                    block = stack.enter_context(top.loop(variable, f"{signal.name}_each"))
                    target += f"[{block.variables[variable]}]"
                self._define_bits(signal, target, block)
        if signal.direction is not Direction.LOCAL:
            same = f"{self._identifiers[signal.name]} == {copy}"
            top.lines += self._assertion(f"{signal.name}_as_defined", "assert", same)

    def _define_bits(self, signal: Signal, target: str, block: Block) -> None:
        def bus(bits: tuple[Formula, ...]) -> str:
            texts = [block.value(bit) for bit in reversed(bits)]
            if len(bits) > 1 and all(text in ("1'b0", "1'b1") for text in texts):
                return f"{len(bits)}'b{''.join(text[-1] for text in texts)}"
            return texts[0] if len(texts) == 1 else f"{{{', '.join(texts)}}}"

        if signal.register:
            choices = [
                f"if ({self._in_reset}) {target} <= {bus(signal.register.reset)};",
                f"else {target} <= {bus(signal.register.next)};",
            ]
            block.lines += [f"always_ff @(posedge {self._clock})", *indented(choices)]
        else:
            value = bus(signal.definition)
            block.lines.append(f"assign {target} = {value};")

    def _define_index(self, holds: Formula, variable: str, copy: str) -> None:
        top, chosen, k = self._top, self._names.fresh("chosen"), self._names.fresh("lowest")
        n, lanes = top.shared.n, top.lanes(holds, variable)
        search = f"for (int {k} = {n} - 1; {k} >= 0; {k}--) if ({chosen}[{k}]) {copy} = $bits({copy})'({k});"
        top.lines += [f"wire [{n}-1:0] {chosen} = {lanes};", "always_comb begin"]
        top.lines += [*indented([f"{copy} = '0;", search]), "end"]

    def _property(self, written: Property) -> None:
        formula, lines = _linear(written), self._top.lines
        lines.append("")
        start = len(lines)
        try:
            try:
                self._assert_all(written, formula)
            except NeedsSize:
                if self._size is None:
                    raise _OneSize(written) from None
                del lines[start:]
                self._top.forget_wires()
                self._assert_all(written, ground(formula, self._size))
        except InputError as error:
            raise InputError(f"{quoted(written.label)}: {error.diagnostics[0].cause}", written.position) from None

    def _assert_all(self, written: Property, formula: Formula) -> None:
        for each in statements(formula):
            self._assert(each, written.label, "assume" if written.role is Role.ASSUME else "assert")

    def _assert(self, statement: Statement, label: str, keyword: str) -> None:
        block, start = self._top, "" if statement.every_cycle else f"{self._first_cycle} |-> "
        with ExitStack() as stack:
            if (signal := statement.exclusive_signal()) is not None:
                text = f"$onehot0({self._identifiers[signal]})"
            else:
                for variable in statement.variables:
                    block = stack.enter_context(block.loop(variable, f"{label}_each"))
                if statement.where is not TRUE:
                    block = stack.enter_context(block.where(statement.where, f"{label}_where"))
                text = property_text(statement.body, block)
            block.lines += self._assertion(label, keyword, start + text)

    def _assertion(self, label: str, keyword: str, text: str) -> list[str]:
        line = f"{self._names.fresh(label)}: {keyword} property (disable iff ({self._in_reset}) {text});"
        return [f"`ifndef {_BASIC}", line, "`endif"] if _BEYOND_BASIC.search(text) else [line]


def _linear(written: Property) -> Formula:
    """An assertion speaks of all paths by itself."""

    def stripped(node: Formula) -> Formula:
        if node.op is Op.FORALL or (node.op is Op.IMPLIES and not names_in(node.args[0])):
            return build(node.op, (*node.args[:-1], stripped(node.args[-1])), node.data)
        if node.op is Op.AND and node.branching:
            return build(node.op, [stripped(arg) for arg in node.args])
        return node.args[0] if node.op is Op.ALL_PATHS else node

    formula = stripped(written.formula)
    if formula.branching or any(node.op is Op.AUTOMATON for node in postorder(formula)):
        what = "a path quantifier other than one leading A" if formula.branching else "an automaton"
        raise InputError(f"SVA cannot say {quoted(written.label)}, which has {what}", written.position)
    return formula
