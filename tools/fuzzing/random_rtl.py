"""Small random modules with assertions, in the SystemVerilog that Icarus or Verilator takes."""

from __future__ import annotations

import random
from dataclasses import dataclass, field

INPUTS = {"a": 4, "b": 3, "s": 3, "c": 1}
_HEADER = "input logic clk, rst, input logic [3:0] a, input logic [2:0] b, input logic signed [2:0] s, input logic c"
_BINARY = ("+", "-", "*", "&", "|", "^", "~^", "==", "!=", "<", ">=", "&&", "||", "<<", ">>", ">>>", "===", "!==")
_UNARY = ("~", "-", "!", "&", "|", "^", "~|")


@dataclass
class RandomModule:
    """For Verilator it has more of the language, and nothing that needs an `x` or a write out of range."""

    name: str
    dice: random.Random
    for_verilator: bool
    signals: dict[str, int] = field(default_factory=dict)  # that it declares, with their widths
    labels: list[str] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)

    def text(self) -> str:
        kinds = [self._wire, self._register, self._comb, self._memory, self._machine, self._generate, self._part_write]
        kinds += [self._function, self._instance] + [
            self._arrays,
            self._loop_with_exit,
            self._struct,
        ] * self.for_verilator
        for _ in range(self.dice.randint(3, 6)):
            self.dice.choice(kinds)()
        for _ in range(5):
            self._assertion()
        inner = (
            f"module {self.name}_inner #(parameter W = 2) (input logic signed [W-1:0] i, output logic signed [W:0] o);"
        )
        body = "\n".join(f"  {line}" for line in self.lines)
        helper = f"{inner}\n  assign o = i - 1;\nendmodule\n" * (f"{self.name}_inner" in body)
        return f"{helper}module {self.name} ({_HEADER});\n{body}\nendmodule\n"

    def _chance(self, of: float) -> bool:
        return self.dice.random() < of

    def _new(self, width: int | None = None, first: bool = False, net: bool = False) -> tuple[str, int]:
        """Declares it. `_done` lets others read it."""
        name, width = f"v{len(self.lines)}", width or self.dice.randint(1, 5)
        kind = "wire" if net else "logic"
        sign, start = " signed" * self._chance(0.3), f" = {self.dice.randrange(1 << width)}" * first
        self.lines.append(f"{kind}{sign} [{width - 1}:0] {name}{start};")
        return name, width

    def _done(self, name: str, width: int) -> None:
        self.signals[name] = width

    def _constant(self, width: int | None = None, digits: str = "01") -> str:
        width = width or self.dice.randint(1, 4)
        return f"{width}'{'s' * (digits == '01' and self._chance(0.2))}b" + "".join(self.dice.choices(digits, k=width))

    def _index(self, may_be_negative: bool = False) -> str:
        """Where a negative index is in range, Icarus lets an unsigned one wrap to it, against the standard."""
        if self.for_verilator:
            return self.dice.choice(("b", "a[1:0]", "c"))
        return self.dice.choice(
            ("s", "s + 1", "s - 1") if may_be_negative else ("b", "s", "a", "a[1:0]", "s + 1", "b - 2")
        )

    def _select(self) -> str:
        return (
            self._index()
            if self._chance(0.4)
            else f"{self.dice.choice(('b', 's', 'a', 's + 1'))} {self.dice.choice('+-')}: 2"
        )

    def _leaf(self) -> str:
        name, width = self.dice.choice([*INPUTS.items(), *self.signals.items(), *self.signals.items()])
        roll = self.dice.random()
        if roll < 0.15:
            return self._constant(digits="01x" if not self.for_verilator and self._chance(0.1) else "01")
        if roll < 0.3 and width > 1:
            return f"{name}[{self.dice.randrange(width)}]"
        if roll < 0.36 and width > 2 and not self.for_verilator:
            return f"{name}[{self._select()}]"
        return name

    def expression(self, depth: int = 2) -> str:
        if depth == 0 or self._chance(0.15):
            return self._leaf()
        one, two, three = (self.expression(depth - 1) for _ in range(3))
        forms = [f"({one} {self.dice.choice(_BINARY)} {two})"] * 6 + [f"({self.dice.choice(_UNARY)}({one}))"] * 2
        forms += [
            f"({one} ? {two} : {three})",
            f"{{{self._leaf()}, {self._leaf()}}}",
            f"$signed({one})",
            f"{{2{{{self._leaf()}}}}}",
        ]
        forms += [
            f"({one} {self.dice.choice('/%')} {self.dice.choice(('3', '2') if self.for_verilator else ('3', two))})"
        ]
        if self.for_verilator:
            forms += [
                f"(b inside {{1, [3:{self.dice.randint(3, 7)}]}})",
                f"3'($countones({self._leaf()}))",
                f"4'({one})",
            ]
        return self.dice.choice(forms)

    def _statement(self, target: str, operator: str, depth: int = 2) -> str:
        roll = self.dice.random()
        if depth == 0 or roll < 0.25:
            return f"{target} {operator} {self.expression()};"
        parts = [f"begin {self._statement(target, operator, depth - 1)} end" for _ in range(4)]
        if roll < 0.55:
            return f"if ({self.expression(1)}) {parts[0]}" + f" else {parts[1]}" * self._chance(0.5)
        if roll < 0.65:
            return f"begin {parts[0]} {parts[1]} end"
        style, digits = self.dice.choice((("case", "01"), ("casez", "01?"), ("casex", "01x")))
        promise = "" if self.for_verilator else self.dice.choice(("", "unique ", "priority "))
        items = " ".join(f"{self._constant(3, digits + '01')}: {part}" for part in parts[:3])
        chosen = self.dice.choice(["b", *(name for name, width in self.signals.items() if width == 3)])
        return f"{promise}{style} ({chosen}) {items}{f' default: {parts[3]}' * self._chance(0.5)} endcase"

    def _wire(self) -> None:
        name, width = self._new(net=True)
        self.lines.append(f"assign {name} = {self.expression(3)};")
        self._done(name, width)

    def _register(self) -> None:
        reset = self.dice.choice(("", "sync", "async"))
        name, width = self._new(first=self._chance(0.3 if reset else 0.8))
        self._done(name, width)
        start = f"if (rst) {name} <= {self._constant()}; else " * bool(reset)
        event = "posedge clk" + " or posedge rst" * (reset == "async")
        self.lines.append(f"always @({event}) {start}begin {self._statement(name, '<=')} end")

    def _comb(self) -> None:
        name, width = self._new()
        # An input in the first value wakes the block at the start.
        self.lines.append(f"always @* begin {name} = a ^ {self.expression(1)}; {self._statement(name, '=')} end")
        self._done(name, width)

    def _memory(self) -> None:
        low = 0 if self.for_verilator else self.dice.randint(-2, 2)
        high = 7 if self.for_verilator else low + self.dice.randint(1, 5)
        name, width = self._new(net=True)
        span = f"[{low}:{high}]" if self._chance(0.5) else f"[{high}:{low}]"
        self.lines.append(f"logic [{width - 1}:0] {name}_m {span};")
        if self._chance(0.7):
            self.lines.append(f"initial for (int k = {low}; k <= {high}; k++) {name}_m[k] = k;")
        self.lines.append(
            f"always @(posedge clk) if ({self.expression(1)}) {name}_m[{self._index(low < 0)}] <= {self.expression(1)};"
        )
        self.lines.append(f"assign {name} = {name}_m[{self._index(low < 0)}];")
        self._done(name, width)

    def _part_write(self) -> None:
        name, width = self._new(8 if self.for_verilator else 5, first=True)
        select = self._index() if self.for_verilator else self._select()
        self.lines.append(f"always @(posedge clk) {name}[{select}] <= {self.expression(1)};")
        self._done(name, width)

    def _machine(self) -> None:
        name, _ = self._new(2, net=True)
        one, two, three = (f"{name}_{each}" for each in "ABC")
        self.lines.append(f"typedef enum logic [1:0] {{{one}, {two} = 2, {three}}} {name}_t; {name}_t {name}_q;")
        arms = " ".join(
            f"{now}: if ({self.expression(1)}) {name}_q <= {then};" for now, then in ((one, two), (two, three))
        )
        self.lines.append(f"always @(posedge clk) if (rst) {name}_q <= {one}; else case ({name}_q) {arms}")
        self.lines.append(f"  default: {name}_q <= {one}; endcase assign {name} = {name}_q;")
        self._done(name, 2)

    def _generate(self) -> None:
        name, width = self._new(net=True)
        one, two = self.expression(1), self.expression(1)
        self.lines.append(f"for (genvar i = 0; i < {width}; i++) begin : {name}_g")
        self.lines.append(f"  if (i % 2) assign {name}[i] = {name}[i-1] ^ ({one} != 0);")
        self.lines.append(f"  else assign {name}[i] = {two} > 32'sd0 + i; end")
        self._done(name, width)

    def _function(self) -> None:
        name, width = self._new(net=True)
        loop = f"for (int k = 0; k < 3; k++) if (x[k]) {name}_f = {name}_f {self.dice.choice('+^-')} (y << k);"
        self.lines.append(f"function automatic [3:0] {name}_f(input [2:0] x, input signed [1:0] y);")
        self.lines.append(f"  begin {name}_f = 1; {loop} end endfunction")
        self.lines.append(f"assign {name} = {name}_f({self._leaf()}, {self._leaf()});")
        self._done(name, width)

    def _instance(self) -> None:
        name, width = self._new(net=True)
        self.lines.append(f"{self.name}_inner #({self.dice.randint(1, 4)}) {name}_i (.i({self._leaf()}), .o({name}));")
        self._done(name, width)

    def _arrays(self) -> None:
        name, width = self._new(net=True)
        spans = self.dice.choices(("[0:1]", "[1:0]"), k=2)
        self.lines.append(f"logic [2:0] {name}_x {spans[0]}, {name}_y {spans[1]};")
        self.lines.append(f"assign {name}_x = '{{3'({self.expression(1)}), 3'({self.expression(1)})}};")
        self.lines.append(
            f"assign {name}_y[0] = {name}_x[1]; assign {name}_y[1] = ~{name}_x[0]; assign {name} = {name}_y[c];"
        )
        self._done(name, width)

    def _loop_with_exit(self) -> None:
        name, width = self._new()
        leave = self.dice.choice(("break", "continue"))
        self.lines.append(f"always_comb begin {name} = 0; for (int k = 0; k < 4; k++) begin")
        self.lines.append(f"  if (a[k] ^ ({self.expression(1)} != 0)) {leave}; {name} += k + {self._leaf()}; end end")
        self._done(name, width)

    def _struct(self) -> None:
        name, width = self._new(5, net=True)
        self.lines.append(f"struct packed {{logic [1:0] p; logic signed [2:0] q;}} {name}_s;")
        self.lines.append(f"assign {name}_s = '{{q: 3'({self.expression(1)}), p: 2'({self.expression(1)})}};")
        self.lines.append(f"wire [4:0] {name}_r = {{<<{{{name}_s}}}};")
        self.lines.append(f"assign {name} = c ? {name}_r : 5'({name}_s.q);")
        self._done(name, width)

    def _claim(self) -> str:
        """One that has a fair chance to hold."""
        name, width = self.dice.choice(list(self.signals.items()))
        bit, other = f"{name}[{self.dice.randrange(width)}]", self._leaf()
        forms = (
            f"{name} != {self._constant(width)}",
            f"!({bit} && {other})",
            f"{bit} || !{bit}",
            f"{name} <= {other} || c",
        )
        return self.dice.choice((*forms, f"!$isunknown({name})", f"{name} == {name}"))

    def _assertion(self) -> None:
        label = f"p{len(self.labels)}"
        self.labels.append(label)
        report = f'else $display("broken {self.name} {label} %0t", $time);'
        if self.for_verilator and self._chance(0.6):
            name = self.dice.choice(list(self.signals))
            then = self.dice.choice((self._claim(), f"$stable({name})", f"$past({name}) <= {name}"))
            body = f"{self.expression(1)} != 0 {self.dice.choice(('|->', '|=>'))} {then}"
            self.lines.append(f"{label}: assert property (@(posedge clk) disable iff (rst) {body}) {report}")
        else:
            guard = f"if ({self.expression(1)}) " * self._chance(0.4)
            self.lines.append(f"always @(posedge clk) {guard}begin : {label} assert ({self._claim()}) {report} end")
