"""Each method, alone, against an explicit-state checker on seeded random circuits and formulas."""

import random

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, check_goals
from parasynth.check.goals import Goal
from parasynth.check.temporal.on_traces import shows
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import all_of, always, eventually, iff, implies, next_step
from parasynth_hdl.model.trace import Trace
from tests.support.explicit_checker import INPUTS, OUTPUTS, ExplicitChecker, random_circuit, random_formula


def compare(seed, count, branching, methods):
    rng = random.Random(seed)
    circuit = random_circuit(rng)
    assumptions = tuple(random_formula(rng, 2, branching) for _ in range(seed % 3))
    goals = [Goal(str(k), assumptions, random_formula(rng, rng.randint(1, 5), branching)) for k in range(count)]
    oracle = ExplicitChecker(circuit)
    for goal, finding in zip(goals, check_goals(circuit, goals, NEVER, methods=methods), strict=True):
        expected = oracle.holds(implies(all_of(assumptions), goal.formula))
        assert finding.status is (Status.HOLDS if expected else Status.FAILS), (goal, finding.note)
        assert (finding.trace is None) == expected


@pytest.mark.parametrize("seed", range(18))
def test_bdds_agree_on_ltl(seed):
    compare(seed, 12, False, {"bdd": METHODS["the BDD check"]})


@pytest.mark.parametrize("seed", range(100, 109))
def test_abc_agrees_on_ltl(seed):
    compare(seed, 6, False, {"abc": METHODS["the ABC check"]})


@pytest.mark.parametrize(("seed", "method"), [(400, "BDD"), (401, "BDD"), (402, "BDD"), (404, "ABC")])
def test_formulas_that_are_judged_late_agree(seed, method, monkeypatch):
    monkeypatch.setattr("parasynth.check.temporal.lookahead._MANY_GUESSES", 0)
    rng = random.Random(seed)

    def step():
        now, then, later = (random_formula(rng, 0) for _ in range(3))
        return iff(now, next_step(then)) | random_formula(rng, 0) & next_step(later, rng.randint(1, 2))

    circuit, assumptions = random_circuit(rng), (always(step()),) * (seed % 2 == 0)
    goals = [Goal(str(k), assumptions, rng.choice([always, eventually])(step())) for k in range(8)]
    found = check_goals(circuit, goals, NEVER, methods={method: METHODS[f"the {method} check"]})
    expected = [ExplicitChecker(circuit).holds(implies(all_of(assumptions), goal.formula)) for goal in goals]
    assert [each.status for each in found] == [Status.HOLDS if each else Status.FAILS for each in expected]


@pytest.mark.parametrize("seed", range(200, 218))
def test_agreement_on_ctl_star(seed):
    compare(seed, 12, True, METHODS)


def player(trace):
    """A circuit whose only path is the lasso."""
    circuit = Aig()
    steps = [circuit.add_latch(f"step{k}", reset=k == 0) for k in range(len(trace.cycles))]
    for step, following in zip(steps, [*steps[1:], steps[trace.loop]], strict=True):
        following.next = circuit.or_(following.next, step.literal)
    for name in trace.cycles[0]:
        high = (step.literal for step, cycle in zip(steps, trace.cycles, strict=True) if cycle[name])
        circuit.outputs[name] = circuit.any_of(high)
    return circuit


@pytest.mark.parametrize("seed", range(300, 304))
def test_formulas_too_large_for_the_explicit_checker_agree_with_evaluation_on_a_lasso(seed):
    rng = random.Random(seed)
    cycles = tuple({name: rng.random() < 0.5 for name in INPUTS + OUTPUTS} for _ in range(5))
    trace = Trace(cycles, rng.randrange(5))
    goals = [Goal(str(k), (), random_formula(rng, rng.randint(8, 16))) for k in range(20)]
    for goal, finding in zip(goals, check_goals(player(trace), goals, NEVER), strict=True):
        assert finding.status is (Status.HOLDS if shows(trace, goal.formula) else Status.FAILS), goal
