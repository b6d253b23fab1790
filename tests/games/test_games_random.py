"""On random small problems the engines agree, and the checker confirms what they build."""

import random
from dataclasses import replace

import pytest

from parasynth.engines import bdds
from parasynth.engines.circuits import netlists
from parasynth.engines.game import quick
from parasynth.engines.game.construction.arena import build_games
from parasynth.engines.game.extraction import circuits, functions, goalwise
from parasynth.engines.game.parity import solve_parity
from parasynth.engines.game.quick import quick_win
from parasynth.engines.game.solving import strategy
from parasynth.engines.ltl import solve_ltl
from parasynth.engines.problem import Interface
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict
from tests.support.games import assert_confirmed, random_fairness_problem, random_problem


def problems(batch, count):
    return [random_problem(random.Random(1000 * batch + number)) for number in range(count)]


@pytest.mark.parametrize("batch", range(3))
def test_the_symbolic_game_agrees_with_the_parity_game(batch):
    verdicts = set()
    for problem in problems(batch, 30):
        symbolic, explicit = quick_win(problem), solve_parity(problem)
        assert symbolic.verdict is explicit.verdict, problem
        assert_confirmed(problem, symbolic)
        assert_confirmed(problem, explicit)
        if symbolic.verdict is Verdict.UNREALIZABLE and len(problem.interface.starts) == 1:
            assert symbolic.counter_strategy is not None
        verdicts.add(symbolic.verdict)
    assert verdicts == {Verdict.REALIZABLE, Verdict.UNREALIZABLE}


@pytest.mark.parametrize("batch", range(4, 6))
def test_simplifying_and_splitting_keep_the_verdict(batch):
    for problem in problems(batch, 30):
        outcome = solve_ltl(problem, lambda part, _: quick_win(part), NEVER)
        assert outcome.verdict is quick_win(problem).verdict, problem
        assert_confirmed(problem, outcome)


def test_the_shortcuts_for_large_games_are_sound(monkeypatch):
    verdicts = {problem: quick_win(problem).verdict for problem in problems(6, 40)}
    for module, limit in [
        (strategy, "_EAGER_GOALS"),
        (functions, "_SEARCH_NODES"),
        (functions, "_NARROWING_NODES"),
        (netlists, "_COVER_NODES"),
        (circuits, "_MAX_HOPEFUL_NODES"),
        (circuits, "_MAX_EDGES"),
        (bdds._Manager, "sift_at"),
    ]:
        monkeypatch.setattr(module, limit, 0)
    for problem, verdict in verdicts.items():
        outcome = quick_win(problem)
        assert outcome.verdict is verdict, problem
        assert_confirmed(problem, outcome)


def test_conditions_with_many_colours():
    rng = random.Random(7)
    verdicts = set()
    for _ in range(25):
        problem = random_fairness_problem(rng)
        outcome = quick_win(problem)
        assert outcome.verdict is solve_parity(problem).verdict, problem
        assert_confirmed(problem, outcome)
        verdicts.add(outcome.verdict)
    assert verdicts == {Verdict.REALIZABLE, Verdict.UNREALIZABLE}


def test_the_method_for_the_largest_games_is_sound(monkeypatch):
    rng = random.Random(8)
    drawn = [*problems(8, 40), *(random_fairness_problem(rng) for _ in range(12))]
    mealy = [replace(each, interface=Interface(each.interface.inputs, each.interface.outputs)) for each in drawn]
    verdicts = [quick.reduced_win(*build_games(each.interface, [each.formula])) is not None for each in mealy]
    built = []
    monkeypatch.setattr(quick, "_LARGE_NODES", 0)
    monkeypatch.setattr(goalwise, "_FEW_SIGNALS", 1)
    monkeypatch.setattr(quick, "_IMPATIENT_NODES", 0)
    monkeypatch.setattr(quick, "_counter_strategy", lambda _: None)
    monkeypatch.setattr(quick, "goalwise_logic", lambda *won: built.append(won[1]) or goalwise.goalwise_logic(*won))
    for problem, realizable in zip(mealy, verdicts, strict=True):
        outcome = quick_win(problem)
        assert (outcome.verdict is Verdict.REALIZABLE) == realizable, problem
        assert_confirmed(problem, outcome)
    assert len(built) >= 10
