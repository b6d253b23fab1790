"""Checkers as projects write them, on hand-written RTL and on what `build` makes."""

import pytest

from tests.support.command import SPECS, parasynth

FILES = {
    "checks.svh": """
`define CHECK(name, body) name: assert property (@(posedge clk) disable iff (rst === 1'b1 || rst === 1'bx) (body)) \\
    else $error("%m failed");
`define GIVEN(name, body) name: assume property (@(posedge clk) disable iff (rst) (body));
""",
    "sizes_pkg.sv": """
package sizes;
  function automatic int bits(int n); return n > 1 ? $clog2(n) : 1; endfunction
endpackage
""",
    "monitor.sv": """
`include "checks.svh"
module turns #(parameter int Width = 2) (input logic ck, clear, input logic [Width-1:0] asks, gets);
  logic [sizes::bits(Width)-1:0] any;
  logic [3:0] waited;
  default clocking @(posedge ck); endclocking
  assume property ($stable(any) && any < Width);
  always_ff @(posedge ck) waited <= clear || gets[any] || !asks[any] ? '0 : waited + 1'b1;
  soon: assert property (disable iff (clear) waited < Width);
  served: assert property (disable iff (clear) asks[any] |-> s_eventually gets[any]);
endmodule

module monitor #(parameter int N = 1) (input logic clk, rst, input logic [N-1:0] req, grant);
  for (genvar i = 0; i < N; i++) begin : each
    `GIVEN(held, req[i] && !grant[i] |=> req[i])
    `CHECK(drops, $fell(grant[i]) |-> $past(req[i]))
  end
  `CHECK(one, $onehot0(grant))
  turns #(.Width(N)) turns (.ck(clk), .clear(rst), .asks(req), .gets(grant & req));
endmodule

bind round_robin monitor #(.N(N)) monitor (.*);
""",
    "lowest.sv": """
module lowest #(parameter N = 3) (input clk, rst, input [N-1:0] req, output [N-1:0] grant);
  assign grant = req & -req;
endmodule
""",
}


@pytest.fixture
def project(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def verdicts(done):
    lines = (line.split() for line in done.stdout.splitlines())
    return {words[0].rstrip(":"): words[1] for words in lines if words[1:2] in (["checked"], ["FAILS"])}


def test_assertions_build_for_every_n_and_a_monitor_holds_of_the_verilog(project):
    (project / "rr.sv").write_text((SPECS / "round_robin.sv").read_text().replace("N = 4", "N = 3"))
    built = parasynth("build", "rr.sv", "-o", "out", cwd=project)
    assert built.returncode == 0 and built.stdout.count("proved for every n") == 4
    assert "(parameter N = 3)" in (project / "out/round_robin.v").read_text()
    assert "nanobind" not in built.stderr
    files = ["out/round_robin.v", "sizes_pkg.sv", "--top", "round_robin", "-P", "N=5"]
    done = parasynth("check", "monitor.sv", *files, cwd=project)
    assert verdicts(done) == dict.fromkeys(["drops", "one", "soon", "served"], "checked"), done.stderr


def test_the_monitor_finds_starvation(project):
    done = parasynth("check", "monitor.sv", "lowest.sv", "sizes_pkg.sv", "--top", "lowest", "-P", "N=12", cwd=project)
    assert verdicts(done) == {"drops": "checked", "one": "checked", "soon": "FAILS", "served": "FAILS"}, done.stderr
