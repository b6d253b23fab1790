"""The circuits that games give: small, prompt, the same every time, and fair to the environment."""

import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.engines.game.construction.arena import build_games
from parasynth.engines.game.cooperation import cooperative
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Obligation
from parasynth.frontend import read_spec
from parasynth.policy import Games
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import all_paths, always, atom, implies, some_path
from tests.support.games import assert_confirmed, from_reset, holds, problem_of

SPECS = Path(__file__).parents[2] / "specs"


@pytest.mark.parametrize("template", [0, 1])
def test_an_amba_process_is_small(template):
    problem = hub_problems(read_spec(SPECS / "amba_ahb.spec"))[template]
    outcome = quick_win(problem)
    (controller,) = outcome.controllers
    assert len(controller.circuit.latches) <= 12
    assert len(controller.circuit.gates) <= 250
    assert controller.machine is not None
    assert_confirmed(problem, outcome)


def test_a_simple_arbiter_passes_the_token_at_once():
    (problem,) = hub_problems(read_spec(SPECS / "simple_arbiter.spec"))
    (controller,) = quick_win(problem).controllers
    assert controller.states == 2
    assert holds(from_reset(controller, 0), always(implies(atom("tok"), atom("snd"))))


def test_goals_that_do_not_conflict_need_no_counter():
    problem = problem_of("G F x & G F y & G (a -> F z)", "a", "x y z", "x y z")
    assert quick_win(problem).controllers[0].circuit.size == 0


def test_an_arbiter_with_encoded_requests_is_small():
    def code(name, value):
        return "(" + " & ".join("!" * (not value >> bit & 1) + f"{name}{bit}" for bit in range(4)) + ")"

    others = range(1, 12)
    lines = [f"G ({code('r', k)} -> F {code('g', k)})" for k in others]
    lines.append(f"G ({code('r', 0)} -> X (({' & '.join('!' + code('g', k) for k in others)}) U {code('g', 0)}))")
    lines.append(f"G F ({' & '.join(f'(g{bit} <-> X g{bit})' for bit in range(4))})")
    problem = problem_of(f"G F (r0 | r1 | r2 | r3) -> {' & '.join(lines)}", "r0 r1 r2 r3", "g0 g1 g2 g3")
    assert quick_win(problem).controllers[0].circuit.size < 250


def test_the_circuit_is_the_same_in_every_run():
    script = (
        "import sys; from parasynth.architectures.ring.search.hub_problem import hub_problems;"
        "from parasynth.engines.game.quick import quick_win; from parasynth.frontend import read_spec;"
        "from parasynth_hdl.aiger import write_aiger;"
        "print(write_aiger(quick_win(hub_problems(read_spec(sys.argv[1]))[0]).controllers[0].circuit))"
    )
    command = [sys.executable, "-c", script, SPECS / "amba_ahb.spec"]
    first, second = (subprocess.run(command, capture_output=True, check=True).stdout for _ in range(2))
    assert first == second


def under(assumption, guarantee, moore):
    assumed, problem = (problem_of(text, "a b", "x y", moore) for text in (assumption, guarantee))
    return replace(problem, obligations=(Obligation((assumed.formula,), (problem.formula,)),)), assumed.formula


@pytest.mark.parametrize("moore", ["", "x y"])
@pytest.mark.parametrize(
    ("assumption", "guarantee"),
    [
        ("G F (a & x)", "G (b -> F !x)"),
        ("G (!x -> X a) & G (!x -> X !a)", "G (b -> X y)"),
        ("G (a -> F x) & G (b -> F y)", "G !(x & y)"),
    ],
)
def test_the_assumptions_can_always_hold(assumption, guarantee, moore):
    problem, assumed = under(assumption, guarantee, moore)
    outcome = cooperative(problem, quick_win(problem), NEVER, Games())
    assert_confirmed(problem, outcome)
    assert holds(outcome.controllers[0].circuit, all_paths(always(some_path(assumed))))


def test_a_win_that_needs_a_broken_assumption_stands():
    problem, _ = under("G F x", "G (y <-> X a)", "")
    outcome = quick_win(problem)
    assert cooperative(problem, outcome, NEVER, Games()) is outcome
    assert_confirmed(problem, outcome)


def test_the_lines_of_a_broken_guarantee_give_the_order():
    count = 8
    lines = " & ".join(f"G (d & X g{k} -> (X x <-> X l{k}))" for k in range(count))
    inputs = " ".join(f"{name}{k}" for name in "gl" for k in range(count))
    problem = problem_of(f"G F d -> {lines}", f"d {inputs}", "x")
    (game,) = build_games(problem.interface, [problem.formula])
    level = game.manager.level_of_var
    assert all(abs(level(f"g{k}") - level(f"l{k}")) <= 4 for k in range(count))
