"""Long counts in the checker and the monitors, against the same formulas written out with X."""

import random

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, TOO_LONG_NOTE, check_goals
from parasynth.check.goals import Goal
from parasynth.check.monitors.alarm import TooManyStates, alarm
from parasynth.check.temporal.fragments import is_safety
from parasynth.check.temporal.on_traces import first_violation, shows
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.limits import MAX_DEPTH
from parasynth_hdl.model import formula as ltl
from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.simulation.running import run
from parasynth_hdl.unrolling import unrolled
from tests.support.counts import add_timer, counted_formula, slow_cycles, timed_circuit
from tests.support.explicit_checker import INPUTS, OUTPUTS

MILLION = 1_000_000


def formula(text):
    return parse_spec(f"machine m; input a, b; output x, y; guarantee {text};", "m.spec").properties[0].formula


def findings(circuit, *texts, assumed=(), method=None):
    goals = [Goal(text, tuple(map(formula, assumed)), formula(text)) for text in texts]
    return check_goals(circuit, goals, NEVER, methods={method: METHODS[method]} if method else METHODS)


def holding(circuit, *texts, **settings):
    return [{Status.HOLDS: True, Status.FAILS: False}[each.status] for each in findings(circuit, *texts, **settings)]


def watching(watched):
    circuit = Aig()
    bits = {name: circuit.add_input(name) for name in INPUTS + OUTPUTS}
    begun = circuit.add_latch("begun")
    begun.next = HIGH
    circuit.outputs["alarm"] = alarm(circuit, bits, watched, begun.literal ^ 1)
    return circuit


def assert_rings_in_time(watched, rng, runs):
    circuit, plain = watching(watched), unrolled(watched, "the test")
    for _ in range(runs):
        trace = run(circuit, slow_cycles(rng, 80))
        rings = next((number for number, cycle in enumerate(trace.cycles) if cycle["alarm"]), None)
        assert rings == first_violation(trace, plain), watched


def test_a_count_means_on_a_trace_what_it_means_written_out():
    rng = random.Random(1)
    for _ in range(150):
        counted, cycles = counted_formula(rng, 2), tuple(slow_cycles(rng, rng.randint(1, 60)))
        trace = Trace(cycles, rng.choice([None, rng.randrange(len(cycles))]))
        assert shows(trace, counted) == shows(trace, unrolled(counted, "the test")), counted


def test_a_random_alarm_rings_in_the_cycle_of_the_violation():
    rng = random.Random(2)
    formulas = list(filter(is_safety, [ltl.always(counted_formula(rng, 1)) for _ in range(60)]))
    assert len(formulas) >= 10
    for watched in formulas:
        assert_rings_in_time(watched, rng, 3)


@pytest.mark.parametrize(
    ("text", "counters"),
    [
        ("G (a -> G[1:{k}] x)", 1),
        ("G (a -> F[2:{k}] x)", 1),
        ("G (a -> X (x W[{k}] b))", 1),
        ("G (G[0:{k} - 1] !a -> X[{k}] x)", 1),
        ("G (G[2:{k}] !a -> X[{k} - 1] x)", 2),
        ("G (a & G[1:{k}] !a -> F[{k}:{k} + 2] x)", 1),
        ("G (!x & X x -> X ((x W !a) | G[0:{k}] x))", 2),
        ("G (a -> F[0:{k}] x | F[0:{k} + 5] y)", 3),
        ("a -> X[{k}] G x", 1),
    ],
)
def test_an_alarm_counts_in_binary(text, counters):
    assert_rings_in_time(formula(text.format(k=19)), random.Random(3), 12)
    assert len(watching(formula(text.format(k=MILLION))).latches) <= 20 * counters + 8


def test_an_alarm_takes_one_shift_register_for_a_delay_and_refuses_one_past_the_limit():
    assert_rings_in_time(formula("G (a <-> X[19] x)"), random.Random(4), 12)
    assert len(watching(formula("G (a <-> X[5000] x)")).latches) <= 5000 + 15
    with pytest.raises(TooManyStates):
        watching(formula(f"G (a <-> X[{MILLION}] x)"))


@pytest.mark.parametrize("seed", range(6))
def test_acceleration_agrees_with_single_steps(seed):
    rng = random.Random(seed)
    circuit, assumed = timed_circuit(rng), (formula("G F a"),) * (seed % 2)
    counted = [rng.choice([ltl.always, ltl.eventually])(counted_formula(rng, 1)) for _ in range(5)]
    accelerated, stepping = (
        check_goals(circuit, [Goal("", assumed, each) for each in formulas], NEVER, methods={name: METHODS[name]})
        for name, formulas in (
            ("the check of counters", counted),
            ("the BDD check", [unrolled(each, "the test") for each in counted]),
        )
    )
    assert [each.status for each in accelerated] == [each.status for each in stepping]
    assert Status.UNKNOWN not in {each.status for each in accelerated}


def timer(top, **settings):
    circuit = Aig()
    restart, tick = map(circuit.add_input, INPUTS)
    circuit.outputs["x"] = add_timer(circuit, top, restart, tick if settings.pop("ticks", False) else HIGH, **settings)
    return circuit


@pytest.mark.parametrize("down", [False, True])
def test_a_counter_of_a_million_is_checked_to_the_cycle(down):
    quiet, bites = "G (a -> G[1:{k}] !x)", "G (G[0:{k} - 1] !a -> X[{k}] x)"
    texts = quiet.format(k=MILLION), bites.format(k=MILLION), quiet.format(k=MILLION + 1), bites.format(k=MILLION - 1)
    found = findings(timer(MILLION, down=down), *texts)
    holds, fails = (Status.HOLDS, ""), (Status.FAILS, TOO_LONG_NOTE)
    assert [(each.status, each.note) for each in found] == [holds, holds, fails, fails]


def test_a_counterexample_of_a_thousand_cycles_is_shown():
    (found,) = findings(timer(1000), "G (a -> G[1:1001] !x)", method="the check of counters")
    assert 1002 <= len(found.trace.cycles) < 1100


def test_liveness_that_waits_for_a_million_events():
    circuit, settings = timer(MILLION, ticks=True), {"method": "the check of counters"}
    assert holding(circuit, "G F (a | x)", assumed=["G F b"], **settings) == [True]
    assert holding(circuit, "G F (a | x)", **settings) == [False]


@pytest.mark.parametrize("inverted", [0, 1])
def test_a_long_shift_register_is_checked_to_the_cycle(inverted):
    circuit = Aig()
    a, b = map(circuit.add_input, INPUTS)
    value = circuit.xor(a, b) ^ inverted
    for _ in range(300):
        latch = circuit.add_latch("")
        latch.next, value = value, latch.literal
    circuit.outputs["x"] = value ^ inverted
    start = "x" if inverted else "!x"
    texts = "G ((a & !b | b & !a) <-> X[300] x)", "G ((a ^ b) -> X[300] F x)", f"G[0:299] {start}", f"G[0:300] {start}"
    assert holding(circuit, *texts) == [True, True, True, False]


def test_a_wait_that_is_restated_over_a_shift_register_can_fail():
    circuit = Aig()
    value, _ = map(circuit.add_input, INPUTS)
    for _ in range(30):
        latch = circuit.add_latch("")
        latch.next, value = value, latch.literal
    circuit.outputs["x"] = value
    assert holding(circuit, *(f"G (a -> X[{k}] x)" for k in (29, 30, 31))) == [False, True, False]


def test_the_deepest_formula_is_watched_and_judged_without_recursion():
    deep = ltl.atom("x")
    for level in range(MAX_DEPTH // 2 - 1):
        deep = ltl.atom("a") & ltl.next_step(deep) if level % 2 else ltl.atom("b") | ltl.next_step(deep)
    trace = run(watching(deep), [dict.fromkeys(INPUTS + OUTPUTS, False) | {"a": cycle < 4} for cycle in range(8)])
    assert [cycle["alarm"] for cycle in trace.cycles].index(True) == first_violation(trace, deep)
