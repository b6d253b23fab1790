import json
import re

import pytest

from parasynth.pipeline.storage import verilog_files
from parasynth_hdl.verilog import verilog_text
from tests.support.command import SPECS
from tests.support.rtl import answer
from tests.support.stored_designs import stored_path

PROVED = "proved equal to the netlist from reset at N = 1, 2, 3, 5"


def corrupt_the_writer(monkeypatch, pattern, replacement):
    def corrupted(*args):
        text, count = re.subn(pattern, replacement, verilog_text(*args), count=1)
        assert count
        return text

    monkeypatch.setattr(verilog_files, "verilog_text", corrupted)


def test_a_build_says_that_its_verilog_is_proved(tmp_path):
    done = answer("build", SPECS / "simple_arbiter.spec", "-n", 5, "-o", tmp_path)
    assert done.code == 0 and PROVED in done.text
    assert PROVED in (tmp_path / "simple_arbiter.v").read_text()
    assert json.loads((tmp_path / "simple_arbiter.report.json").read_text())["verilog"]["proved"] == [1, 2, 3, 5]


def test_a_build_with_a_corrupt_writer_fails_and_writes_nothing(tmp_path, monkeypatch):
    corrupt_the_writer(monkeypatch, r"assign grant = (.*);", r"assign grant = ~(\1);")
    done = answer("build", SPECS / "simple_arbiter.spec", "-o", tmp_path)
    assert done.code == 1 and "DIFFERS from the netlist" in done.text
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("pattern", "replacement", "flags", "size", "cause"),
    [
        (r"assign sel_win = (.*);", r"assign sel_win = N == 2 ? 0 : \1;", [], 2, "differ"),
        (r"assign sel_win = (.*);", r"assign sel_win = N == 5 && &sel_want1 ? 0 : \1;", [], 5, "differ"),
        (r"assign sel_win = (.*);", r"assign sel_win = N == 3 ? {N{1'bx}} : \1;", [], 3, "differ"),
        (r"assign sel_win = (.*);", r"assign sel_win = \1; assign sel_win = ~(\1);", [], 1, "more than one driver"),
        (r"assign sel_win = ", "assign sel_win = sel_win & ", [], 1, "combinational loop"),
        (r"assign sel_win = ", "assign sel_win = = ", [], 1, "cannot read"),
        (r"if \(rst\) (pointer\w*)", r"if (0) \1", [], None, "reset does not define"),
        (r"(initial pointer\w* = )0", r"\1-1", [], None, "initial value"),
        (r"posedge clk\)\n( *if \(rst\) pointer)", r"negedge clk)\n\1", [], None, "edge"),
        (r" or posedge rst(\)\n *if \(rst\) pointer)", r"\1", ["--async-reset"], None, "not asynchronous"),
        (r"(pointer\w* <= 0;\s*else if \()ce", r"\g<1>1", ["--clock-enable", "ce"], None, "differ"),
    ],
)
def test_each_kind_of_fault_is_found(tmp_path, monkeypatch, pattern, replacement, flags, size, cause):
    corrupt_the_writer(monkeypatch, pattern, replacement)
    done = answer("emit", stored_path("selector"), "-n", 5, "-o", tmp_path / "a.v", *flags)
    assert done.code == 1 and cause in done.text
    assert size in (None, done.json["verilog"]["fails_at"])
    assert list(tmp_path.iterdir()) == []


def test_a_header_claims_no_size_that_was_not_proved(tmp_path, monkeypatch):
    monkeypatch.setattr("parasynth.check.rtl.emitted._MAX_SIZE", 1000)
    answer("emit", stored_path("ring"), "-n", 500, "-o", tmp_path / "a.v")
    assert "from reset at N = 1, 2, 3; undecided at N = 500" in (tmp_path / "a.v").read_text()
