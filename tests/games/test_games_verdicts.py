"""Both game engines on problems whose answers are known."""

from dataclasses import replace

import pytest

from parasynth.engines.game.jobs import game_jobs
from parasynth.engines.game.parity import solve_parity
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Interface, Obligation, Problem
from parasynth.logic.proof.spot_bridge import translate
from parasynth.policy import Games
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import always, atom, automaton, eventually, implies
from tests.support.games import assert_confirmed, problem_of

# formula, inputs, outputs, Moore outputs, realizable
CASES = {
    "copying is Mealy": ("G (a <-> x)", "a", "x", "", True),
    "copying is not Moore": ("G (a <-> x)", "a", "x", "x", False),
    "a Mealy output reads a Moore one": ("G (y <-> (a ^ x)) & G (a <-> X x)", "a", "x y", "x", True),
    "no foresight": ("G (x <-> X a)", "a", "x", "", False),
    "no inputs": ("G (x <-> X !x) & x", "", "x", "x", True),
    "no outputs, valid": ("G (a -> X a) -> (a -> G a)", "a", "", "", True),
    "no outputs, not valid": ("G (a -> X a) -> G a", "a", "", "", False),
    "no signals in use": ("true", "a", "x", "", True),
    "false": ("false", "a", "x", "", False),
    "an excuse that comes after the fault": (
        "(G F x & G (x -> X a) & G (x -> X !a)) -> G (x <-> X X a)",
        "a",
        "x",
        "",
        True,
    ),
    "an assumption that is doomed": ("(G (a -> X X b) & G (a -> X X !b)) -> G !a", "a b", "x", "", True),
    "fairness on one side only": ("G F a -> (G F x & G (x -> b))", "a b", "x", "", False),
    "two Streett pairs": (
        "(G F a -> G F x) & (G F b -> G F y) & G !(x & y) & G (x -> a) & G (y -> b)",
        "a b",
        "x y",
        "",
        True,
    ),
    "persistence": ("F G a <-> F G x", "a", "x", "x", True),
    "a Buchi set cannot follow persistence": ("F G a <-> G F x", "a", "x", "", False),
    "recurrence of three": ("(G F a & G F b & G F c) <-> G F x", "a b c", "x", "", True),
    "lasting silence": ("G (G !x -> (G !a | G !b)) & (!x W a) & G (x -> X (!x W a))", "a b", "x", "", True),
    "strict semantics with X in the requirement": ("G F x & ((x -> !a) W !(a -> X !a))", "a", "x", "", True),
    "a long delay": ("G (a <-> X X X X X x)", "a", "x", "x", True),
    "a goal that only a fault meets": ("G F a -> G !(x & y) & G F (x & y)", "a", "x y", "", False),
    "such a goal, under an assumption that can be broken": (
        "G F (a & x) -> G !(x & y) & G F (x & y)",
        "a",
        "x y",
        "",
        True,
    ),
    "such a goal, in the assumption": ("G !(a & b) & G F (a & b) -> G (x <-> X a)", "a b", "x", "", True),
    "a goal that is met before the rule begins": ("G F a -> X G !x & F x", "a", "x", "", True),
    "a long run, seen in time": ("F (a & X (a & X (a & X (a & X a)))) <-> G F x", "a", "x", "", True),
    "a win by an output that the assumption mentions": ("G (x -> a) -> false", "a", "x", "x", False),
    "a Mealy output that breaks the assumption": ("G (x -> a) -> G a", "a", "x", "", True),
}


@pytest.mark.parametrize("engine", [quick_win, solve_parity])
@pytest.mark.parametrize("case", CASES)
def test_verdict(engine, case):
    *description, realizable = CASES[case]
    problem = problem_of(*description)
    outcome = engine(problem)
    assert outcome.verdict is (Verdict.REALIZABLE if realizable else Verdict.UNREALIZABLE)
    assert_confirmed(problem, outcome)


@pytest.mark.parametrize("engine", [quick_win, solve_parity])
def test_every_start_must_win(engine):
    x = atom("x")
    problem = problem_of("G (x -> X x) & G F (a -> x) & G (x -> X (y <-> a))", "a", "x y", "x")
    both = replace(problem, interface=replace(problem.interface, starts=(x, ~x)))
    outcome = engine(both)
    assert len(outcome.controllers[0].resets) == 2
    assert_confirmed(both, outcome)
    stricter = replace(both, obligations=(*both.obligations, Obligation((), (eventually(~x),))))
    assert engine(stricter).verdict is Verdict.UNREALIZABLE


@pytest.mark.parametrize(("assumed", "verdict"), [(True, Verdict.REALIZABLE), (False, Verdict.UNREALIZABLE)])
def test_an_automaton_stands_for_its_words(assumed, verdict):
    a, x = atom("a"), atom("x")
    persists = translate(eventually(always(atom("p"))), "Buchi").to_str()
    guarantees = (automaton(persists, [x]), always(implies(x, a)))
    problem = Problem(Interface(("a",), ("x",)), (Obligation((automaton(persists, [a]),) * assumed, guarantees),))
    (job,) = game_jobs(problem, Games())
    outcome = job.function(*job.args)
    assert outcome.verdict is verdict
    assert_confirmed(problem, outcome)


def test_a_formula_that_counts_has_a_linear_automaton():
    quiet = "!s W (!s & r)"
    for _ in range(23):
        quiet = f"!s W (!s & r & X ({quiet}))"
    problem = problem_of(f"G (s & a -> X ({quiet}))", "a r", "s")
    assert translate(problem.formula, "deterministic").num_states() == 25
