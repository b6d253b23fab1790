"""The wiring's operations as Verilog, for any N.

They work on whole vectors where they can: tools unroll generate loops slowly, and only up to a limit.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ..model.formula import Index, Op
from ..model.spec import Signal
from ..wiring.lanes import Lanes
from .expressions import HIGH, LOW, Expression, inverted, joined
from .functions import FUNCTIONS
from .module import indented, wire
from .top import Top

_INLINE_LENGTH = 100


class TextLanes(Lanes[Expression]):
    def __init__(self, top: Top, data_bit: str | None = None) -> None:
        self._top = top
        self._data_bit = data_bit  # the genvar that runs over the bits of data
        self._loops: dict[str, list[str]] = {}  # the lines of each open generate loop, outermost first
        self._wires: dict[str, Expression] = {}
        self._functions: dict[str, str] = {}
        self._picked: set[str] = set()  # vectors of which a single lane is read
        self._planes: dict[tuple[str, int | None], Expression] = {}
        self._even: Expression | None = None
        self._in_branch = False

    @contextmanager
    def each_bit(self, signal: Signal) -> Iterator[TextLanes]:
        top, b = self._top, self._top.fresh("b")
        top.declarations.append(f"genvar {b};")
        declared, outer, unused = top.declarations, top.body, set(top.unused)
        top.declarations, top.body = [], []
        yield TextLanes(top, b)
        lines = [line for line in (*top.declarations, *top.body) if line not in ("generate", "endgenerate")]
        top.declarations = declared
        if own := [name for name in top.unused if name not in unused and name not in top.names.values()]:
            lines.append(wire("", top.fresh("unused"), f"&{{1'b0, {', '.join(own)}}}"))
            top.unused = {name: None for name in top.unused if name not in own}
        head = f"for ({b} = 0; {b} < {top.width(signal)}; {b} = {b} + 1) begin : {top.fresh(f'{signal.name}_bit')}"
        top.body = [*outer, "generate", *indented([head, *indented(lines), "end"]), "endgenerate"]

    def _bit(self, name: str, bit: int) -> str:
        return self._data_bit if self._data_bit and self._top.signals[name].width_parameter else str(bit)

    def read(self, name: str, bit: int | None = None) -> Expression:
        top, signal = self._top, self._top.signals[name]
        if bit is None:
            identifier = top.names[name] if top.names[name] in self._picked else top.whole(name)
            return Expression(identifier, vector=signal.per_process)
        if not signal.per_process:
            return Expression(f"{top.names[name]}[{self._bit(name, bit)}]")
        if (name, bit) not in self._planes:
            self._planes[name, bit] = self.gather(lambda place: self._bus_bit(name, place, bit), f"{name}_bit{bit}")
        return self._planes[name, bit]

    def _bus_bit(self, name: str, place: Index, bit: int) -> Expression:
        top = self._top
        text = f"{top.names[name]}[{top.width(top.signals[name])}*{place.var} + {self._bit(name, bit)}]"
        return Expression(text, genvars=_genvars(place))

    def drive(self, name: str, bits: Sequence[Expression]) -> None:
        top, signal = self._top, self._top.signals[name]
        for bit, value in enumerate(bits):
            if signal.width is None or not signal.per_process:
                select = "" if signal.width is None else f"[{self._bit(name, bit)}]"
                top.body.append(f"assign {top.names[name]}{select} = {value.text};")
            else:
                place = self._open_loop()
                line = f"assign {self._bus_bit(name, place, bit).text} = {self.pick(value, place).text};"
                self._close_loop(line, name, top.body)

    def drive_lowest(self, name: str, vector: Expression) -> None:
        self.drive(name, [self._call("lowest", vector)])

    def register(self, stem: str, like: Expression) -> Expression:
        return Expression(self._top.fresh(stem), vector=like.vector)

    def load(self, register: Expression, value: Expression, when: Expression | None = None) -> None:
        update = f"{f'if ({when.text}) ' if when else ''}{register.text} <= {value.text};"
        self._top.register(register.text, self._top.lanes * register.vector, "0", [update])

    def name(self, value: Expression, stem: str) -> Expression:
        return self._named(value, stem)

    def explain(self, text: str) -> None:
        self._top.paragraph(text)

    def decode(self, name: str) -> Expression:
        return Expression(f"{self.first().text} << {self._top.whole(name)}", "<<", vector=True)

    def constant(self, value: bool) -> Expression:
        return HIGH if value else LOW

    def first(self) -> Expression:
        return self._named(Expression("1", "constant", vector=True), "lane_0")

    def even(self) -> Expression:
        if self._even is None:
            top, pairs = self._top, self._top.fresh("PAIRS")
            self._even = Expression(top.fresh("EVEN"), vector=True)
            top.declarations += [
                # Without the guard, Verilator would stop here at N = 0, before the message that names N.
                f"localparam [2*{top.n}-1:0] {pairs} = {{({top.n} < 1 ? 1 : {top.n}){{2'b01}}}};",
                f"localparam {top.lanes} {self._even.text} = {pairs}{top.lanes};",
            ]
        return self._even

    def by_size(
        self,
        limit: int,
        small: Callable[[], Sequence[Expression]],
        large: Callable[[], Sequence[Expression]],
        stems: Sequence[str],
    ) -> Sequence[Expression]:
        top, names = self._top, [self._top.fresh(stem) for stem in stems]
        outer, wires, is_nested, self._in_branch = top.body, self._wires, self._in_branch, True
        branches = []
        for build in (small, large):
            top.body, self._wires = [], dict(wires)
            values = build()
            top.body += (f"assign {name} = {value.text};" for name, value in zip(names, values, strict=True))
            branches.append(indented(top.body[not top.body[0] :]))
        top.body, self._wires, self._in_branch = outer, wires, is_nested
        results = [Expression(name, vector=value.vector) for name, value in zip(names, values, strict=True)]
        top.body += (wire(top.lanes * each.vector, each.text) for each in results)
        block = [
            f"if ({top.n} <= {limit}) begin : {top.fresh(f'up_to_{limit}')}",
            *branches[0],
            f"end else begin : {top.fresh(f'above_{limit}')}",
            *branches[1],
            "end",
        ]
        top.body += self._generated(block, top.body)
        return results

    def spread(self, scalar: Expression) -> Expression:
        return Expression(f"{{{self._top.n}{{{scalar.text}}}}}", vector=True)

    def invert(self, value: Expression) -> Expression:
        return self._short(inverted(value))

    def combine(self, op: Op, values: Sequence[Expression]) -> Expression:
        return joined(op, map(self._short, values))

    def reduce(self, op: Op, vector: Expression) -> Expression:
        text = ("&" if op is Op.AND else "|") + self._short(vector).primary
        return Expression(text, "reduction", genvars=vector.genvars)

    def rotate(self, vector: Expression, offset: int) -> Expression:
        if offset == 0:
            return vector
        name, n = self._named(vector).text, self._top.n
        # A shift by N clears the vector, so one place needs no remainder.
        places = "1" if abs(offset) == 1 else f"{_number(abs(offset))} % {n}"
        there, back = (">>", "<<") if offset > 0 else ("<<", ">>")
        return Expression(f"({name} {there} {places}) | ({name} {back} ({n} - {places}))", "|", vector=True)

    def shift(self, vector: Expression, offset: int) -> Expression:
        symbol = ">>" if offset > 0 else "<<"
        return Expression(f"{self._short(vector).primary} {symbol} {abs(offset)}", symbol, vector=True)

    def any_below(self, vector: Expression) -> Expression:
        name = self._named(vector).text
        return Expression(f"{name} ^ -{name}", "^", vector=True)

    def any_above(self, vector: Expression) -> Expression:
        return self._call("mirrored", self.any_below(self._call("mirrored", vector)))

    def foremost(self, vector: Expression, downward: bool = False) -> Expression:
        if downward:
            return self._call("mirrored", self.foremost(self._call("mirrored", vector)))
        return self._call("foremost", vector)

    def tournament(self, asks: Expression, early: Expression) -> tuple[Expression, Expression]:
        top, call = self._top, self._call("tournament", asks, early)
        champion, past = top.fresh("champion"), top.fresh("past")
        top.body += [wire(top.lanes, f"{champion}, {past}"), f"assign {{{past}, {champion}}} = {call.text};"]
        return Expression(champion, vector=True), Expression(past, vector=True)

    def travel(self, start: Expression, stop: Expression) -> Expression:
        return self._call("reached", start, stop)

    def pick(self, vector: Expression, index: Index) -> Expression:
        name = self._named(vector).text
        if index.var is None:
            self._top.unused[name] = None
            self._picked.add(name)
        return Expression(f"{name}[{self._place(index)}]", genvars=_genvars(index))

    def compare(self, op: Op, a: Index, b: Index) -> Expression:
        symbol = "==" if op is Op.SAME_INDEX else "<"
        return Expression(f"{self._place(a)} {symbol} {self._place(b)}", symbol, genvars=_genvars(a, b))

    def gather(self, lane: Callable[[Index], Expression], stem: str = "terms") -> Expression:
        place = self._open_loop()
        value, name = lane(place), self._top.fresh(stem)
        genvars = value.genvars - {place.var}
        scope = self._scope(genvars)
        scope.append(wire(self._top.lanes, name))
        self._close_loop(f"assign {name}[{place.var}] = {value.text};", name, scope)
        return Expression(name, vector=True, genvars=genvars)

    def _open_loop(self) -> Index:
        genvar = self._top.fresh("i")
        self._top.declarations.append(f"genvar {genvar};")
        self._loops[genvar] = []
        return Index(genvar)

    def _close_loop(self, last_line: str, stem: str, scope: list[str]) -> None:
        i, lines = self._loops.popitem()
        head = f"for ({i} = 0; {i} < {self._top.n}; {i} = {i} + 1) begin : {self._top.fresh(f'each_{stem}')}"
        block = [head, *indented([*lines, last_line]), "end"]
        scope += self._generated(block, scope)

    def _generated(self, block: list[str], scope: list[str]) -> list[str]:
        is_outermost = scope is self._top.body and not self._in_branch
        return ["generate", *indented(block), "endgenerate"] if is_outermost else block

    def _scope(self, genvars: frozenset[str]) -> list[str]:
        """The lines of the outermost block in which all of them are known."""
        return next((self._loops[each] for each in reversed(self._loops) if each in genvars), self._top.body)

    def _short(self, value: Expression) -> Expression:
        return self._named(value) if len(value.text) > _INLINE_LENGTH else value

    def _named(self, value: Expression, stem: str = "term") -> Expression:
        if value.text.isidentifier() or (value.text.startswith("\\") and value.text[1:-1].isidentifier()):
            return value
        if value.text not in self._wires:
            name = self._top.fresh(stem)
            self._scope(value.genvars).append(wire(self._top.lanes if value.vector else "", name, value.text))
            self._wires[value.text] = replace(value, text=name, operator="")
        return self._wires[value.text]

    def _place(self, index: Index) -> str:
        n, (var, offset) = self._top.n, index
        if offset == 0:
            return var or "0"
        if index == Index(None, -1):
            return f"{n} - 1"
        forward = _number(offset) if offset > 0 else f"{n} - {_number(-offset)} % {n}"
        return f"({var} + {forward}) % {n}" if var else f"({forward}) % {n}"

    def _call(self, function: str, *arguments: Expression) -> Expression:
        top = self._top
        if function not in self._functions:
            sizes = {"n": top.n, "lanes": top.lanes, "index": top.index}
            own = {name: top.fresh(name) for name in FUNCTIONS[function].get_identifiers() if name not in sizes}
            top.declarations += ["", *FUNCTIONS[function].substitute(sizes | own).splitlines(), ""]
            self._functions[function] = own[function]
        return Expression(f"{self._functions[function]}({', '.join(each.text for each in arguments)})", vector=True)


def _genvars(*places: Index) -> frozenset[str]:
    return frozenset(place.var for place in places if place.var)


def _number(value: int) -> str:
    """A number with no size may be cut to 32 bits."""
    return str(value) if value < 1 << 30 else f"{value.bit_length() + 1}'d{value}"
