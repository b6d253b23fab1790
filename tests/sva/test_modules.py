"""Ports, resets, the first cycle, warnings and refusals."""

import pytest

from parasynth.frontend import parse_spec, read_spec
from parasynth_hdl.model.spec import Clocking, Kind, Role
from tests.support.reading import assert_refused_at_mark
from tests.support.sva import ARBITER, equivalent, meaning, module, read

ECHO = "input logic a, output logic b"


def formulas(spec):
    return [repr(each.formula) for each in spec.properties]


def causes(spec):
    return [each.cause for each in spec.warnings]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a |-> ##[1:$] b", "1"),
        ("a |-> strong(##[1:$] b)", "G (a -> X F b)"),
        ("a |-> b until c", "G (a -> b W c)"),
        ("a |-> b s_until c", "G (a -> b U c)"),
        ("a |=> b throughout c [->1]", "G (a -> X (b W (b & c)))"),
        ("a |-> b [*1:$] intersect c [->1]", "G (a -> (b W (b & c)))"),
        ("a |-> $past(b)", "!a & G (X a -> b)"),
        ("$fell(a) |-> b", "(!a -> b) & G (a & X !a -> X b)"),
        ("$fell(rst) |-> a", "a"),
        ("disable iff (1'b0) rst |=> a", "a"),
        ("$countbits({a, b}, 1'b0) == 2", "G (!a & !b)"),
    ],
)
def test_meaning(text, expected):
    assert equivalent(meaning(text), expected)


def test_long_counts_stay_in_one_piece():
    spec = read("assert property (a |=> !b [*1000]); assert property (!a [*1000] |=> b);", ECHO)
    assert formulas(spec) == ["G (a -> G[1:1000] !b)", "G (G[0:999] !a -> X[1000] b)"]


def test_a_weak_wait_is_pointed_out():
    assert "is empty: it may wait for ever at ##[1:$]" in causes(read("assert property (a |-> ##[1:$] b);", ECHO))[0]
    assert "may wait for ever at [->n]" in causes(read("assert property (a |=> b [->2]);", ECHO))[0]
    assert causes(read("assert property (a |=> strong(b [->2]));", ECHO)) == []


def test_a_value_before_the_first_cycle_is_zero_only_where_no_design_could_allow_for_both():
    spec = read("assert property ($rose(a) |-> b); assert property (b |-> $rose(a));", ECHO)
    assert equivalent(spec.properties[1].formula, "(b -> a) & G (X b -> X a & !a)")
    assert [each.label for each in spec.warnings] == ["assert_2"] and "takes 'a' as 0" in causes(spec)[0]
    assert causes(read("assert property (nexttime (b == $rose(a)));", ECHO)) == []
    held = read("assume property ($stable(a)); assert property (b == $past(a));", ECHO)
    assert equivalent(held.with_role(Role.ASSUME)[0].formula, "G (a <-> X a)")


def test_initial_assertions_are_tried_once():
    spec = read("initial assume (rst); initial assert (N > 1); initial assert property (!b ##1 b);", ECHO)
    assert formulas(spec) == ["!b & X b"]


@pytest.mark.parametrize(("reset", "low"), [("rst", False), ("rst_n", True), ("aresetn", True), ("rst_ni", True)])
def test_the_reset_and_its_polarity_come_from_its_name(reset, low):
    spec = parse_spec(module("assert property (a |=> b);", ECHO, reset), "case.sv")
    assert spec.clocking == Clocking("clk", reset, low)
    assert ([each.name for each in spec.ports], formulas(spec)) == (["a", "b"], ["G (a -> X b)"])


@pytest.mark.parametrize(
    ("port", "condition"), [("core_reset", "core_reset"), ("rst", "!rst"), ("sys_rst_n", "~sys_rst_n")]
)
def test_disable_iff_shows_a_reset_that_its_name_does_not(port, condition):
    text = f"module m(input ck, {port}, {ECHO}); assert property (@(posedge ck) disable iff ({condition}) a); endmodule"
    assert parse_spec(text, "case.sv").clocking == Clocking("ck", port, port != condition)


MUX = f"{ARBITER}, input logic [N-1:0][1:0] data, output logic [1:0] out, output logic [$clog2(N)-1:0] who"
ROUTES = """for (genvar i = 0; i < N; i++) begin : each
    routes: assert property (grant[i] |-> out == data[i]); names: assert property (grant[i] |-> who == i); end
"""


def test_what_the_winner_selects_becomes_a_multiplexer_and_is_proved():
    spec = read(ROUTES + "assert property ($onehot0(grant));", MUX)
    assert spec.kind is Kind.RING and spec.signal("who").holds_index
    assert repr(spec.signal("out").wiring.bits[1]) == "exists i: grant[i] & data[i][1]"
    assert [each.label for each in spec.with_role(Role.PROVE)] == ["routes", "names"]


@pytest.mark.parametrize("more", ["", "assert property ($onehot0(grant)); assert property (grant == 0 |-> out == 3);"])
def test_a_multiplexer_is_not_chosen_where_it_might_be_wrong(more):
    assert read(ROUTES + more, MUX).kind is Kind.MACHINE


def test_an_equation_defines_an_output_that_all_clients_share():
    spec = read("assert property (busy == |grant);", f"{ARBITER}, output logic busy")
    assert spec.kind is Kind.RING and repr(spec.signal("busy").wiring.bits[0]) == "exists i: grant[i]"


@pytest.mark.parametrize(
    ("body", "ports", "cause"),
    [
        ("assert property (a); cover property (b);", ECHO, "a 'cover' is not checked"),
        ("assert property (b == $past(a & 1'bx));", ECHO, "may read an 'x'"),
        ("if (N > 9) assert property (a);", ECHO, "no 'assert' is left"),
        ("assert property (a);", "input logic a", "every port is an input"),
    ],
)
def test_nothing_is_ignored_in_silence(body, ports, cause):
    assert cause in " ".join(causes(read(body, ports)))


def test_a_bind_that_renames_is_pointed_out():
    text = module("assert property (a |-> b);", ECHO)
    assert causes(parse_spec(text + "bind top m #(.N(N)) u (.a(a), .b, .*);", "case.sv")) == []
    assert "are not followed" in causes(parse_spec(text + "bind top m u (.a(x), .*);", "case.sv"))[0]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("assert property (§accept_on (a) b);", "'accept_on'"),
        ("assert property (§(a ##1 b) [*1:$] |-> c);", "'[*]' on more than one Boolean"),
        ("assert property (a |-> §b [->1] within c [->1]);", "'within'"),
        ("assert property (a |-> $past(b, 1, §c));", "gating condition"),
        ("assert property (a |-> §$random);", "'$random'"),
        ("property §p; logic v; (a, v = b) |=> v; endproperty assert property (p);", "local variables"),
        ("assert property (@(§negedge clk) a);", "'posedge'"),
        ("assert property (@(§posedge d) a);", "a second clock"),
        ("logic §free; assert property (free |-> a);", "nothing drives 'free'"),
        ("logic §w; assign w = a & w; assert property (w);", "a combinational loop"),
        ("assert property (a); §assert property (disable iff (!rst) a);", "whenever the reset is off"),
        ("always_comb §for (int i = 0; i >= 0; i += 0) assert (a);", "at most 4,096 rounds"),
        ("initial §assert (N > 9); assert property (a);", "never holds"),
        ("assert property (a |-> §e);", "undeclared identifier 'e'"),
        ("assert property (a); endmodule §module other;", "a second top module"),
    ],
)
def test_anything_else_is_refused_by_name_and_place(body, cause):
    assert_refused_at_mark(module(body), cause, "case.sv")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_from_windows_reads_the_same(encoding, tmp_path):
    text = module("// Zähler\nassert property (a |=> b);", ECHO).replace("\n", "\r\n")
    (tmp_path / "saved.sv").write_bytes(text.encode(encoding))
    assert formulas(read_spec(tmp_path / "saved.sv")) == ["G (a -> X b)"]
