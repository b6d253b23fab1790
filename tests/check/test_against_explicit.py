"""Each method, alone, against an explicit-state checker on seeded random circuits and formulas."""

import random

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, check_goals
from parasynth.check.goals import Goal
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import all_of, implies
from tests.support.explicit_checker import ExplicitChecker, random_circuit, random_formula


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


@pytest.mark.parametrize("seed", range(200, 218))
def test_agreement_on_ctl_star(seed):
    compare(seed, 12, True, METHODS)
