"""Counters, registers and data paths, from a spec to checked files, and then simulated against a model."""

import random
import sys

import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.design_file import read_design
from tests.support.command import ROOT, SPECS, parasynth, write_spec
from tests.support.hdl_tools import aiger_outputs, assert_formats_agree, icarus_outputs, run_tool

FIFO = """machine fifo; semantics mealy; input push, pop; output full, empty, level[7];
assume G (full -> !push); assume G (empty -> !pop);
guarantee level == 0 & G ((X level) == level + push - pop);
guarantee G (full <-> level == 64); guarantee G (empty <-> level == 0);"""
STAGE = """machine stage; semantics mealy; width W = 32; input valid, data[W], taken; output ready, held;
output reg copy[W] next valid & ready ? data : copy;
guarantee !held & G (X held <-> valid & ready | held & !taken); guarantee G (ready <-> !held | taken);
prove keeps: G (held & !taken -> X stable(copy));"""
ARBITER = "input req[n]; output grant[n]; guarantee G onehot0(grant);"
WITH_HISTORY = {
    "guarded": f"""guarded conjunctive h; {ARBITER} guarantee forall i: G (rose(req[i]) -> F grant[i]);
        guarantee past: forall i: G (rose(grant[i]) -> once(req[i]));""",
    "interleaving": f"""ring h; timing interleaving; {ARBITER} reg seen[n] next (seen | req) & ~grant;
        guarantee past: forall i: G (grant[i] -> seen[i]); guarantee forall i: G (seen[i] -> F grant[i]);""",
    "network": """network h; input a; local m; output b; reg c[2] next c + a;
        process P: moore reads a drives m; process Q: moore reads m, c drives b;
        guarantee past: G (b <-> prev(a, 2) & prev(c == 3));""",
}


def build(spec, folder, *flags):
    path = write_spec(folder, spec) if isinstance(spec, str) else spec
    done = parasynth("build", path, "-o", folder, *flags)
    assert done.returncode == 0 and "warning" not in done.stderr, done.stdout + done.stderr
    return done.stdout, read_design(next(folder.glob("*.design.json")))


def latches(folder):
    return len(read_aiger(next(folder.glob("*.aag")).read_bytes()).latches)


@pytest.mark.parametrize(("depth", "bits"), [(12, 4), (1000, 10)])
def test_credits_take_one_latch_a_bit(depth, bits, tmp_path):
    _, design = build(SPECS / "credits.spec", tmp_path, "-p", f"depth={depth}")
    assert latches(tmp_path) == bits
    asks, returns = (False, {"valid": 1, "returned": 0}), (False, {"valid": 0, "returned": 1})
    sent = aiger_outputs(design, 1, [asks] * (depth + 2) + [returns, asks, asks])
    assert sent == [[1]] * depth + [[0], [0], [0], [1], [0]]


def test_an_overflow_is_named_and_the_advice_works(tmp_path):
    counter = "machine c; output q[3]; guarantee q == 0 & G ((X q) == {});"
    done = parasynth("synth", write_spec(tmp_path, counter.format("q + 1")))
    assert done.returncode == 1 and "wrap with '(...) % 8'" in done.stdout
    _, design = build(counter.format("(q + 1) % 8"), tmp_path)
    assert aiger_outputs(design, 1, [(False, {})] * 10) == [[k % 8] for k in range(10)]


def test_a_fifo_does_not_refuse_every_push(tmp_path):
    _, design = build(FIFO, tmp_path)
    assert aiger_outputs(design, 1, [(False, {"push": 1, "pop": 0})] * 64) == [[0, k == 0, k] for k in range(64)]


def test_the_history_of_a_wide_bus_is_checked(tmp_path):
    build("machine m; semantics mealy; input d[32]; output same; guarantee G (same <-> stable(d));", tmp_path)
    assert latches(tmp_path) == 32


def test_a_ring_holds_a_bus_with_a_stated_next_value_in_a_register():
    counted = "used == 0 & G ((X used) == used + (|grant))"
    spec = parse_spec(f"ring r; {ARBITER} local used[2], free[2]; guarantee {counted} & G ((X free) != free);")
    assert [signal.name for signal in spec.registers] == ["used"]
    assert not parse_spec(f"ring r; {ARBITER} output used[2]; assume G F |req; guarantee {counted};").registers


def test_a_process_of_a_network_counts_credits(tmp_path):
    text = (SPECS / "credits.spec").read_text().replace("machine", "network").replace("semantics mealy;", "")
    build(text + "process P: mealy reads valid, returned drives send, used;", tmp_path)
    assert latches(tmp_path) == 4
    assert not parse_spec(text + "process P: mealy reads valid drives send, used;").registers


def test_a_false_claim_about_data_fails(tmp_path):
    done = parasynth("build", write_spec(tmp_path, STAGE + "prove same: G (held -> copy == data);"), "-o", tmp_path)
    assert done.returncode == 1 and "Counterexample to same" in done.stdout


def test_a_register_of_data(tmp_path):
    report, design = build(STAGE, tmp_path)
    assert "keeps:" in report and latches(tmp_path) == 33
    assert_formats_agree(design, 1, tmp_path)
    done = parasynth("check", tmp_path / "case.spec", tmp_path / "stage.v", "-p", "W=3")
    assert done.returncode == 0 and "W = 3" in done.stdout, done.stdout + done.stderr


@pytest.mark.parametrize("kind", WITH_HISTORY)
def test_history_in_the_other_kinds_of_spec(kind, tmp_path):
    report, _ = build(WITH_HISTORY[kind], tmp_path, *["-n", 1] * (kind != "network"))
    (claim,) = (line for line in report.splitlines() if line.startswith("past:"))
    assert ("checked" if kind == "network" else "proved for every n") in claim


def test_the_weighted_round_robin_grants_as_a_model_does(tmp_path):
    report, design = build(SPECS / "weighted_rr.spec", tmp_path, "-n", 2, "-p", "bits=2")
    assert report.count("proved for every n") == 6
    rng, n, owner, left = random.Random(0), 5, -1, 0
    stimulus, expected = [], []
    for _ in range(300):
        asks, weights = [rng.random() < 0.8 for _ in range(n)], [rng.randrange(4) for _ in range(n)]
        if left > 1 and asks[owner]:
            left -= 1
        else:
            owner = next((i % n for i in range(owner + 1, owner + 1 + n) if asks[i % n]), owner)
            left = weights[owner] * any(asks)
        ports = {
            "req": sum(x << i for i, x in enumerate(asks)),
            "weight": sum(x << 2 * i for i, x in enumerate(weights)),
        }
        stimulus.append((False, ports))
        expected.append([any(asks) << owner])
    assert icarus_outputs(design, n, stimulus, tmp_path, default=2) == expected


def test_the_stream_mux_under_cocotbext_axi_at_another_size_and_width(tmp_path, monkeypatch):
    report, _ = build(SPECS / "axis_mux.spec", tmp_path, "-n", 2)
    assert report.count("proved for every n") == 7
    # Under pytest, cocotb's runner would name its results after the running test.
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    bench = ROOT / "examples" / "cocotb_axis" / "run.py"
    log = run_tool(sys.executable, bench, tmp_path / "axis_mux.v", "--streams", 3, "--width", 40)
    assert "TESTS=5 PASS=5 FAIL=0" in log


def test_tlsf_holds_the_registers_and_the_data(tmp_path):
    """A circuit for the TLSF file keeps the spec that it came from."""
    spec = write_spec(tmp_path, STAGE + "output reg edges[2] next edges + rose(valid);")
    assert parasynth("convert", spec, "-p", "W=2", "-o", tmp_path / "stage.tlsf").returncode == 0
    assert parasynth("build", tmp_path / "stage.tlsf", "-o", tmp_path).returncode == 0
    done = parasynth("check", spec, tmp_path / "stage.aag", "-p", "W=2")
    assert done.returncode == 0, done.stdout + done.stderr
