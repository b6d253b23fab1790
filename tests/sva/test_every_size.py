"""What is read for every N must mean, at each size, what slang elaborates at that size."""

import random

import pytest

from parasynth.frontend import read_spec
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Kind
from tests.support.command import SPECS
from tests.support.sva import ARBITER, assert_agree, read


def claim(text):
    return f" assert property ({text});"


def each_client(body, start=0):
    return f"for (genvar i = {start}; i < N; i++) begin : each {body} end"


FOR_EVERY_SIZE = [
    *map(
        claim,
        [
            "$countones(grant) <= 1 && $countones(req) != 2",
            "req != 0 |-> $onehot(grant)",
            "&req || (grant & ~$past(req)) == '0",
            "req > 0 |=> $stable(grant)",
            "grant == (req & -req)",
            "grant == (req & ~(req - 1))",
            "(grant & (grant - 1)) == 0",
            "grant == N'(1) || grant == {N{1'b1}} || req == 1",
            "grant == (req[0] ? req : '0)",
        ],
    ),
    *(
        each_client(claim(text))
        for text in [
            "req == (N'(1) << i) |-> grant == 1 << i",
            "grant[i] |-> (req & ((1 << i) - 1)) == 0",
            "grant[i] |=> grant[(i + 1) % N] || req[(i + N - 1) % N]",
            "req[i] |-> ##[0:N-1] grant[i]",
            "req[i] |-> s_eventually [1:2*N] grant[i]",
            "not ((req[i] && !grant[i]) [*N+1])",
            "req[i] [*N] |=> grant[i]",
            "$rose(grant[i]) |-> $past(req[i])",
            "grant[i] |-> &req[N-1:i]",
        ]
    ),
    each_client(claim("grant[i] |-> req[i-1:0] == '0 && !req[i-1]"), 1),
    each_client(f"if (i < N - 1) begin {claim('grant[i] |-> !(|req[N-1:i+1])')} end"),
    each_client(f"for (genvar j = 0; j < i; j++) {claim('req[j] |-> !grant[i]')}"),
    "localparam int Wait = 2 * (N - 1) + 1;" + each_client(claim("req[i] |-> ##[1:Wait] grant[i]")),
    "property p(r, g); r |=> g; endproperty" + " " + each_client(claim("p(req[i], grant[i])")),
    "always @(posedge clk) if (!rst) for (int i = 0; i < N; i++) if (grant[i]) assert (req[i]);",
    "always_comb for (int i = 0; i < N; i++) for (int j = i + 1; j < N; j++) assert (!(grant[i] && grant[j]));",
    "always @(posedge clk) foreach (req[k]) assert property (req[k] |=> grant[k]);",
    "logic [N-1:0] w; always_comb for (int i = 0; i < N; i++) w[i] = req[i] && !grant[i];" + claim("w == 0"),
    "logic [N-1:0] w; always @(posedge clk) foreach (w[i]) w[i] <= req[i];" + claim("##1 w == grant"),
    'if (N < 1) $error("small"); initial assert (N > 0);' + claim("$onehot0(grant)"),
]
FOR_ONE_SIZE = [
    claim("grant == req + 1"),
    claim("grant[1] |-> req[1]"),
    claim("(req - 1) != 0"),
    claim("0 == ~req"),
    claim("req[0] |-> ##[1:N*N] grant[0]"),
    each_client(claim("req[i] |-> ##[0:i] grant[i]")),
    each_client(claim("i % 2 == 0 |-> grant[i]")),
    each_client(f"if (N == 7) {claim('grant[i]')}") + claim("|req"),
    "logic any; always_comb begin any = 0; for (int i = 0; i < N; i++) any |= req[i]; end" + claim("any == |grant"),
    "always_comb for (int i = 0; i < N; i++) begin assert (!grant[i]); if (req[i]) break; end",
    "logic [N-1:0] w; always_comb begin w = 0; for (int i = 0; i < N; i++) w[i] = !(|w); end" + claim("w == grant"),
]


def at(spec, n):
    return all_of(ground(each.formula, n) for each in spec.properties)


def test_generate_loops_over_n_become_quantifiers():
    spec = read_spec(SPECS / "round_robin.sv")
    assert spec.kind is Kind.RING and not spec.moore
    assert {each.label: repr(each.formula) for each in spec.properties} == {
        "mutex": "forall i: forall j: !(i == j) -> G !(grant[i] & grant[j])",
        "no_waste": "G ((exists i: req[i]) -> (exists i: grant[i]))",
        "asked": "forall i: G (grant[i] -> req[i])",
        "fair": "forall i: G (req[i] -> F (grant[i] | !req[i]))",
    }


@pytest.mark.parametrize("body", FOR_EVERY_SIZE)
def test_it_means_the_same_at_each_size(body):
    spec, rng = read(body, ARBITER), random.Random(0)
    assert spec.kind is Kind.RING, spec.warnings
    for n in (1, 2, 3, 6):
        assert_agree(at(spec, n), at(read(body, ARBITER, N=n), n), rng)


@pytest.mark.parametrize("body", FOR_ONE_SIZE)
def test_anything_else_is_read_at_one_size_with_a_warning_at_its_place(body):
    spec = read(body, ARBITER)
    assert (spec.kind, spec.size) == (Kind.MACHINE, 4)
    assert "for N = 4 only" in spec.warnings[0].cause and spec.warnings[0].position.line == 2
