"""`check` on assertions: where they may stand, on which runs they are judged, and that none is lost."""

import os

import pytest

from parasynth.frontend.rtl.statements import Statements
from parasynth.frontend.sva.members import Members
from parasynth.runtime.jobs import Fault
from parasynth_hdl.errors import InputError
from tests.support.assertions import checked, fates, module, require_as_labelled
from tests.support.command import parasynth
from tests.support.rtl import answer

DELAY = """module delay (input logic clk, slow, rst, a, output logic y, never, ready);
  assign ready = !rst;
  always_ff @(posedge clk) begin y <= rst ? 1 : a; never <= 0; end
endmodule
"""
WATCHED = "input logic clk, rst, a, y"
FIFO = """module fifo #(parameter D = 16, W = 32, BUG = 0) (
    input clk, rst, push, pop, input [W-1:0] in, output [W-1:0] out);
  logic [W-1:0] words [D]; logic [$clog2(D):0] head, tail;
  wire takes = push && head != (tail ^ D), gives = pop && head != tail;
  assign out = words[tail % D] | (BUG && tail == 2) << W - 1;
  always_ff @(posedge clk) begin
    if (takes) words[head % D] <= in;
    head <= rst ? 0 : head + takes; tail <= rst ? 0 : tail + gives;
  end
  parasynth_scoreboard #(W, D) order (clk, rst, takes, in, gives, out);
endmodule
"""


def test_assertions_about_the_reset_are_judged_on_runs_that_have_one(tmp_path):
    body = """
        fails_cleared: assert property (rst |=> !y);
        holds_set: assert property (rst |=> y);
        fails_quiet: assert property (rst |-> !y);
        holds_ready: assert property (ready == !rst);
        holds_follows: assert property (disable iff (rst) a |=> y);
        covered_again: cover property (!rst ##1 rst ##1 !rst);"""
    require_as_labelled(checked(tmp_path, module(body, ports=f"{WATCHED}, ready"), DELAY))


def test_a_checker_that_forgets_the_reset_is_told_so(tmp_path):
    body = "p: assert property (!a |=> !y);"
    done = checked(tmp_path, module(body, ports=WATCHED), DELAY)
    assert "p: checked while the reset stays off" in done.text and "--reset-once" in done.json["warnings"][0]
    inline = DELAY.replace("endmodule", "p: assert property (@(posedge clk) !a |=> !y); endmodule")
    assert fates(failed := checked(tmp_path, inline)) == {"p": "fails"} and "--reset-once" in failed.text
    assert fates(checked(tmp_path, inline, flags="--reset-once")) == {"p": "holds"}


def test_every_reset_lasts_as_long_as_promised(tmp_path):
    body = """logic p, q; always_ff @(posedge clk) begin p <= !rst && a; q <= p; end
        clean: assert property ($fell(rst) |-> !q); short: cover property (!rst ##1 rst ##1 !rst);"""
    assert fates(checked(tmp_path, module(body))) == {"clean": "fails", "short": "covered"}
    assert fates(checked(tmp_path, module(body), flags="--reset-cycles 2")) == {
        "clean": "holds",
        "short": "unreachable",
    }


def test_sources_that_know_their_first_cycle_get_no_reset_for_free(tmp_path):
    body = """reg started = 0, q = 1; always @(posedge clk) begin started <= 1; if (rst) q <= 0; end
        always @(posedge clk) if (started) low: assert (!q);"""
    assert fates(checked(tmp_path, module(body))) == {"low": "fails"}
    assert fates(checked(tmp_path, module(f"{body} initial first: assume (rst);"))) == {
        "low": "holds",
        "first": "assumed",
    }


def test_power_up_is_no_excuse_for_a_statement_about_it(tmp_path):
    body = """logic first = 1, id, done; always @(posedge clk) begin first <= 0; id <= id; done <= done && !rst; end
        fails_id: assert property (first |-> id);
        initial fails_live: assert property (s_eventually done);
        holds_done: assert property (!done);"""
    require_as_labelled(checked(tmp_path, module(body)))


def test_initial_values_that_break_an_assertion_are_pointed_out(tmp_path):
    body = "logic q = 1; always @(posedge clk) if (rst) q <= 0; p: assert property (disable iff (rst) !q);"
    assert (
        "p holds after a reset, but not from the initial values" in checked(tmp_path, module(body)).json["warnings"][0]
    )
    assert fates(checked(tmp_path, module(body), flags="--no-reset")) == {"p": "fails"}


def test_a_spec_is_checked_against_its_own_build(tmp_path):
    (tmp_path / "m.sv").write_text(
        module("p: assert property (disable iff (rst) a |=> y);", ports="input clk, rst, a, output y")
    )
    assert answer("build", tmp_path / "m.sv", "-o", tmp_path).code == 0
    assert fates(answer("check", tmp_path / "m.sv", tmp_path / "m.v")) == {"p": "holds"}
    (tmp_path / "m.v").write_text("module m (input clk, rst, a, output y); assign y = 0; endmodule")
    assert fates(answer("check", tmp_path / "m.sv", tmp_path / "m.v")) == {"p": "fails"}


def test_an_input_that_resets_nothing_is_no_reset(tmp_path):
    design = "module d (input clk, do_reset, output reg y = 0); always @(posedge clk) y <= do_reset; endmodule"
    spec = "machine s; semantics mealy; output y; guarantee never: G !y;"
    done = checked(tmp_path, spec, design, names=("s.spec", "d.v"))
    assert done.code == 1 and done.json["rtl"]["reset"] is None


@pytest.mark.parametrize("event", ["negedge clk", "posedge slow"])
def test_clocks_are_compared(tmp_path, event):
    checker = module(f"p: assert property (@({event}) disable iff (rst) a |=> y);", ports=f"{WATCHED}, slow")
    done = checked(tmp_path, checker, DELAY)
    assert done.code == 2 and ("opposite edges" if "neg" in event else "two clocks") in done.text


def test_a_bind_is_followed(tmp_path):
    checker = f"""module watch #(parameter bit LEVEL = 0) ({WATCHED});
          p: assert property (@(posedge clk) disable iff (rst) a |=> y == LEVEL);
        endmodule
        bind delay watch #(%d) own (.clk, .rst, .a, .y(%s));"""
    verdicts = [fates(checked(tmp_path, checker % each, DELAY))["p"] for each in ((1, "y"), (1, "never"), (0, "never"))]
    assert verdicts == ["holds", "fails", "holds"]
    with pytest.raises(InputError, match="this 'bind' connects others"):
        checked(tmp_path, checker % (1, "never"), DELAY, flags="-p LEVEL=1")
    assert fates(checked(tmp_path, DELAY, checker % (1, "never"))) == {"p": "fails"}


def test_the_designs_own_assertions_count_beside_a_checker_and_are_named_beside_a_spec(tmp_path):
    design = DELAY.replace("endmodule", "fails_own: assert property (@(posedge clk) y); endmodule")
    require_as_labelled(checked(tmp_path, module("holds_p: assert property (a |=> y);", ports=WATCHED), design))
    spec = "machine s; input a; output y; guarantee G (a -> X y);"
    assert "fails_own is skipped" in checked(tmp_path, spec, design, names=("s.spec", "d.sv")).json["warnings"][0]
    with pytest.raises(InputError, match="fails_own is skipped"):
        checked(tmp_path, spec, design, names=("s.spec", "d.sv"), flags="--strict")


def test_every_statement_is_in_the_report(tmp_path):
    body = """
        wire [1:0] v; task automatic called; fails_in_task: assert (a); endtask
        task automatic idle; holds_uncalled: assert (0); endtask
        always @(posedge clk) begin
          holds_outer: assert (a || !a) begin fails_inner: assert (b); end
          if (0) holds_never: assert (0);
          called();
        end
        function automatic bit same(bit x); holds_in_function: assert (x); return x; endfunction
        wire w = a && same(a) || (b ? same(b) : 0);
        assign v = helpers::inverse(k);
        logic garbage; always @(posedge clk) garbage <= 0; initial fails_at_once: assert (!garbage);
        fails_deferred: assert final (a);
        final skipped_final: assert (a);
        refused_local: assert property (accept_on (a) b);
        covered_both: cover property (a |=> b);
        unreachable_vacuous: cover property (a && !a |-> b);
        unreachable_disabled: cover property (disable iff (a) !a ##1 a);
        for (genvar i = 0; i < 2; i++) fails_one_instance: assert property (i == 0 || a);"""
    package = """package helpers;
        function automatic [1:0] inverse([1:0] x); fails_in_package: assert (x != 3); return ~x; endfunction
    endpackage
"""
    unbound = module("skipped_unbound: assert property (a);", "spare")
    require_as_labelled(done := checked(tmp_path, package + module(body), unbound, flags="--top m"))
    assert len(fates(done)) == 16
    with pytest.raises(InputError, match="p is skipped"):
        checked(tmp_path, module("final p: assert (a); assert property (a || !a);"), flags="--strict")


ENUM = """package modes; typedef enum logic {OFF, ON} mode_t; endpackage
module e import modes::*; #(parameter mode_t MODE = ON) (input logic clk, rst, a, %s logic y);
  default clocking @(posedge clk); endclocking
  default disable iff (rst);
  follows: assert property (a |-> y);
  if (MODE == ON) begin : on never: assert property (!y); end
endmodule"""


def test_a_generate_block_under_an_enum_parameter_keeps_its_assertions(tmp_path):
    (tmp_path / "e.sv").write_text(ENUM % "output")
    assert answer("build", tmp_path / "e.sv", "-o", tmp_path).code == 1
    design = "module d import modes::*; #(parameter mode_t MODE = %s) (input a, output y); assign y = a; endmodule"
    assert fates(checked(tmp_path, ENUM % "input", design % "ON")) == {"follows": "holds", "never": "fails"}
    assert fates(checked(tmp_path, ENUM % "input", design % "OFF")) == {"follows": "holds"}


@pytest.mark.parametrize(("reader", "command"), [(Statements, "check"), (Members, "build")])
def test_a_statement_that_a_reader_loses_is_an_internal_error(tmp_path, monkeypatch, reader, command):
    monkeypatch.setattr(reader, "assertion", lambda *_: None)
    (tmp_path / "m.sv").write_text(module("assign y = a; assert property (y);", ports="input clk, a, output y"))
    with pytest.raises((Fault, RuntimeError), match="m.sv:3:15 was counted, and never read"):
        answer(command, tmp_path / "m.sv")


def test_free_variables(tmp_path):
    body = """
        (* anyconst *) logic [31:0] word; (* anyseq *) logic [31:0] noise; logic held, once;
        assume property ($stable(held)); initial assume property (##1 $stable(once));
        holds_constant: assert property (##1 $stable(word) && $stable(held));
        fails_value: assert property (word != 32'hdeadbeef);
        fails_noise: assert property (##1 $stable(noise));
        fails_once: assert property (##1 $stable(once));"""
    require_as_labelled(checked(tmp_path, module(body)))


def test_liveness_and_its_assumptions(tmp_path):
    body = """logic busy; always_ff @(posedge clk) busy <= !rst && (a || busy && !b);
        default disable iff (rst);
        ends: assert property (busy |-> s_eventually !busy || a); stays: assert property (busy && !b |=> a || b);"""
    assert fates(checked(tmp_path, module(body))) == {"ends": "fails", "stays": "fails"}
    done = checked(tmp_path, module(f"{body} fair: assume property (busy && !b |=> a s_until b);"))
    assert fates(done) == {"ends": "holds", "stays": "holds", "fair": "assumed"}


def test_a_pass_that_says_nothing_is_no_pass(tmp_path):
    with pytest.raises(InputError, match="no run keeps never"):
        checked(tmp_path, module("never: assume property (disable iff (rst) a && !a); assert property (b);"))
    require_as_labelled(checked(tmp_path, module("refused_p: assert property (disable iff (a || !a) b);")))
    assert "inverted" in checked(tmp_path, module("assert property (disable iff (!rst) rst);")).json["warnings"][0]
    dead_end = "logic [1:0] n = 0; always @(posedge clk) n <= n + 1; assume property (n < 3); assert property (n < 3);"
    assert "for ever" in checked(tmp_path, module(dead_end)).json["warnings"][0]


def test_the_scoreboard_proves_a_wide_fifo_and_finds_one_wrong_bit(tmp_path):
    assert set(fates(checked(tmp_path, FIFO, flags="-P D=8")).values()) == {"holds"}
    found = fates(checked(tmp_path, FIFO, flags="-P D=8 -P BUG=1"))
    assert found == {"nothing_invented": "holds", "in_order": "fails", "bounded": "holds"}


def test_file_names_are_only_names(tmp_path):
    (tmp_path / "ab.v").write_text("not Verilog")
    for name in ("a*.v", os.fsdecode(b"caf\xe9.v")):
        (tmp_path / name).write_text(module("p: assert property (a);"))
        done = parasynth("check", name, cwd=tmp_path, errors="replace")
        assert done.returncode == 1 and "p: FAILS" in done.stdout


def test_our_own_verilog_is_checked_where_its_ports_were_renamed(tmp_path):
    (tmp_path / "s.spec").write_text("ring s; input N[n], clk; output g[n]; guarantee forall i: G (N[i] -> F g[i]);")
    assert answer("build", tmp_path / "s.spec", "-o", tmp_path).code == 0
    done = answer("check", tmp_path / "s.spec", tmp_path / "s.v")
    assert done.code == 0 and "signals: N is N_1, clk is clk_1" in done.text


def test_a_monitor_is_built_once_its_outputs_are_named(tmp_path):
    body = "p: assert property (a |=> y); given: assume property (a |=> !a); seen: cover property (y);"
    (tmp_path / "m.sv").write_text(module(body, ports=WATCHED))
    with pytest.raises(InputError, match="every port is an input; name those .* with --outs"):
        answer("build", tmp_path / "m.sv", "-o", tmp_path)
    done = answer("build", tmp_path / "m.sv", "-o", tmp_path, "--outs", "y")
    assert done.code == 0 and fates(done) == {"p": "holds", "given": "assumed", "seen": "skipped"}


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("logic once; initial assume property ($stable(once)); assert property (y == once);", "nothing drives 'once'"),
        ("always @(posedge clk) assert (y) begin assert (!y); end", "an assertion in an assertion's action"),
    ],
)
def test_a_spec_refuses_what_it_would_misread(tmp_path, body, cause):
    (tmp_path / "m.sv").write_text(module(body, ports="input clk, a, output y"))
    with pytest.raises(InputError, match=cause):
        answer("build", tmp_path / "m.sv", "-o", tmp_path)


@pytest.mark.parametrize(("index", "code"), [(1, 0), (0, 1)])
def test_a_spec_copies_arrays_from_left_to_left(tmp_path, index, code):
    body = (
        f"logic up [0:1], down [1:0]; assign up = '{{a, b}}, down = up; assert property (y == a && y == down[{index}]);"
    )
    (tmp_path / "m.sv").write_text(module(body, ports="input clk, a, b, output y"))
    assert answer("build", tmp_path / "m.sv", "-o", tmp_path).code == code
