"""Problems are simplified and split before an engine sees them."""

from parasynth.engines.game.quick import quick_win
from parasynth.engines.ltl import solve_ltl
from parasynth.engines.problem import Outcome
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict
from tests.support.games import assert_confirmed, problem_of


def parts_of(problem):
    """The outcome, confirmed, and the ports of each part that was solved."""
    seen = []

    def solve_part(part, _):
        seen.append((" ".join(part.interface.inputs), " ".join(part.interface.outputs)))
        return quick_win(part)

    outcome = solve_ltl(problem, solve_part, NEVER)
    assert_confirmed(problem, outcome)
    return outcome, seen


def test_independent_outputs_are_solved_apart():
    outcome, seen = parts_of(problem_of("G (a <-> X x) & G (b <-> X X y)", "a b unused", "x y idle"))
    assert seen == [("a", "x"), ("b", "y")]
    assert outcome.controllers[0].circuit.size == 3


def test_an_assumption_about_an_output_ties_the_parts():
    _, seen = parts_of(problem_of("G (x <-> X a) -> (G (x <-> X X x) & G (y <-> X a))", "a", "x y"))
    assert seen == [("a", "x y")]


def test_invariants_share_one_part():
    _, seen = parts_of(problem_of("G (a <-> x) & G (b <-> y)", "a b", "x y"))
    assert seen == [("a b", "x y")]


def test_many_invariants_are_solved_in_bundles():
    inputs, outputs = (" ".join(f"{name}{k}" for k in range(70)) for name in "ax")
    outcome, seen = parts_of(problem_of(" & ".join(f"G (a{k} <-> x{k})" for k in range(70)), inputs, outputs))
    assert [len(driven.split()) for _, driven in seen] == [64, 6]
    assert outcome.controllers[0].circuit.size == 0


def test_monotone_signals_are_held():
    outcome, seen = parts_of(problem_of("G (a -> F x) & G (b -> F y) & G !(x & y) & G F z", "a b", "x y z"))
    assert seen == [("", "x y")]
    assert outcome.controllers[0].states == 2


def test_a_counter_strategy_drives_the_held_inputs():
    outcome, _ = parts_of(problem_of("G (b -> (x <-> X a)) & G (y <-> a)", "a b", "x y"))
    assert outcome.verdict is Verdict.UNREALIZABLE
    assert list(outcome.counter_strategy.circuit.outputs) == ["a", "b"]


def test_a_lost_part_decides_even_after_an_undecided_one():
    def solve_part(part, _):
        return quick_win(part) if "y" in part.interface.outputs else Outcome(Verdict.UNKNOWN, "sat", reason="gave up")

    lost, open_ended = (
        problem_of(f"G (a <-> X x) & G ({line})", "a", "x y") for line in ("y <-> X X a", "a <-> X X y")
    )
    assert solve_ltl(lost, solve_part, NEVER).verdict is Verdict.UNREALIZABLE
    assert solve_ltl(open_ended, solve_part, NEVER).reason == "gave up"
