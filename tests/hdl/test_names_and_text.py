"""Users' names and text in each output format."""

import dataclasses
import random
import xml.dom.minidom

import pytest
from amaranth.back import rtlil

from parasynth_hdl import Hardware
from parasynth_hdl.aiger import read_aiger
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.design import Design, Template, TokenMode
from parasynth_hdl.model.formula import Index, atom
from parasynth_hdl.model.spec import Direction, Kind, Signal, Spec, Wiring
from parasynth_hdl.verilog.names import BUILT_INS, KEYWORDS
from tests.support.hdl_tools import assert_formats_agree, assert_lint_free, run_tool, write_verilog
from tests.support.random_designs import random_controller
from tests.support.stored_designs import stored_design

OURS = "clk rst N clk_1 FIRST RESET state next_state first other ring term unused lowest reached start i tok_want"
PYTHON = "in None lambda self signature metadata elaborate _hidden sync"
CPLUSPLUS = "delete switch goto"
ODD = ["a@b'", "größe", "9lives", "a b", "`define", "x//y"]
NASTY = 'x */ endmodule /* \n`define A "\\" \r// verilator lint_off X <b>&amp; \u2028\ud800\\'


def ring_with(name, signals):
    """Every other signal is an input."""
    inputs, outputs = signals[::2], signals[1::2]
    controller = random_controller(random.Random(1), [*inputs, "rcv"], [*outputs, "tok", "snd", "tok.want"], 2)
    ports = [Signal(each, Direction.INPUT if each in inputs else Direction.OUTPUT, True) for each in signals]
    who = Signal("who", Direction.OUTPUT, wiring=Wiring((atom(inputs[0], Index("i", 1)),), "i", lowest=True))
    return Design(Spec(name, Kind.RING, (*ports, who), ()), (Template("p", controller),), token=TokenMode.SKIP)


@pytest.mark.parametrize(
    ("name", "signals"),
    [
        ("keywords", sorted(KEYWORDS | BUILT_INS)),
        ("module", [*OURS.split(), *PYTHON.split(), *CPLUSPLUS.split()]),
        ("shifted", ["x", *OURS.split(), *PYTHON.split(), *CPLUSPLUS.split()]),
        ("verilator-2.0", ODD),
    ],
)
def test_any_name_gives_valid_hardware(name, signals, tmp_path):
    design = ring_with(name, signals)
    assert_formats_agree(design, 3, tmp_path, cycles=6)
    path = tmp_path / "design.v"
    assert_lint_free(path)
    assert run_tool("iverilog", "-g2012", "-o", tmp_path / "out", path) == ""
    assert run_tool("yosys", "-q", "-p", f"read_verilog -sv {path}; hierarchy -check -auto-top") == ""
    assert rtlil.convert(Hardware(design).component(2))


def test_a_keyword_keeps_its_name_and_a_renamed_port_is_announced():
    text = Hardware(ring_with("top", ["wire", "clk"])).verilog(2)
    assert "[N-1:0]" in next(line for line in text.splitlines() if "\\wire " in line)
    assert "// The spec's clk is the port clk_1 here." in text


def test_a_signal_may_not_take_a_name_of_the_ring():
    design = stored_design("ring")
    spec = dataclasses.replace(design.spec, signals=(*design.spec.signals, Signal("tok", Direction.INPUT)))
    with pytest.raises(InputError, match="has a `tok` of its own"):
        render(dataclasses.replace(design, spec=spec), 2, ".v")


def test_labels_and_file_names_stay_text(tmp_path):
    design = stored_design("ring")
    spec = dataclasses.replace(design.spec, name=NASTY, position=Position(NASTY.replace("/", "")))
    claims = ((NASTY, NASTY), ("verilator", "public"), ("synopsys", "translate_off"), ("long", "synthesis " * 40))
    templates = (Template(NASTY, design.templates[0].controller),)
    nasty = Design(spec, templates, claims=claims)

    assert assert_formats_agree(nasty, 2, tmp_path) == assert_formats_agree(design, 2, tmp_path)
    path, top = write_verilog(nasty, 2, tmp_path)
    assert_lint_free(path)
    assert run_tool("yosys", "-q", "-p", f"hierarchy -check -top {top}", path) == ""
    assert read_aiger(render(nasty, 2, ".aag")).probes == read_aiger(render(design, 2, ".aag")).probes
    picture = xml.dom.minidom.parseString(render(nasty, 2, ".svg"))
    assert any("<b>&amp;" in text.firstChild.data for text in picture.getElementsByTagName("text"))


def test_the_header_says_what_was_shown():
    design = stored_design("ring")
    header = Hardware(design).verilog().partition("module")[0]
    assert "mutex" in header and "proved for every n" in header and "checked at n = " in header
    assert "records no check" in Hardware(dataclasses.replace(design, claims=())).verilog()
