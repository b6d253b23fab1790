"""The selector's hardware against its definition, in every format."""

import dataclasses
import json
import random

import pygraphviz
import pytest

from parasynth.architectures.selector.proof.conformance import conforms
from parasynth.check.rtl.emitted import VerilogProof, prove_verilog
from parasynth.check.rtl.reading.text import read_text
from parasynth.check.rtl.reading.yosys import with_yosys
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.design_file import dumps, loads
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import WIN, Selector, ahead_name, want_name
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.verilog.house_rules import DEFAULT_RULES
from parasynth_hdl.verilog.registers import register_key
from tests.support.hdl_tools import (
    aiger_outputs,
    amaranth_outputs,
    assert_formats_agree,
    assert_lint_free,
    icarus_outputs,
    random_stimulus,
    write_verilog,
)
from tests.support.random_selectors import (
    HIGHEST,
    ROTATING,
    SELECTORS,
    bare_selector,
    interpreted_outputs,
    random_selected,
    select,
)
from tools.bench.fpga import Arbiter, mapped_cells


def sparse_stimulus(design, n, cycles):
    """Few requests at a time, so that the later classes are served and the pointer makes long jumps."""
    rng = random.Random(n)

    def few():
        near = rng.randrange(n)
        return sum({1 << rng.choice((rng.randrange(n), (near + k) % n)) for k in range(rng.choice((0, 0, 1, 2, 3, 5)))})

    return [(False, {signal.name: few() for signal in design.spec.signals[:-1]}) for _ in range(cycles)]


@pytest.mark.parametrize("seed", range(42))
def test_the_netlist_follows_the_definition(seed):
    design, n = random_selected(seed), (1, 2, 3, 5, 6)[seed % 5]
    stimulus = random_stimulus(design, n, 24, seed)
    assert aiger_outputs(design, n, stimulus) == interpreted_outputs(design, n, stimulus)


@pytest.mark.parametrize("selector", SELECTORS)
@pytest.mark.parametrize("n", [1, 4, 7, 37])
def test_the_pointers_show_who_is_after_the_last_winner(selector, n):
    design, ranks = bare_selector(selector), range(len(selector.classes))
    circuit, last = elaborate(design, n), {}
    state = [False] * len(circuit.latches)
    for _, inputs in sparse_stimulus(design, n, 60):
        values = circuit.evaluate(state, {f"{name}[{i}]": v >> i & 1 for name, v in inputs.items() for i in range(n)})

        def high(name, values=values):
            return {i for i in range(n) if values[circuit.probes[f"{name}[{i}]"]]}

        for rank in (rank for rank in ranks if selector.classes[rank] is ROTATING):
            assert high(ahead_name(rank)) == set(range(last.get(rank, n) + 1, n))
        assert high(WIN) == select(selector, [high(want_name(rank)) for rank in ranks], last)
        state = [values[latch.next] for latch in circuit.latches]


@pytest.mark.parametrize(("seed", "n"), list(enumerate([1, 1, 2, 2, 3, 5, 37, 37, 3, 1, 4, 1, 6, 16])))
def test_the_formats_agree_with_n_overridden(seed, n, tmp_path):
    assert_formats_agree(random_selected(seed), n, tmp_path, cycles=24, default=7)
    assert_lint_free(tmp_path / "design.v", n)


# The structure of a rotating class changes above 4 and above 16 lanes.
@pytest.mark.parametrize(
    ("selector", "n"),
    [
        *((SELECTORS[0], n) for n in (2, 3, 4, 5, 6, 16, 17, 37)),
        *((each, 6 if each.winners > 2 else 19) for each in SELECTORS[1:]),
    ],
)
def test_the_verilog_is_proved_to_follow_the_contract(selector, n):
    design = bare_selector(selector)
    assert conforms(design, elaborate(design, n), n, NEVER)
    text, goal = render(design, 7, ".v").decode(), VerilogProof(True, (n,))
    assert prove_verilog(text, design, 7, DEFAULT_RULES, goal, NEVER) == goal


def test_a_thousand_processes_in_every_format(tmp_path):
    design, n = bare_selector(Selector((HIGHEST, ROTATING))), 1024
    stimulus = sparse_stimulus(design, n, 24)
    last, expected = {}, []
    for _, inputs in stimulus:
        wants = [{i for i in range(n) if inputs[name] >> i & 1} for name in ("ask0", "ask1")]
        expected.append([sum(1 << i for i in select(design.selector, wants, last))])
    assert aiger_outputs(design, n, stimulus) == expected
    assert icarus_outputs(design, n, stimulus, tmp_path, default=7) == expected
    assert amaranth_outputs(design, n, stimulus) == expected


@pytest.mark.parametrize(("seed", "stems"), [(0, {"each"}), (9, {"other", "last"})])
def test_each_register_is_named_like_its_latch(seed, stems):
    """Or else the proof of the Verilog takes minutes at a large size."""
    design = random_selected(seed)
    text = render(design, 5, ".v").decode()
    names = with_yosys(NEVER, lambda: [latch.name for latch in read_text(text, "chaos", {}).circuit.latches])
    assert all(any(stem in name for name in names) for stem in stems)
    assert set(map(register_key, names)) <= {register_key(latch.name) for latch in elaborate(design, 5).latches}


@pytest.mark.parametrize(
    ("selector", "n", "most"),
    [(SELECTORS[0], 4, 9), (SELECTORS[0], 16, 61), (SELECTORS[0], 64, 253), (SELECTORS[1], 64, 112)],
)
def test_no_more_luts_than_the_smallest_public_arbiter(selector, n, most, tmp_path):
    path, top = write_verilog(bare_selector(selector), n, tmp_path)
    assert n - 1 <= mapped_cells(Arbiter(path, top, n), "synth_ice40")["SB_LUT4"] <= most


@pytest.mark.parametrize("selector", [SELECTORS[0], SELECTORS[-1]])
def test_size_is_linear_and_depth_logarithmic(selector):
    def measures(n):
        circuit, levels = elaborate(bare_selector(selector), n), {}
        for (a, b), gate in circuit.gates.items():
            levels[gate] = 1 + max(levels.get(a & ~1, 0), levels.get(b & ~1, 0))
        return circuit.size, max(levels.values())

    (small, shallow), (large, deep) = measures(32), measures(1024)
    assert large < 36 * small and deep < 2.3 * shallow


@pytest.mark.parametrize("seed", range(7))
def test_a_design_file_keeps_the_selector(seed):
    design = random_selected(seed)
    again = loads(dumps(design))
    assert again.selector == design.selector
    assert render(again, 5, ".v") == render(design, 5, ".v")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"classes": []}, "classes times its winners"),
        ({"winners": 5000}, "classes times its winners"),
        ({"classes": ["random"]}, "Invalid enum value 'random'"),
        ({"classes": ["sole"], "winners": 2}, "has one winner"),
        ({"classes": ["lowest", "lowest"]}, "does not drive 'sel.want1'"),
    ],
)
def test_a_damaged_selector_is_refused(change, cause):
    data = json.loads(dumps(bare_selector(SELECTORS[0])))
    data["selector"].update(change)
    with pytest.raises(InputError, match=cause):
        loads(json.dumps(data))


def test_a_want_may_not_depend_on_winning():
    design = bare_selector(SELECTORS[0])
    circuit = design.templates[0].controller.circuit
    circuit.outputs[want_name(0)] = circuit.or_(circuit.inputs["ask0"], circuit.inputs[WIN])
    with pytest.raises(InputError, match="a want depends on 'sel.win'"):
        loads(dumps(design))


def test_the_header_and_the_picture_name_the_classes():
    selector = Selector(SELECTORS[-1].classes, winners=3, last_is_special=True)
    design = dataclasses.replace(random_selected(13), selector=selector)
    text, picture = (render(design, 9, extension).decode() for extension in (".v", ".dot"))
    assert "picks up to 3 processes" in text and "selector of up to 3" in picture
    assert "want0: highest index first" in text and "want0: highest index first" in picture
    assert r"process 8\nspecial" in picture and r"process 0\nclient" in picture


def test_the_processes_are_drawn_in_order():
    graph = pygraphviz.AGraph(string=render(bare_selector(SELECTORS[0]), 9, ".dot").decode())
    graph.layout("dot")
    heights = [
        float(graph.get_node(name).attr["pos"].split(",")[1]) for name in ("process 0", "process 1", "...", "process 8")
    ]
    assert heights in (sorted(heights), sorted(heights, reverse=True))
