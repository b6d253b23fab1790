"""Random stimulus keeps the assumptions, stays lively, and gives wait times."""

import pytest

from parasynth.frontend import parse_spec
from parasynth.pipeline.simulate import simulate
from parasynth_hdl.errors import InputError
from parasynth_hdl.simulation.responses import responses
from tests.support.hand_rings import delay_design, handshake_ring


def column(simulation, bit):
    return [cycle[bit] for cycle in simulation.trace.cycles]


@pytest.mark.parametrize("n", [1, 3, 16])
def test_clients_keep_the_handshake_and_all_are_served(n):
    simulation = simulate(handshake_ring(), n, cycles=300, seed=n)
    assert len(simulation.trace.cycles) == 300
    for i, waits in enumerate(simulation.waits):
        req, grant = column(simulation, f"req[{i}]"), column(simulation, f"grant[{i}]")
        assert not req[0]
        assert all(req[k + 1] == req[k] for k in range(299) if req[k] != grant[k])
        assert len(waits.served) == sum(grant[k + 1] and not grant[k] for k in range(299)) >= 2
    assert len(simulation.waits) == n


def test_the_seed_decides_the_run():
    first, again, other = (simulate(handshake_ring(), 2, seed=seed).trace for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    "trap",
    [
        "assume G (a -> X[5] b); assume G (a -> X[5] !b);",
        "assume G (a -> X G b); assume G F !b;",
        "assume G !x;",
        "assume G (x -> X (b & !b));",
    ],
)
def test_stimulus_walks_into_no_dead_end(trap):
    for seed in range(3):
        simulation = simulate(delay_design(trap + "guarantee G (a -> X x);"), 1, seed=seed)
        assert not any(column(simulation, "a"))
        assert len(set(column(simulation, "b"))) == 2


def test_an_unlikely_eventuality_still_comes_often():
    simulation = simulate(delay_design("assume G F G[0:11] (a & b); guarantee G (a -> X x);"), 1, cycles=200)
    both = "".join("01"[cycle["a"] and cycle["b"]] for cycle in simulation.trace.cycles)
    assert both.count("1" * 12) >= 3


def test_assumptions_that_no_run_keeps_are_an_error():
    with pytest.raises(InputError, match="no inputs keep the assumptions"):
        simulate(delay_design("assume X[3] x; assume G !a; guarantee G x;"), 1)


def test_a_large_ring_shows_its_first_processes():
    text = simulate(handshake_ring(), 64, cycles=20).text
    assert "the first 8 of 64 processes" in text
    assert "grant[63]" in text.partition("served")[2]


@pytest.mark.parametrize(
    ("guarantee", "expected"),
    [
        ("forall i: G (p[i] -> F q[i])", ("it", "p[1]", "q[1]", "false")),
        ("forall i: G (p[i] -> F (!p[i] | q[i]))", ("it", "p[1]", "q[1]", "!p[1]")),
        ("forall i: G (!p[i] | X (!q[0] U q[i]))", ("it", "p[1]", "q[1]", "false")),
        ("forall i: G F (q[i] == p[i])", ("it", "p[1]", "q[1]", "!p[1]")),
        ("forall i: G F (!p[i] | q[i])", ("it", "p[1]", "q[1]", "!p[1]")),
        ("forall i: G (q[i] -> F !q[i])", ("ports", "p[1]", "q[1]", "!p[1]")),
    ],
)
def test_clients_come_from_the_shape_of_the_spec(guarantee, expected):
    *_, last = responses(parse_spec(f"ring r; input p[n]; output q[n]; guarantee it: {guarantee};"), 2)
    assert (last.label, repr(last.request), repr(last.answer), repr(last.withdrawal)) == expected
