"""Every Verilog operator, at mixed widths and signs, gives what Icarus gives."""

import random

import pytest

from parasynth.check.rtl.model import UNDEFINED
from parasynth.check.rtl.reading.text import read_text
from parasynth.check.rtl.reading.yosys import with_yosys
from parasynth.pipeline.user_rtl import read_module
from parasynth.rtl_model import Sources
from parasynth.runtime.deadline import NEVER
from tests.support.hdl_tools import run_tool

INPUTS = {"a": "[4:0]", "b": "[2:0]", "c": "signed [4:0]", "d": "signed [2:0]"}
UNARY = ["~", "-", "!", "&", "|", "^", "~^", "~&", "~|"]
BINARY = "+ - * / % & | ^ ~^ && || == != === !== < <= > >= << >> <<< >>>".split()  # noqa: SIM905
PAIRS = ["ab", "ba", "cd", "dc", "ad", "cb"]
SELECTS = ["a[b]", "a[d]", "a[b +: 2]", "a[d -: 3]", "b[0] ? c : d", "b[0] ? a : d"]
EXPRESSIONS = [
    *(f"{op}{x}" for op in UNARY for x in "ad"),
    *(f"{x} {op} {y}" for op in BINARY for x, y in PAIRS),
    *SELECTS,
]
OUTPUTS = [(width, expression) for expression in EXPRESSIONS for width in (2, 7)]
PORTS = [
    *(f"input {shape} {name}" for name, shape in INPUTS.items()),
    *(f"output [{width - 1}:0] y{k}" for k, (width, _) in enumerate(OUTPUTS)),
]
BODY = "".join(f"assign y{k} = {expression};\n" for k, (_, expression) in enumerate(OUTPUTS))
TEXT = f"module operators({', '.join(PORTS)});\n{BODY}endmodule\n"


@pytest.mark.parametrize("front_end", ["slang", "Yosys"])
def test_gates_agree_with_a_simulator(tmp_path, front_end):
    rng = random.Random(0)
    cases = [{"a": rng.randrange(32), "b": k % 8, "c": rng.randrange(32), "d": k // 8} for k in range(64)]
    shown = "".join(f'$write("%b ", dut.y{k});' for k in range(len(OUTPUTS)))
    steps = "".join("".join(f"{name} = {value};" for name, value in case.items()) + "#1 show;\n" for case in cases)
    (tmp_path / "operators.v").write_text(TEXT)
    (tmp_path / "bench.v").write_text(
        "module bench; reg [4:0] a, c; reg [2:0] b, d; operators dut(.a(a), .b(b), .c(c), .d(d));\n"
        f"task show; begin {shown} $display; end endtask\ninitial begin {steps} end endmodule\n"
    )
    run_tool("iverilog", "-o", "bench", "operators.v", "bench.v", cwd=tmp_path)
    if front_end == "slang":
        rtl = read_module(Sources([tmp_path / "operators.v"]), (), None, NEVER).rtl
    else:
        rtl = with_yosys(NEVER, read_text, TEXT, "operators", {})

    for case, line in zip(cases, run_tool("vvp", "bench", cwd=tmp_path).splitlines(), strict=True):
        given = {bit: case[name] >> k & 1 for name, wire in rtl.inputs.items() for k, bit in enumerate(wire.literals)}
        low, high = (
            rtl.circuit.evaluate(
                [], {n: x if n.startswith(UNDEFINED) else given[i] for n, i in rtl.circuit.inputs.items()}
            )
            for x in (False, True)
        )
        for k, expected in enumerate(line.split()):
            bits = reversed(rtl.outputs[f"y{k}"].literals)
            assert "".join("01"[low[bit]] if low[bit] == high[bit] else "x" for bit in bits) == expected, (
                OUTPUTS[k],
                case,
            )
