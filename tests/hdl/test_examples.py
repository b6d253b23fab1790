import os
import re
import sys
from pathlib import Path

import pytest

from parasynth_hdl.design_file import read_design
from tests.support.command import ROOT, SPECS, parasynth
from tests.support.hdl_tools import assert_formats_agree, assert_lint_free, run_tool
from tests.support.rtl import prove_component

EXAMPLES = ROOT / "examples"


@pytest.fixture(scope="module")
def ahb(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ahb")
    done = parasynth("build", SPECS / "ahb.spec", "-n", 2, "-o", folder)
    assert done.returncode == 0, done.stdout + done.stderr
    assert done.stdout.count("proved for every n") == len(read_design(folder / "ahb.design.json").spec.claimed)
    return folder


def test_masters_drive_the_ahb_arbiter_under_cocotb(ahb, monkeypatch):
    # Under pytest, cocotb's runner would name its results after the running test.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    log = run_tool(sys.executable, EXAMPLES / "cocotb_ahb" / "run.py", ahb / "ahb.v", "--masters", 5)
    assert "TESTS=1 PASS=1 FAIL=0" in log


def test_the_ahb_arbiter_is_the_same_in_every_format(ahb, tmp_path):
    assert_formats_agree(read_design(ahb / "ahb.design.json"), 3, tmp_path, cycles=200)
    assert_lint_free(tmp_path / "design.v")
    prove_component(read_design(ahb / "ahb.design.json"), 3)


def test_the_ice40_flow_and_then_the_amaranth_design(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    assert re.search(r"Max frequency.*PASS", run_tool(EXAMPLES / "ice40" / "flow.sh", tmp_path))
    assert (tmp_path / "top.asc").stat().st_size > 0
    log = run_tool(sys.executable, EXAMPLES / "amaranth_counter.py", tmp_path / "handshake_arbiter.design.json")
    assert log == "5 clients counted to 50\n"
