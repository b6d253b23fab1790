"""AIGER, Verilog and Amaranth against one another, and against the definitions."""

import dataclasses

import pytest

from parasynth.frontend import parse_spec
from parasynth.runtime.abc import run_abc
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.netlist import elaborate
from tests.support.hdl_tools import (
    aiger_outputs,
    assert_formats_agree,
    assert_lint_free,
    random_stimulus,
    run_tool,
    write_verilog,
)
from tests.support.random_designs import interpreted_ring_outputs, random_network, random_ring
from tests.support.stored_designs import STORED, stored_design


@pytest.mark.parametrize("seed", range(60))
def test_the_netlist_of_a_ring_follows_the_definitions(seed):
    design, n = random_ring(seed), (1, 2, 3, 4, 5)[seed % 5]
    stimulus = random_stimulus(design, n, 8, seed)
    assert aiger_outputs(design, n, stimulus, ".aag") == interpreted_ring_outputs(design, n, stimulus)


@pytest.mark.parametrize(("seed", "n"), list(enumerate([1, 1, 2, 2, 5, 5, 3, 8, 6, 9, 4, 19])))
def test_rings_agree_with_n_overridden(seed, n, tmp_path):
    assert_formats_agree(random_ring(seed), n, tmp_path, cycles=24, default=7)
    assert_lint_free(tmp_path / "design.v", n)


@pytest.mark.parametrize(("seed", "n"), list(enumerate([2, 1, 5, 3])))
def test_networks_agree(seed, n, tmp_path):
    assert_formats_agree(random_network(seed, n), n, tmp_path, cycles=24)
    assert_lint_free(tmp_path / "design.v")


@pytest.mark.parametrize("name", STORED)
def test_synthesized_designs_agree(name, tmp_path):
    design = stored_design(name)
    for n in [design.spec.size] if design.spec.size else [1, 5]:
        assert_formats_agree(design, n, tmp_path, cycles=60)
        assert_lint_free(tmp_path / "design.v")


@pytest.mark.parametrize(
    ("name", "n"), [("ring", 1), ("ring", 5), ("ring_skip", 1), ("ring_skip", 2), ("ring_skip", 21), ("network", 1)]
)
def test_abc_proves_the_verilog_equal_to_the_netlist(name, n, tmp_path):
    design = stored_design(name)
    path, top = write_verilog(design, n, tmp_path)
    script = f"synth -flatten -top {top}; check -assert; dffunmap; aigmap; opt_clean; write_aiger -zinit -symbols v.aig"
    assert run_tool("yosys", "-q", "-p", script, path, cwd=tmp_path) == ""

    ours, theirs = elaborate(design, n), read_aiger((tmp_path / "v.aig").read_bytes())
    # Yosys writes no subscript for a vector of one bit.
    for ports in (theirs.inputs, theirs.outputs):
        renamed = {name if name in ours.inputs | ours.outputs else f"{name}[0]": each for name, each in ports.items()}
        ports.clear()
        ports.update(renamed)
    pair = Aig()
    inputs = {name: pair.add_input(name) for name in ours.inputs}
    outputs = []
    for circuit in (ours, theirs):
        latches = [(pair.add_latch(""), latch) for latch in circuit.latches]
        sources = {each: inputs.get(name, LOW) for name, each in circuit.inputs.items()}
        copied = pair.copy_gates(circuit, sources | {latch.literal: new.literal for new, latch in latches})
        for new, latch in latches:
            new.next = copied[latch.next]
        outputs.append([copied[circuit.outputs[name]] for name in ours.outputs])
    pair.outputs["differ"] = pair.any_of(pair.xor(a, b) for a, b in zip(*outputs, strict=True))
    assert "equivalent" in (log := run_abc("read_aiger {f}; dprove", {"f": write_aiger(pair, binary=True)}).log)
    assert "not equivalent" not in log.lower()


@pytest.mark.parametrize("seed", [0, 1, 5])
def test_a_mealy_ring_of_one_has_no_combinational_loop(seed, tmp_path):
    path, top = write_verilog(random_ring(seed), 1, tmp_path)
    assert run_tool("yosys", "-q", "-p", f"hierarchy -top {top}; proc; flatten; techmap; check -assert", path) == ""


def test_the_largest_promised_ring(tmp_path):
    design = stored_design("ring_skip")
    assert any(map(any, assert_formats_agree(design, 4096, tmp_path, cycles=4)))


NESTED = """
ring nested;
input a[n], b[n];
output g[n];
output two      = exists i, j where i != j: a[i] & b[j];
output first[i] = a[i] & forall j where j < i: !a[j];
output last[i]  = forall j where j + 1 > i: a[j] -> b[i];
output who      = index i: a[i] & exists j where j != i: b[j] ^ b[i];
"""


def ring_with_wiring(text):
    ring = stored_design("ring")
    signals = ring.spec.signals + tuple(signal for signal in parse_spec(text).signals if signal.name != "g")
    return Design(dataclasses.replace(ring.spec, signals=signals), ring.templates)


def test_nested_quantifiers_cost_linear_size():
    design = ring_with_wiring(NESTED)
    assert elaborate(design, 1000).size < 11 * elaborate(design, 100).size


@pytest.mark.parametrize("n", [1, 2, 5])
def test_split_quantifiers_mean_what_they_say(n, tmp_path):
    design = ring_with_wiring(NESTED)
    seen = assert_formats_agree(design, n, tmp_path)
    for (_, inputs), (_, two, first, last, who) in zip(random_stimulus(design, n, len(seen)), seen, strict=True):
        a, b = ([inputs[name] >> i & 1 for i in range(n)] for name in "ab")
        assert two == any(a[i] and b[j] for i in range(n) for j in range(n) if i != j)
        assert first == inputs["a"] & -inputs["a"]
        assert last == sum(all(a[j] <= b[i] for j in range(n) if (j + 1) % n > i) << i for i in range(n))
        assert who == next((i for i in range(n) if a[i] and any(b[j] != b[i] for j in range(n))), 0)


def test_tangled_quantifiers_are_refused_past_a_limit():
    design = ring_with_wiring(NESTED + "output three = exists i, j, k where i < j & j < k: a[i] & b[j] & a[k];")
    assert elaborate(design, 8).outputs["three"] != LOW
    with pytest.raises(InputError, match=r"wiring of `three` expands to 4096\^2 terms"):
        elaborate(design, 4096)


def test_the_skipping_token_has_logarithmic_depth():
    def depth(n):
        levels = {}
        for (a, b), gate in elaborate(stored_design("ring_skip"), n).gates.items():
            levels[gate] = 1 + max(levels.get(a & ~1, 0), levels.get(b & ~1, 0))
        return max(levels.values())

    assert depth(1024) <= depth(32) + 4 * 5
