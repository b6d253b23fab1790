import re

import pytest

from parasynth_hdl.errors import InputError
from tests.support.command import SPECS
from tests.support.rtl import answer

ROUND_ROBIN = SPECS / "rr_same_cycle.spec"
ARBITER = """`include "width.svh"
module arbiter #(parameter int Ports = `PORTS) (
    input clk_i, rst_ni, ready_i, input [Ports-1:0] req_i, output [Ports-1:0] gnt_o);
  logic [Ports-1:0] mask, pick;
  lowest #(Ports) choose (.all(|(req_i & mask) ? req_i & mask : req_i), .one(pick));
  assign gnt_o = ready_i ? pick : '0;
  always_ff @(posedge clk_i or negedge rst_ni)
    if (!rst_ni) mask <= '0;
`ifndef STARVE
    else if (|gnt_o) mask <= ~(gnt_o | gnt_o - 1);
`else
    else if (|gnt_o) mask <= ~(gnt_o - 1);
`endif
endmodule
"""
LOWEST = "module lowest #(W = 1) (input [W-1:0] all, output [W-1:0] one); assign one = all & -all; endmodule\n"
CHECKER = """module watch #(parameter int Ports = 1) (input clk_i, rst_ni, input [Ports-1:0] req_i, gnt_o, mask);
  asked: assert property (@(posedge clk_i) disable iff (!rst_ni) (gnt_o & ~req_i) == 0);
  empty: assert property (@(posedge clk_i) disable iff (!rst_ni) mask == 0);
endmodule
"""
LOW = "machine low; semantics mealy; input a; output y; guarantee low: G !y;"


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my includes").mkdir()
    (tmp_path / "my includes" / "width.svh").write_text("`define PORTS 3\n")
    (tmp_path / "arbiter.sv").write_bytes(b"\xef\xbb\xbf" + ARBITER.replace("\n", "\r\n").encode())
    (tmp_path / "lowest.v").write_bytes(b"// caf\xe9\n" + LOWEST.encode())
    (tmp_path / "watch.sv").write_text(CHECKER)
    return lambda flags, spec=ROUND_ROBIN: answer(
        "check", spec, "arbiter.sv", "-I", "my includes", "lowest.v", *flags.split()
    )


@pytest.fixture
def module(tmp_path):
    """Checks a module of which the ports `a` and `y` are declared."""

    def check(ports, body, flags="", spec=LOW):
        (tmp_path / "case.spec").write_text(spec)
        (tmp_path / "m.sv").write_text(f"module m(input a, output logic y{ports and ', '}{ports});\n{body}\nendmodule")
        return answer("check", tmp_path / "case.spec", tmp_path / "m.sv", *flags.split())

    return check


def failing(done):
    assert done.code in (0, 1)
    return [each["label"] for each in done.json["labels"] if each["status"] == "fails"]


@pytest.mark.parametrize(("flags", "size"), [("", 3), ("-P Ports=5", 5), ("-n 2", 2)])
def test_a_correct_round_robin_holds(project, flags, size):
    done = project(f"--top arbiter --port grant=gnt_o --tie ready_i=1 {flags}")
    assert done.code == 0 and re.search(rf"fair: +checked at n = {size}", done.text)
    assert f"arbiter (Ports = {size}): clock clk_i; reset rst_ni, active low" in done.text


def test_a_starving_mutant_fails_in_its_own_names(project, tmp_path):
    done = project("--port grant=gnt_o --tie ready_i=1 -D STARVE --vcd run.vcd")
    assert failing(done) == ["fair"] and "gnt_o[0]" in done.text and "grant[" not in done.text
    trace = done.json["labels"][-1]["trace"]
    signals, loop = trace["signals"], trace["loop"]
    assert set(signals["rst_ni"]) == set(signals["ready_i"]) == {"1"} and len(signals["rst_ni"]) < 8
    assert any("0" not in signals[f"req_i[{i}]"][loop:] and "1" not in signals[f"gnt_o[{i}]"][loop:] for i in range(3))
    declared = re.findall(r"\$var wire (\d+) \S+ (\S+)", (tmp_path / "run.vcd").read_text())
    assert {("1", "clk_i"), ("1", "rst_ni"), ("3", "req_i"), ("3", "gnt_o"), ("3", "mask")} <= set(declared)


def test_an_input_that_the_spec_lacks_is_free(project):
    done = project("--port grant=gnt_o")
    assert failing(done) == ["no_waste", "fair"] and "--tie ready_i=1" in done.text


def test_a_checker_takes_parameters_and_inner_wires_from_the_module(project):
    done = project("-P Ports=4", spec="watch.sv")
    assert failing(done) == ["empty"] and "mask[3]" in done.json["labels"][1]["trace"]["signals"]


@pytest.mark.parametrize("name", ["simple_arbiter", "guarded_mutex"])
def test_our_own_verilog_holds_under_house_rules(tmp_path, name):
    spec, rules = SPECS / f"{name}.spec", ["--reset", "rst_b", "--async-reset", "--clock-enable", "ce"]
    assert answer("build", spec, "-n", 2, "-o", tmp_path, *rules).code == 0
    assert answer("check", spec, tmp_path / f"{name}.v", "-n", 3, "--tie", "ce=1").code == 0


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "no port for the spec's `grant`.*--port grant=NAME"),
        ("--port gnt_o=grant", "comes first: --port grant=gnt_o"),
        ("--port grant=gnt", "did you mean gnt_o"),
        ("--port grant=gnt_o[1:0]", "`grant` has 3 bits"),
        ("--port grant=gnt_o -P ports=8", "did you mean Ports"),
        ("--port grant=gnt_o -P Ports=4 -n 8", "give -P Ports=8"),
        ("--port grant=gnt_o --top arbitre", "did you mean arbiter"),
        ("--port grant=gnt_o --tie ready_i=2", "does not fit"),
        ("--port grant=gnt_o --tie req_i=0", "the spec has that input"),
        ("--port grant=gnt_o --clock ready_i", "clocked by `clk_i`"),
        ("--port grant=gnt_o --port req=gnt_o", "needs inputs"),
        ("watch.sv", "2 top modules.*arbiter, watch"),
        ("nothing.v", "nothing.v: cannot read it"),
    ],
)
def test_a_wrong_command_is_refused(project, flags, cause):
    with pytest.raises(InputError, match=cause):
        project(flags)


CLOCKED = "input clk, rst"
RESETS = "always @(posedge clk) y <= {} ? 0 : y;"
PIPELINE = "logic r; always @(posedge clk) begin r <= rst ? 0 : r; y <= r; end"
UNRESET = "logic r, s = 0; always @(posedge clk) begin r <= rst ? 0 : r; s <= s; end assign y = r | s;"


@pytest.mark.parametrize(
    ("ports", "body", "flags", "holds"),
    [
        (CLOCKED, RESETS.format("rst"), "", True),
        ("input clk, reset", RESETS.format("!reset"), "", True),
        ("input clk, core_rst", RESETS.format("core_rst"), "", True),
        ("input clk, wipe", RESETS.format("!wipe"), "--reset wipe", True),
        ("input clk, rst_n", RESETS.format("rst_n"), "--reset-active high", True),
        ("input clk, wipe", "always @(negedge clk or negedge wipe) if (!wipe) y <= 0; else y <= 1;", "", False),
        (CLOCKED, RESETS.format("rst"), "--no-reset", False),
        (CLOCKED, PIPELINE, "", False),
        (CLOCKED, PIPELINE, "--reset-cycles 2", True),
        (CLOCKED, UNRESET, "", False),
        (CLOCKED, UNRESET, "--initial-values", True),
        (CLOCKED, "logic [1:0] c = 0; always @(posedge clk) c <= c + rst; assign y = &c;", "--initial-values", False),
        ("input clk", "logic r = 0; always @(posedge clk) r <= r & a; assign y = r;", "", True),
        ("input count_reset", "assign y = count_reset;", "", False),
        ("", "assign y = a ? 1'bx : 0;", "", False),
        ("", "wire open; assign y = open;", "", False),
        ("input [1:0] i", "wire [2:0] v = 0; assign y = v[i];", "", False),
        ("input [1:0] i", "wire [2:0] v = 0; assign y = v[i];", "--tie i=2", True),
        ("", "wire [2:0] chain = {chain[1:0] & {2{a}}, 1'b0}; assign y = chain[2];", "", True),
        ("output z", "assign y = 1, z = 1;", "--port y=!z", True),
        ("", "assign y = a;", "--port a=!a --port y=0", True),
    ],
)
def test_where_a_run_starts_and_what_is_free(module, ports, body, flags, holds):
    assert failing(module(ports, body, flags)) == ([] if holds else ["low"])


def test_old_verilog_may_use_the_keywords_of_systemverilog(tmp_path):
    (tmp_path / "low.spec").write_text(LOW)
    (tmp_path / "m.v").write_text("module m(input a, output y); wire priority = a; assign y = priority & ~a; endmodule")
    assert answer("check", tmp_path / "low.spec", tmp_path / "m.v").code == 0


@pytest.mark.parametrize("body", [PIPELINE, UNRESET])
def test_the_hint_under_a_false_start_works(module, body):
    flags = re.search(r"--(reset-cycles \d+|initial-values)", module(CLOCKED, body).text)[0]
    assert module(CLOCKED, body, flags).code == 0


@pytest.mark.parametrize(
    ("ports", "body", "flags"),
    [
        ("input [0:1] r, output [1:0] g", "assign g = {r[1], r[0]};", ""),
        ("input [1:0] r, output g [2]", "assign g[0] = r[0], g[1] = r[1];", ""),
        ("input r0, r1, output [2:1] g", "assign g = {r1, r0};", ""),
        ("input p, q, output [3:0] all", "assign all = {~q, ~p, 2'b0};", "--port r={q,p} --port g=~all[3:2]"),
    ],
)
def test_processes_are_matched_by_their_numbers(module, ports, body, flags):
    spec = "ring same; semantics mealy; input r[n]; output g[n]; guarantee forall i: G (g[i] <-> r[i]);"
    assert module(ports, body, flags, spec).code == 0


@pytest.mark.parametrize(
    ("ports", "body", "cause"),
    [
        ("input c, d", "logic r; always @(posedge c) r <= a; always @(posedge d) y <= r;", "two clocks.*`d`.*`c`"),
        ("input c", "logic r; always @(posedge c) r <= a; always @(negedge c) y <= r;", "opposite edges of `c`"),
        ("input c", "wire gated = c & a; always @(posedge gated) y <= 1;", "m.sv:2:.*`y` has a gated"),
        ("input c", "always @(posedge c) y <= c;", "`y` reads the clock `c`"),
        ("input open", "always @* if (open) y = a;", "m.sv:2:.*`y` is a latch"),
        ("", "wire p, q; assign p = a & q, q = a ^ p, y = !q;", "combinational loop through.*`p`"),
        ("", "wire w; assign w = a; assign w = !a; assign y = w;", "more than one driver"),
        ("", "wire w; assign w = 0; assign w = !a; assign y = w;", "more than one driver"),
        ("inout pad", "assign y = 0;", "`pad` is an inout"),
        ("", "absent inner (.y(y));", "m.sv:2:.*absent.*give the file"),
        ("", '`include "absent.svh"', "m.sv:2:.*absent.svh.*with -I"),
        ("", "assign y = ;", "m.sv:2:"),
        ("input clk, clr", RESETS.format("clr"), "give --reset clr, or --no-reset"),
        ("input clk, rst_n", RESETS.format("rst_n"), "give --reset-active high"),
        ("input clk, rst, reset", RESETS.format("rst | reset"), "both look like a reset"),
    ],
)
def test_what_cannot_be_checked_is_refused_by_name(module, ports, body, cause):
    with pytest.raises(InputError, match=cause):
        module(ports, body)
