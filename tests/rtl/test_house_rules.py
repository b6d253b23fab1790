import re
import subprocess
from dataclasses import replace

import pytest

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Direction
from tests.support.hdl_tools import assert_lint_free, run_tool, write_verilog
from tests.support.rtl import answer, slang_says
from tests.support.stored_designs import STORED, stored_design, stored_path

ASIC = "--module arb --clock clk_i --reset rst_ni --async-reset --clock-enable ce_i --no-initial-values"
SINGLE_RULES = ["--reset-active low", "--async-reset", "--clock-enable ce", "--no-initial-values"]


def emitted(folder, name, flags):
    done = answer("emit", stored_path(name), "-o", folder / "arb.v", *flags.split())
    assert done.json["verilog"]["status"] == "holds" and not done.json["verilog"]["undecided"]
    return folder / "arb.v"


@pytest.mark.parametrize(
    ("name", "flags"),
    [*((name, ASIC) for name in STORED), *(("selector", f"{flags} -n {n}") for n, flags in enumerate(SINGLE_RULES, 1))],
)
def test_a_variant_is_proved_and_lints_clean(tmp_path, name, flags):
    path = emitted(tmp_path, name, flags)
    assert_lint_free(path)
    assert slang_says(path, "-Wextra") == []


def test_a_simulator_sees_the_rules(tmp_path):
    path = emitted(tmp_path, "ring", ASIC + " -n 3")
    assert not re.search(r"^\s*initial", path.read_text(), re.MULTILINE)
    (tmp_path / "bench.v").write_text("""
        module bench; reg clk = 0, rst_n = 1, ce = 0; wire [2:0] grant;
        arb dut (.clk_i(clk), .rst_ni(rst_n), .ce_i(ce), .req(3'b111), .grant(grant));
        reg [2:0] start; reg moved;
        task run; begin moved = 0; repeat (9) begin #1 clk = 1; #1 clk = 0; moved = moved | grant != start; end end
        endtask
        initial begin
            #1 $write("%b ", ^grant); rst_n = 0;
            #1 $write("%b ", ^grant !== 1'bx); rst_n = 1; start = grant;
            run; $write("%b ", moved); ce = 1;
            run; $write("%b", moved);
        end
        endmodule""")
    run_tool("iverilog", "-o", "bench", path, "bench.v", cwd=tmp_path)
    assert run_tool("vvp", "bench", cwd=tmp_path) == "x 1 0 1"


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--clock req", "the spec has a port of that name"),
        ("--module grant", "the spec has a port of that name"),
        ("--reset clk", "cannot both be named"),
        ("--clock-enable N", "is a parameter"),
        ("--module wire", "reserves"),
        ("--clock a;b", "must be a Verilog identifier"),
    ],
)
def test_a_name_that_cannot_work_is_refused(tmp_path, flags, cause):
    with pytest.raises(InputError, match=cause):
        emitted(tmp_path, "ring", flags)


@pytest.mark.parametrize(("name", "size"), [("ring", 0), ("selector", 0), ("guarded", 0), ("selector", -1)])
def test_a_size_below_one_stops_elaboration_and_names_the_parameter(tmp_path, name, size):
    path, top = write_verilog(stored_design(name), 4, tmp_path)
    (tmp_path / "user.v").write_text(f"module user; {top} #(.N({size})) dut (); endmodule\n")
    for command in (
        ["iverilog", "-o", "unused"],
        ["verilator", "--lint-only", "-Wno-fatal"],
        ["yosys", "-q", "-p", "hierarchy -check -top user"],
    ):
        done = subprocess.run([*command, path, "user.v"], cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode != 0 and "parameter_N_must_be_at_least_1" in done.stdout + done.stderr, command


@pytest.mark.parametrize("name", ["ring", "machine"])
def test_a_port_with_the_name_of_the_module_lints_clean(tmp_path, name):
    design = stored_design(name)
    port = design.spec.with_direction(Direction.OUTPUT)[0].name
    path, top = write_verilog(replace(design, spec=replace(design.spec, name=port)), design.spec.size or 2, tmp_path)
    assert top == f"{port}_top"
    assert_lint_free(path)
    assert slang_says(path, "-Wextra") == []
