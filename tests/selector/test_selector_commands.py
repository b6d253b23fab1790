"""The commands on an arbiter with a selector, and what they say when nothing fits."""

import json

import pytest

from tests.support.arbiters import SAME_CYCLE
from tests.support.command import SPECS, parasynth, write_spec
from tests.support.hdl_tools import assert_lint_free

# A selector's privileged client is the first or the last.
MISFIT = f"ring misfit; {SAME_CYCLE} guarantee second_first: G (req[1] -> grant[1]);"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    done = parasynth("build", SPECS / "rr_registered.spec", "-n", 37, "-o", folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder, done.stdout


def test_a_build_names_its_interconnect_and_its_waits(built):
    folder, text = built
    assert "(a selector: requests in turn)" in text
    assert "longest wait for fair, in cycles: n\n" in text
    labels = json.loads((folder / "rr_registered.report.json").read_text())["labels"]
    assert [each["wait"] for each in labels] == [None, None, None, "n"]


def test_the_design_is_simulated_and_emitted_with_monitors(built):
    folder, _ = built
    design = folder / "rr_registered.design.json"
    waveform = parasynth("sim", design, "-n", 3).stdout
    assert "grant[2]" in waveform and "tok" not in waveform
    assert parasynth("emit", design, "-n", 5, "--monitors", "-o", folder / "monitored.v").returncode == 0
    assert_lint_free(folder / "monitored.v")


def test_a_large_netlist_is_checked_by_composition(built):
    folder, _ = built
    done = parasynth("check", SPECS / "rr_registered.spec", folder / "rr_registered.aag")
    assert done.returncode == 0 and done.stdout.count("checked at n = 37 (by composition)") == 4


@pytest.mark.parametrize("token", ["pass", "skip"])
def test_a_token_that_does_not_fit_is_advised_away(token):
    done = parasynth("synth", SPECS / "rr_same_cycle.spec", "--token", token)
    assert done.stdout.startswith("UNKNOWN") and "no_waste" in done.stdout and "leave out --token" in done.stdout


def test_where_nothing_fits_a_fixed_size_is_advised_and_delivered(tmp_path):
    spec = write_spec(tmp_path, MISFIT)
    refused = parasynth("build", spec, "-o", tmp_path).stdout
    assert refused.startswith("UNKNOWN") and "every n without second_first" in refused and "-n 4" in refused
    done = parasynth("build", spec, "-n", 4, "-o", tmp_path)
    assert done.returncode == 0 and "one machine for n = 4 only" in done.stdout
    verilog = (tmp_path / "misfit.v").read_text()
    assert "for n = 4 only" in verilog and "proved for every n" not in verilog + done.stdout
    larger = parasynth("emit", tmp_path / "misfit.design.json", "-n", 8, "-o", tmp_path / "larger.v")
    assert larger.returncode == 2 and "for n = 4 only" in larger.stderr and "no effect" not in done.stderr
