"""`check` on AIGER files as Yosys and ABC write them."""

import re

import pytest

from parasynth.runtime.abc import abc_path
from tests.support.command import parasynth, write_spec
from tests.support.hdl_tools import run_tool

SPEC = "ring r; input req[n]; output grant[n]; guarantee late: forall i: !grant[i] & G (req[i] <-> X grant[i]);"
VERILOG = """module r(input clk, input [1:0] req, output [1:0] grant);
    reg [1:0] idle = 3; always @(posedge clk) idle <= ~req; assign grant = ~idle; endmodule"""


def yosys(folder, writing):
    (folder / "r.v").write_text(VERILOG)
    run_tool("yosys", "-qp", f"read_verilog r.v; proc; techmap; aigmap; opt_clean; {writing} r.aig", cwd=folder)


def abc(folder, writing):
    yosys(folder, "write_aiger -symbols")
    run_tool(abc_path(), "-q", f"read r.aig; strash; {writing} r.aig", cwd=folder)


@pytest.mark.parametrize(("tool", "name"), [(yosys, "Yosys"), (abc, "ABC")], ids=["Yosys", "ABC"])
def test_a_file_with_no_names_gets_advice_that_works(tmp_path, tool, name):
    spec = write_spec(tmp_path, SPEC)
    tool(tmp_path, "write_aiger")
    refused = parasynth("check", spec, "r.aig", cwd=tmp_path)
    assert refused.returncode == 2 and "r.aig: the file has no names for its inputs and outputs" in refused.stderr
    tool(tmp_path, re.search(rf"`([^`]+)` in {name}", refused.stderr)[1])
    done = parasynth("check", spec, "r.aig", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (0, "late: checked at n = 2\n")


def test_outputs_stored_as_bad_states_can_fail(tmp_path):
    abc(tmp_path, "write_aiger -s")
    assert b"b0 grant[0]" in (tmp_path / "r.aig").read_bytes()
    assert parasynth("check", write_spec(tmp_path, SPEC.replace("X ", "X !")), "r.aig", cwd=tmp_path).returncode == 1


@pytest.mark.parametrize("header", ["aag 2 1 1 1 0", "aag 2 1 1 0 0 1"])
def test_a_spec_may_name_ports_by_their_place(tmp_path, header):
    (tmp_path / "c.aag").write_text(f"{header}\n2\n4 2 1\n4\n")
    spec = write_spec(tmp_path, "machine m; input i0; output o0; guarantee o0 & G (i0 <-> X o0);")
    assert parasynth("check", spec, "c.aag", cwd=tmp_path).returncode == 0
