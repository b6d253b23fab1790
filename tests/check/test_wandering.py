"""The random search finds a run that keeps the assumptions only where there is one."""

import random

import pytest

from parasynth.check.agenda import Agenda
from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, check_goals
from parasynth.check.goals import Goal
from parasynth.check.replay import counterexample
from parasynth.check.wandering import refute_by_wandering
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import FALSE, all_of
from tests.support.explicit_checker import ExplicitChecker, random_circuit, random_formula


def instance(seed):
    """A circuit, goals that fail exactly if some run keeps their assumptions, and those that do fail."""
    rng = random.Random(seed)
    circuit = random_circuit(rng)
    goals = [Goal(str(k), (random_formula(rng, 2), random_formula(rng, 3)), FALSE) for k in range(8)]
    oracle = ExplicitChecker(circuit)
    return circuit, goals, {k for k, goal in enumerate(goals) if not oracle.holds(~all_of(goal.assumptions))}


@pytest.mark.parametrize("seed", range(8))
def test_its_lassos_replay(seed, monkeypatch):
    monkeypatch.setattr("parasynth.check.wandering._MOST_GATES", 50_000)
    circuit, goals, failing = instance(seed)
    runs = dict(refute_by_wandering(circuit, Agenda(goals), range(len(goals))))
    assert runs and runs.keys() <= failing
    assert all(counterexample(circuit, goals[number], run).cycles for number, run in runs.items())


@pytest.mark.parametrize("only_abc", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_the_race_tells_whether_any_run_keeps_the_assumptions(seed, only_abc):
    circuit, goals, failing = instance(seed)
    chosen = {"methods": {"ABC": METHODS["the ABC check"]}} if only_abc else {}
    found = [each.status for each in check_goals(circuit, goals, NEVER, **chosen)]
    assert found == [Status.FAILS if k in failing else Status.HOLDS for k in range(len(goals))]
