"""From ring specs to checked designs."""

import re
from dataclasses import replace

import pytest

from parasynth import switches
from parasynth.architectures.ring.search.decomposition import fixed_inputs, solve_in_steps
from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.architectures.ring.search.small_rings import design_of
from parasynth.options import Options
from parasynth.verdict import Verdict
from parasynth_hdl.model.spec import Timing
from tests.support.rings import MUTEX, PORTS, RESPONSE, Bench, answer, claims_of, example, ring_spec, synthesized

QUICK = frozenset({switches.POLISHING})


def assert_proved(design, size=None):
    claims = claims_of(design, size)
    assert claims
    assert not [claim for claim in claims.values() if not claim.argument or claim.fails_at or 2 not in claim.checked]
    return claims


def states(result):
    return [template.controller.states for template in result.design.templates]


@pytest.mark.parametrize("name", ["simple", "full", "handshake", "burst", "toggle", "relay"])
def test_the_examples_are_proved_for_every_size(name):
    assert_proved(synthesized(example(f"{name}_arbiter"), without=QUICK).design, 3)


@pytest.mark.parametrize("timing", [Timing.INTERLEAVING, Timing.ASYNCHRONOUS])
def test_a_scheduled_ring_serves_under_a_one_hot_schedule(timing):
    design = synthesized(replace(example("full_arbiter"), timing=timing), without=QUICK).design
    assert_proved(design)
    bench = Bench(design, 3)
    cycles = [bench.step(("req[2]", f"en[{-cycle % 3}]")) for cycle in range(30)]
    assert set().union(*cycles) == {"grant[2]"}


@pytest.mark.parametrize(
    "statements",
    [
        pytest.param((PORTS, MUTEX, "guarantee G exists i: grant[i];"), id="always one"),
        pytest.param((PORTS, MUTEX, RESPONSE, "guarantee G F forall i: !grant[i];"), id="rests"),
        pytest.param((PORTS, MUTEX, "guarantee exists i: G F grant[i];"), id="some process"),
        pytest.param(
            (PORTS, MUTEX, "local any = exists i: req[i];", "guarantee G (any -> F exists i: grant[i]);"), id="wired"
        ),
        pytest.param(
            (
                "semantics mealy;",
                PORTS,
                MUTEX,
                "guarantee forall i: G (grant[i] -> req[i]) & G F (req[i] -> grant[i]);",
            ),
            id="mealy",
        ),
        pytest.param(
            (
                "input d[n][2]; output grant[n]; local q[n][2]; output low = exists i: grant[i] & q[i][0];",
                MUTEX,
                "guarantee forall i: G F grant[i] & G (X grant[i] -> (d[i][0] <-> X low));",
            ),
            id="buses",
        ),
    ],
)
def test_guarantees_over_the_whole_ring_are_localised(statements):
    assert_proved(synthesized(ring_spec(*statements), without=QUICK).design)


def test_process_0_gets_its_own_template():
    spec = ring_spec(
        PORTS, MUTEX, RESPONSE, "guarantee grant[0];", "guarantee forall i where i != 0: !grant[i] W req[i];"
    )
    design = synthesized(spec, without=QUICK).design
    assert len(design.templates) == 2
    assert_proved(design)


def test_a_lone_process_keeps_its_token():
    bench = Bench(synthesized(example("full_arbiter"), without=QUICK).design, 1)
    for _ in range(3):
        assert any(bench.step(("req[0]",) if cycle == 0 else ()) for cycle in range(6))
        assert [bench.step() for _ in range(6)][-1] == set()


def test_a_neighbour_property_shapes_the_template():
    """Only small rings can tell that a process must grant on every visit of the token."""
    spec = ring_spec(
        PORTS,
        MUTEX,
        "guarantee forall i: G F (!req[i] | grant[i]) & G (grant[i] -> X !grant[i]) & !grant[i];",
        "guarantee next: forall i: G (grant[i] -> X (!grant[i] U grant[i + 1]));",
    )
    assert assert_proved(synthesized(spec).design)["next"].argument.startswith("cutoff 3")


def test_what_needs_lock_step_is_only_checked():
    spec = ring_spec(PORTS, MUTEX, RESPONSE, "guarantee next: forall i: G (grant[i] -> X grant[i + 1]);")
    claim = claims_of(synthesized(spec, max_states=3).design, 7)["next"]
    assert (claim.argument, claim.checked) == ("", (1, 2, 3, 4, 7))


@pytest.mark.parametrize(
    ("guarantee", "size"),
    [("forall i: G (req[i] -> X grant[i])", 2), ("forall i: G F grant[i] & G !(grant[i] & grant[i + 1])", 1)],
)
def test_unrealizable_needs_a_size_that_no_machine_can_serve(guarantee, size):
    result = answer(ring_spec(PORTS, MUTEX, f"guarantee {guarantee};"))
    assert (result.verdict, result.refuted_size) == (Verdict.UNREALIZABLE, size)


def test_what_only_a_central_arbiter_can_do_is_unknown():
    lone = "guarantee forall i: G ((req[i] & forall j where j != i: !req[j]) -> X grant[i]);"
    result = answer(ring_spec(PORTS, MUTEX, lone), max_states=2)
    assert result.verdict is Verdict.UNKNOWN
    assert "--max-states" in result.reason


def test_a_bound_on_waiting_that_large_rings_break_is_unknown():
    spec = ring_spec(PORTS, MUTEX, "guarantee soon: forall i: G F[0:6] grant[i];")
    result = answer(spec, max_states=2)
    assert result.verdict is Verdict.UNKNOWN
    assert "wait for all the others" in result.reason and not re.search("hub|token", result.reason)
    assert "breaks soon at n = 9" in result.reason


@pytest.mark.parametrize("engine", ["sat", "smt"])
def test_bounded_synthesis_finds_the_least_template(engine):
    result = synthesized(example("full_arbiter"), engine=engine, minimal=True)
    assert (states(result), result.minimal) == ([4], True)


@pytest.mark.parametrize(
    "off", [*([name] for name in switches.RING_SWITCHES), list(switches.RING_SWITCHES)], ids="+".join
)
def test_each_optimisation_can_be_switched_off(off):
    result = synthesized(example("simple_arbiter"), engine="sat", without=frozenset(off))
    assert ("hub" in result.steps[0]) == (switches.HUB not in off and switches.LOCALISING not in off)
    assert_proved(result.design)


def test_strengthening_is_relaxed_where_safety_needs_a_liveness_assumption():
    """The environment can never keep both assumptions, but only the liveness one shows it."""
    assumptions = "assume forall i: G (req[i] -> X req[i]) & G F !req[i];"
    result = synthesized(ring_spec(PORTS, assumptions, "guarantee forall i: G !req[i];"), without=QUICK)
    assert "strengthened" not in result.steps[0]
    assert_proved(result.design)


def test_decomposition_frees_the_inputs_in_steps():
    spec = ring_spec(
        "input req[n], long[n], fast; output grant[n];",
        MUTEX,
        RESPONSE,
        "guarantee forall i: G (!grant[i] & X grant[i] & long[i] & !fast -> X X grant[i]);",
    )
    (problem,) = hub_problems(spec)
    assert fixed_inputs(problem) == {"long": True, "fast": False}
    outcome = solve_in_steps(problem, Options(engine="sat", max_states=6))
    assert_proved(design_of(spec, outcome.controllers, Options()))
