"""Verilator judges implications and sampled values, and Icarus expressions and procedures."""

import random
import re

from parasynth.check.temporal.on_traces import shows
from parasynth_hdl.model.formula import TRUE, atom, constant, substitute
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.trace import Trace
from tests.support.hdl_tools import run_tool
from tests.support.sva import read

RUNS, CYCLES, RESET_CYCLES = 40, 8, 3
SAMPLED = [
    *("a", "!b", "$past(a)", "$past(b, 2)", "$past(a && !b, 3)", "$rose(a)", "$fell(b)", "$stable(a)", "$changed(b)"),
    *("$stable({a, b})", "$rose({a, b})", "$onehot({a, b, c})", "$onehot0({a, b, c})", "$countones({a, b, c}) == 2"),
    "$past({a, b}) < {b, c}",
]


def random_run(rng):
    """`d` is low at both ends, so that `d && ... |=>` reads nothing outside the run."""
    density = {bit: rng.choice([0.15, 0.5, 0.85]) for bit in "abcd"}
    return tuple(
        {bit: rng.random() < density[bit] and (bit != "d" or 2 < k < CYCLES - 1) for bit in density}
        for k in range(CYCLES)
    )


def test_verilator_fails_the_same_assertions_on_the_same_runs(tmp_path):
    rng = random.Random(0)
    properties = [
        f"disable iff ({rng.choice(['rst', 'rst || c'])}) d && {rng.choice(SAMPLED)} {arrow} {then}"
        for arrow in ("|->", "|=>")
        for then in SAMPLED
    ]
    runs, rows, length = [random_run(rng) for _ in range(RUNS)], [], CYCLES + RESET_CYCLES
    for run in runs:
        rows += [f"1{rng.getrandbits(4):04b}" for _ in range(RESET_CYCLES)]
        rows += ["0" + "".join(str(int(value)) for value in cycle.values()) for cycle in run]
    (tmp_path / "rows").write_text("\n".join(rows) + "\n")
    lines = ["module bench(input clk); logic rst, a, b, c, d; int k = 0;", f"logic [4:0] rows [{len(rows)}];"]
    lines += [
        'initial $readmemb("rows", rows);',
        "assign {rst, a, b, c, d} = rows[k];",
        "always @(posedge clk) k <= k + 1;",
    ]
    for number, text in enumerate(properties):
        lines.append(f'assert property (@(posedge clk) {text}) else $display("failed {number} %0d", k / {length});')
    (tmp_path / "bench.sv").write_text("\n".join([*lines, "endmodule\n"]))
    (tmp_path / "main.cpp").write_text(
        f'#include "Vbench.h"\nint main() {{ Vbench top; for (int k = 0; k < {2 * len(rows)}; k++) '
        "{ top.clk = k & 1; top.eval(); } }\n"
    )
    flags = ["--cc", "--exe", "--build", "--assert", "-Wno-fatal", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"]
    run_tool("verilator", *flags, "bench.sv", "main.cpp", cwd=tmp_path)
    failed = {
        (int(k), int(run)) for k, run in re.findall(r"failed (\d+) (\d+)", run_tool("obj_dir/Vbench", cwd=tmp_path))
    }

    spec = read("\n".join(f"assert property ({text});" for text in properties))
    broken = [~ground(each.formula, 1) for each in spec.properties]
    assert failed == {(k, r) for k, f in enumerate(broken) for r, run in enumerate(runs) if shows(Trace(run), f)}
    assert len({k for k, _ in failed}) > len(properties) * 0.8


OPERANDS = [
    "x",
    "y",
    "s",
    "x[1]",
    "y[2:1]",
    "y[x[0]]",
    "y[x[0] +: 2]",
    "3",
    "2'd3",
    "-3'sd2",
    "$signed(y)",
    "{x, y[0]}",
]
BINARY = "+ - * & | ^ ~^ << >> >>> < <= > >= == != && ||".split()  # noqa: SIM905
INPUTS = {"x": 3, "y": 4, "s": 3}
PORTS = "input logic [2:0] x, input logic [3:0] y, input logic signed [2:0] s"
PROCEDURES = [
    "begin OUT = 0; for (int i = 0; i < 4; i++) if (y[i]) OUT = i; end",
    "begin OUT = 0; OUT[x[1:0]] = 1; OUT += y; end",
    "casez (y) 4'b1???: OUT = 1; 4'b01??, 4'b0001: OUT = x; default: OUT = s; endcase",
    "OUT = y / (x | 1) + y % 3",
    "OUT = s / 2",
]


def random_expression(rng, depth):
    if not depth:
        return rng.choice(OPERANDS)
    a, b, c = (random_expression(rng, rng.randrange(depth)) for _ in range(3))
    unary = f"({rng.choice(['~', '-', '!', '&', '|', '^'])}({a}))"
    return rng.choice([f"({a} {rng.choice(BINARY)} {b})"] * 4 + [unary, f"({a} ? {b} : {c})"])


def test_icarus_computes_the_same_values(tmp_path):
    rng = random.Random(0)
    blocks = [f"OUT = {random_expression(rng, 3)}" for _ in range(80)] + PROCEDURES
    outputs = [f"o{k}" for k in range(len(blocks))]
    body = "\n".join(
        f"always @* begin {text.replace('OUT', name)}{';' * text.startswith('OUT')} end"
        for name, text in zip(outputs, blocks, strict=True)
    )
    values = [{name: rng.getrandbits(width) for name, width in INPUTS.items()} for _ in range(12)]
    shown = f'$display("{" %0d" * len(outputs)}", {", ".join(outputs)});'
    steps = [f"#1 {{x, y, s}} = 'x; #1 x = {v['x']}; y = {v['y']}; s = {v['s']}; #1 {shown}" for v in values]
    declared = f"{PORTS.replace('input ', '').replace(',', ';')}; logic [5:0] {', '.join(outputs)};"
    used = body.replace("@*", "@(x, y, s)")
    (tmp_path / "bench.sv").write_text(
        f"module bench; {declared}\n{used}\ninitial begin {' '.join(steps)} end endmodule"
    )
    run_tool("iverilog", "-g2012", "-o", "bench", "bench.sv", cwd=tmp_path)

    spec = read(body + " assert property (x != y);", f"{PORTS}, output logic [5:0] {', '.join(outputs)}")
    for given, line in zip(values, run_tool("vvp", "bench", cwd=tmp_path).splitlines(), strict=True):
        bits = {atom(name, None, k): constant(given[name] >> k & 1) for name in INPUTS for k in range(INPUTS[name])}
        for name, text, expected in zip(outputs, blocks, line.split(), strict=True):
            wiring = spec.signal(name).wiring.bits
            assert sum((substitute(bit, bits) is TRUE) << k for k, bit in enumerate(wiring)) == int(expected), text
