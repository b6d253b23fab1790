"""RTL means what a simulator makes of it. Each label says what must become of its statement."""

from collections import Counter

import pytest

from parasynth_hdl.errors import InputError
from tests.support.assertions import checked, fates, module, require_as_labelled
from tools.fuzzing.simulators import compare

MEANINGS = {
    "the first matching item runs": """
        logic [1:0] g, h; logic y;
        always_comb begin g = 0; unique casez (k) 2'b?1: g = 1; 2'b1?: g = 2; default: ; endcase end
        always @* begin h = 0; (* parallel_case, full_case *) casex (k) 2'bx1: h = 1; 2'b1x: h = 2; endcase end
        always_comb unique case (1'b1) a: y = 0; b: y = 1; default: y = 0; endcase
        holds_g: assert property (k == 3 |-> g == 1 && h == 1);
        holds_h: assert property (k == 0 |-> h == 0);
        fails_y: assert property (b |-> y);""",
    "with no match a register keeps its value": """
        logic q; always_ff @(posedge clk) if (rst) q <= 0; else priority case (k) 1: q <= 0; 2: q <= 0; endcase
        holds_q: assert property (!q);""",
    "a read out of range is x, and a write is dropped": """
        logic w [1:2] = '{0, 0}; logic signed [1:0] s; assign s = k; wire [3:0] v = 0;
        always @(posedge clk) w[k] <= k == 0 || k == 3;
        holds_dropped: assert property (!w[1] && !w[2]);
        logic [3:0] u = 0; always @(posedge clk) u[k - 4 +: 2] <= 3;
        fails_wrapped: assert property (!u[0]);
        holds_beyond: assert property (!u[1]);
        holds_inside: assert property (k inside {1, 2} |-> !w[k]);
        fails_outside: assert property (!w[k]);
        fails_negative: assert property (!v[s]);
        fails_known: assert property (!$isunknown(v[k +: 2]));""",
    "arrays are copied from left to left": """
        logic up [0:1], down [1:0], both [0:1][1:0], other [1:0][1:0];
        assign up = '{a, b}, down = up, both = '{down, '{0, 1}}, other = both;
        holds_down: assert property (down[1] == a && down[0] == b && down == up && other[1][1] == a && other[0][0]);
        fails_same: assert property (down[0] == up[0]);""",
    "x is no value in a simulator, and any in hardware": """
        wire x = a ? 1'bx : 1'b0; wire undriven; logic y; bit two;
        always_comb if (x) y = 1; else y = 0;
        assign two = x;
        fails_either: assert property (x || !x);
        fails_itself: assert property (x == x);
        fails_seen: assert property (!$isunknown(x));
        fails_floating: assert property (undriven !== 1'bz);
        fails_taken: assert property (!y);
        holds_known: assert property (!$isunknown(y) && !$isunknown(two) && (x ? b : b) == b && !(x && !a));""",
    "a register starts at x": """
        logic q, r; always @(posedge clk) begin if (a) q <= 0; r <= rst ? 0 : a; end
        fails_q: assert property (disable iff (rst) !$isunknown(q));
        holds_r: assert property (disable iff (rst) !$isunknown(r));""",
    "either of two writers may win": """
        logic [1:0] w [2] = '{0, 0};
        always @(posedge clk) if (a) w[0] <= 1;
        always @(posedge clk) if (b) w[0] <= 2;
        fails_first: assert property (a && b |=> w[0] == 1);
        fails_second: assert property (a && b |=> w[0] == 2);
        holds_alone: assert property (a && !b |=> w[0] == 1);""",
    "an event at the start of a block makes a register": """
        logic y = 0; always begin @(posedge clk); y <= a; end
        fails_wire: assert property (y == a);
        holds_register: assert property (a |=> y);""",
    "initial values": """
        reg [1:0] n, part; logic copy = a;
        initial n <= 2; initial part[0] = 1;
        always @(posedge clk) begin n <= n; part <= part; end
        holds_n: assert property (n == 2 && part[0]);
        fails_part: assert property (part[1]);
        fails_copy: assert property (copy == a);""",
    "nets and gates": """
        supply1 high; supply0 low; tri1 pulled; wand all; wor any; wire p, q;
        assign all = a, all = b, any = a, any = b; nand (p, a, b); xor (q, a, b, high);
        holds_nets: assert property (high && !low && pulled && all == (a & b) && any == (a | b));
        holds_gates: assert property (p == !all && q == (a == b));""",
    "loops, tasks and functions": """
        logic [1:0] first, count, swapped; integer i;
        task automatic swap(input logic [1:0] x, output logic [1:0] y); y = {<<{x}}; endtask
        function automatic int ones(logic [1:0] x); return x == 0 ? 0 : 1 + (x == 3); endfunction
        always_comb begin : search
          first = 2; count = 0; swap(k, swapped);
          for (int j = 0; j < k; j++) begin if (j == 1) continue; count++; end
          for (i = 0; i < 2; i++) if (k[i]) begin first = i; disable search; end
        end
        holds_first: assert property (first == (k[0] ? 0 : k[1] ? 1 : 2));
        holds_count: assert property (count == (k == 3 ? 2 : k != 0) && swapped == {k[0], k[1]});
        holds_ones: assert property (ones(k) == $countones(k));""",
    "an asynchronous reset acts at once": """
        logic q, loaded;
        always_ff @(posedge clk or posedge rst) if (rst) q <= 0; else q <= a;
        always_ff @(posedge clk or posedge rst) if (rst) loaded <= b; else loaded <= 0;
        always @(posedge clk or posedge rst) if (rst) fails_at_edge: assert (!q); else holds_off: assert (!rst);
        holds_q: assert property (rst |-> !q);
        holds_loaded: assert property (rst ##1 !rst |-> loaded == $past(b));
        fails_followed: assert property (rst |-> loaded == b);""",
    "sampled values": """
        logic q = 0, kept = 0; always @(posedge clk) begin q <= a; if (b) kept <= a; end
        logic u; always_comb begin u = 0; holds_settled: assert property (u); u = 1; end
        holds_past: assert property (##2 $past(q) == $past(a, 2));
        holds_gated: assert property (b |=> $past(a, 1, b) == kept);
        always @(posedge clk) if (!rst && $rose(a)) holds_rose: assert (a && !q);""",
    "what cannot be modelled is refused where it matters": """
        logic other, fall, gated, stale, racy, reader, waits, forced, held, p, q;
        always @(posedge a) other <= 0;
        always @(negedge clk) fall <= 0;
        wire slow = clk & b; always @(posedge slow) gated <= 0;
        always @(a) stale = a & b;
        always @(posedge clk) racy = a; always @(posedge clk) reader <= racy;
        always @(posedge clk) begin waits <= 0; @(posedge clk) waits <= 1; end
        initial force forced = 0;
        always @* if (a) held = b;
        assign p = q & a, q = p | b;
        refused_other: assert property (##1 !other);
        refused_fall: assert property (##1 !fall);
        refused_edge: assert property (@(negedge clk) a || !a);
        refused_gated: assert property (##1 !gated);
        refused_stale: assert property (stale == (a & b));
        refused_race: assert property (a |=> reader);
        refused_waits: assert property (##1 !waits);
        refused_forced: assert property (!forced);
        refused_latch: assert property (!a |-> $stable(held));
        refused_held: assert property (!a ##1 !a |-> $stable(held));
        refused_loop: assert property (!p);
        refused_data: assert property (!clk);
        holds_open: assert property (a |-> held == b);
        holds_racy: assert property (a |=> racy);""",
}


@pytest.mark.parametrize("name", MEANINGS)
def test_meaning(tmp_path, name):
    require_as_labelled(checked(tmp_path, module(MEANINGS[name])))


def test_interfaces_checkers_and_arrays_of_instances(tmp_path):
    parts = """
        interface link; logic v; modport from(output v); modport to(input v); endinterface
        module sender (link.from l, input a); assign l.v = !a; endmodule
        module receiver (link.to l, output y); assign y = l.v; endmodule
        module inverter (input i, output o); assign o = !i; endmodule
        checker differ (x, y, c); holds_differ: assert property (@(posedge c) x != y); endchecker
    """
    body = """
        link l (); wire y; wire [1:0] n;
        sender s (l, a); receiver r (l, y); inverter each [1:0] (k, n); differ d (a, y, clk);
        holds_array: assert property (n == ~k);
        fails_link: assert property (y == a);"""
    require_as_labelled(checked(tmp_path, parts + module(body)))


def test_a_memory_is_loaded_from_its_file(tmp_path):
    (tmp_path / "rom.hex").write_text("// words\n0a\n@2 f_f 1\n")
    body = """logic [7:0] rom [4]; initial $readmemh("rom.hex", rom);
        holds_given: assert property (rom[0] == 10 && rom[2] == 255 && rom[3] == 1);
        fails_left_out: assert property (rom[1] == 0);"""
    require_as_labelled(checked(tmp_path, module(body)))


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("wire y; assign y = a; assign y = b;", "first.sv:3:.*`y` has more than one driver"),
        ("wire y; assign (weak1, strong0) y = a;", "first.sv:3:.*a drive strength"),
        ("wire y; bufif1 (y, a, b);", "first.sv:3:.*the primitive 'bufif1'"),
        ("always @* begin $what; assert (0); end", r"first.sv:3:.*unknown system name '\$what'"),
        ("initial $fatal;", r"first.sv:3:.*\$fatal is reached"),
    ],
)
def test_what_changes_the_whole_design_is_always_refused(tmp_path, body, cause):
    with pytest.raises(InputError, match=cause):
        checked(tmp_path, module(f"{body} assert property (a || !a);"))


def test_a_proof_that_a_simulator_loses_in_x_says_so(tmp_path):
    done = checked(tmp_path, module("logic q; always @(posedge clk) if (a) q <= b; same: assert property (q || !q);"))
    assert "same: checked in two states" in done.text and "starts them at x" in done.json["warnings"][0]


def test_a_hint_names_an_x_only_if_the_run_needs_it(tmp_path):
    body = "logic w [3] = '{0, 0, 0}; p: assert property (%s);"
    assert "from a read out of range at" in checked(tmp_path, module(body % "!w[k]")).text
    assert " x" not in checked(tmp_path, module(body % "k != 3 |-> w[k]")).text.partition("Counterexample")[2]


def test_where_synthesis_may_differ_there_is_a_warning(tmp_path):
    body = """logic [2:0] v = 0; logic y; // synthesis translate_off
        always @(posedge clk) v[k] <= #1 1'b0;
        always_comb unique case (1'b1) a: y = 1; b: y = 1; default: y = 1; endcase
        p: assert property (y && v == 0);"""
    done = checked(tmp_path, module(body))
    assert fates(done) == {"p": "holds"}
    for part in ("translate_off", "delays are taken as 0", "a write out of range", "two items of a 'unique case'"):
        assert sum(part in each for each in done.json["warnings"]) == 1


@pytest.mark.parametrize(("with_verilator", "seeds"), [(False, range(16)), (True, range(8))])
def test_simulators_agree_on_random_rtl(tmp_path, with_verilator, seeds):
    tally = Counter()
    assert compare(seeds, tmp_path, with_verilator=with_verilator, tally=tally) == []
    assert tally["assertions checked"] > 5 and tally["assertions that the simulator broke"] > 5
    assert 3 * tally["bits left open"] < tally["bits"]
