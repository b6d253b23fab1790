"""The Verilog of `--monitors` under Yosys."""

import dataclasses
import subprocess

import pytest

from parasynth.check.monitors import monitors
from parasynth_hdl.model.formula import Index, always, atom
from parasynth_hdl.model.spec import Property, Role
from tests.support.hdl_tools import assert_lint_free, run_tool, write_verilog
from tests.support.stored_designs import stored_design


def model_checked(design, n, folder):
    path, top = write_verilog(design, n, folder, monitors(design.spec, n))
    steps = f"read_verilog -formal {path}; prep -flatten -top {top}; select -assert-min 1 t:$assert"
    return run_tool("yosys", "-p", f"{steps}; sat -seq 12 -prove-asserts -set-assumes -set-init-zero")


@pytest.mark.parametrize(
    ("name", "n"), [("ring", 1), ("ring", 3), ("ring_skip", 3), ("selector", 5), ("machine", 2), ("guarded", 2)]
)
def test_yosys_finds_no_violation_in_a_correct_design(name, n, tmp_path):
    assert "no model found: SUCCESS" in model_checked(stored_design(name), n, tmp_path)
    assert_lint_free(tmp_path / "design.v")
    assert run_tool("verilator", "--lint-only", "-Wall", "-DFORMAL", tmp_path / "design.v") == ""


def test_yosys_finds_a_broken_guarantee(tmp_path):
    design = stored_design("ring")
    never = Property(Role.PROVE, "assert", always(~atom("grant", Index(None, 2))))
    spec = dataclasses.replace(design.spec, properties=(*design.spec.properties, never))
    assert "model found: FAIL" in model_checked(dataclasses.replace(design, spec=spec), 3, tmp_path)


def test_monitors_refuse_another_size(tmp_path):
    design = stored_design("ring")
    path, top = write_verilog(design, 3, tmp_path, monitors(design.spec, 3))
    script = f"read_verilog -formal {path}; chparam -set N 4 {top}; prep -top {top}"
    done = subprocess.run(["yosys", "-q", "-p", script], capture_output=True, text=True)
    assert done.returncode != 0
    assert "the_monitors_need_N_to_be_3" in done.stderr
