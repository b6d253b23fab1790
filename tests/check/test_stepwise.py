"""The stepwise method proves what the tableau method does, and nothing else."""

import itertools
import random

import pytest

from parasynth.check.agenda import Agenda
from parasynth.check.goals import Goal
from parasynth.check.symbolic.linear import decide_with_bdds
from parasynth.check.symbolic.stepwise.decision import prove_stepwise
from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.formula import (
    all_of,
    always,
    any_of,
    atom,
    eventually,
    iff,
    implies,
    next_step,
    release,
    until,
    weak_until,
)
from tests.support.explicit_checker import random_circuit, random_formula

# With these, a small circuit takes the ways of a large one: wrong guesses, sifting, products and abstractions.
AS_IF_LARGE = {
    "guessing._RUNS": 1,
    "guessing._CYCLES": 2,
    "sifting._FIRST_NODES": 4,
    "system._WORTH_PAIRING": range(100),
    "transitions._FEW_VARIABLES": 0,
    "transitions._SMALL_NODES": 0,
    "transitions._JOINED_KEPT": 1,
    "abstraction._FEW_LATCHES": 0,
}


@pytest.fixture(params=["small", "as if large"], autouse=True)
def _size(request, monkeypatch):
    monkeypatch.setattr("parasynth.check.symbolic.stepwise.decision._MOST_ENVIRONMENTS", 100)
    for name, value in AS_IF_LARGE.items() if request.param != "small" else ():
        monkeypatch.setattr(f"parasynth.check.symbolic.stepwise.{name}", value)


def proved(method, circuit, goals):
    return {number for number, run in method(circuit, Agenda(goals), range(len(goals))) if run is None}


def condition(rng):
    a, b = (random_formula(rng, 0) for _ in range(2))
    return rng.choice([a, ~a, a & b, a & ~b, a | b, ~a | b, ~a | ~b])


def step(rng):
    a, b, c, d = (condition(rng) for _ in range(4))
    return rng.choice([a | b, implies(a, next_step(b)), a | iff(b, next_step(c)), a & next_step(b) | c & next_step(d)])


def often(formula):
    return always(eventually(formula))


def assumption(rng):
    a, b, c = (condition(rng) for _ in range(3))
    fair = [often(a), often(step(rng)), implies(often(a), often(b)), eventually(always(a | b))]
    return rng.choice([a | b, always(a | step(rng)), always(implies(a, until(b, c))), *fair])


def guarantee(rng):
    a, b, c = (condition(rng) for _ in range(3))
    wait = rng.choice([until, weak_until, release])(b, c)
    responses = [eventually(b), wait, next_step(wait), step(rng), next_step(step(rng)), eventually(b) & next_step(c)]
    responses += next_step(c) | next_step(wait), eventually(b) | eventually(c)
    lasting = [often(a), eventually(always(step(rng))), implies(often(a) & often(b), often(c))]
    return rng.choice([a, step(rng), always(a | b), *lasting, *(always(implies(a, each)) for each in responses)])


@pytest.mark.parametrize("seed", range(25))
def test_rules_responses_and_fairness_agree(seed):
    rng = random.Random(seed)
    circuit = random_circuit(rng, latches=6, gates=10)
    assumptions = tuple(assumption(rng) for _ in range(seed % 5))
    goals = [Goal("", assumptions, guarantee(rng)) for _ in range(25)]
    assert proved(prove_stepwise, circuit, goals) == proved(decide_with_bdds, circuit, goals)


@pytest.mark.parametrize("seed", range(100, 115))
def test_strict_assertions_agree(seed):
    rng = random.Random(seed)
    circuit = random_circuit(rng, latches=4)
    initially, required = condition(rng), all_of(step(rng) for _ in range(1 + seed % 3))
    goals = [Goal("", (), implies(initially, weak_until(step(rng), ~required))) for _ in range(25)]
    assert proved(prove_stepwise, circuit, goals) == proved(decide_with_bdds, circuit, goals)


@pytest.mark.parametrize("seed", range(200, 212))
def test_any_formulas_agree(seed):
    rng = random.Random(seed)
    circuit = random_circuit(rng, latches=4)
    assumptions = tuple(random_formula(rng, 2) for _ in range(seed % 3))
    goals = [Goal("", assumptions, random_formula(rng, rng.randint(1, 6))) for _ in range(12)]
    for wait, join in itertools.product((until, weak_until), (all_of, any_of)):
        waits = (wait(condition(rng), join([condition(rng), guarantee(rng)])) for _ in range(3))
        goals += (Goal("", assumptions, each) for each in waits)
    found, true = proved(prove_stepwise, circuit, goals), proved(decide_with_bdds, circuit, goals)
    # A `W` of step formulas is tried without asking whether the assumptions can be kept for ever.
    assert found <= true if assumptions else found == true


def test_a_strict_assertion_is_owed_in_the_cycle_before_a_requirement_breaks():
    circuit = Aig()
    circuit.outputs["x"] = circuit.add_input("a")
    a, x = atom("a"), atom("x")
    goals = [Goal("", (), weak_until(each, ~a)) for each in (x, next_step(x))]
    assert proved(prove_stepwise, circuit, goals) == {0}


def test_a_wait_for_the_second_event_is_proved():
    circuit = Aig()
    event, once, twice = circuit.add_input("a"), circuit.add_latch("once"), circuit.add_latch("twice")
    once.next = circuit.or_(once.literal, event)
    twice.next = circuit.or_(twice.literal, circuit.and_(once.literal, event))
    circuit.outputs = {"x": once.literal ^ HIGH, "y": twice.literal ^ HIGH}
    a = atom("a")
    goals = [Goal("", (), weak_until(each, a & next_step(weak_until(each, a)))) for each in map(atom, "xy")]
    assert proved(prove_stepwise, circuit, goals) == {1}


def test_a_long_count_is_left_to_the_other_methods(monkeypatch):
    circuit, carry = Aig(), HIGH
    for bit in [circuit.add_latch(f"count{place}") for place in range(4)]:
        bit.next, carry = circuit.xor(bit.literal, carry), circuit.and_(bit.literal, carry)
    circuit.outputs["x"] = carry
    goals = [Goal("", (), often(atom("x")))]
    assert proved(prove_stepwise, circuit, goals) == {0}
    monkeypatch.setattr("parasynth.check.symbolic.stepwise.exploring._DEEPEST", 10)
    assert proved(prove_stepwise, circuit, goals) == set()
