"""Games of many clients, won one goal at a time."""

import random
from dataclasses import replace

import pytest

from parasynth.engines.game import quick
from parasynth.engines.game.clients.logic import clientwise_logic
from parasynth.engines.game.construction.arena import build_games
from parasynth.engines.game.extraction.circuits import symbolic_controller
from parasynth.engines.game.solving.reductions import aftermath_of, strict, without_idle_latches
from parasynth.engines.problem import Outcome
from parasynth.verdict import Verdict
from tests.support.games import assert_confirmed, problem_of

# In these lines, # stands for each client.
ASSUMED = ["G F ready", "G F ready", "G (l# -> r#)", "G (r# & !g# -> X r#)", "G F !(r# & g#)", "G F !busy", "!r#"]
PROMISED = [
    "G (g# -> (busy <-> r#))",
    "G (!ready -> (g# <-> X g#))",
    "G (!start -> (g# <-> X g#))",
    "G (start & X g# -> (l# <-> X locked))",
    "G (!start -> (locked <-> X locked))",
    "G (locked & busy -> !start)",
    "G (X w# <-> (r# & !g#))",
    "G (!g# & X g# -> r#)",
    "G (g# & r# -> X g#)",
    "G (start -> X !start)",
    "G (start -> ready)",
    "F G (w# -> !locked)",
]
SERVED = ["G (r# -> F g#)", "G F (g# | !r#)", "G F (g# & ready | !r#)", "G (r# -> F (g# & !locked))"]


def for_each(lines, clients):
    return " & ".join(dict.fromkeys(f"({line.replace('#', str(k))})" for line in lines for k in range(clients)))


def bus(assumed, promised, clients):
    exclusive = [f"G !(g{k} & g{other})" for k in range(clients) for other in range(k)]
    text = f"({for_each(assumed, clients)}) -> ({for_each([*promised, *exclusive], clients)})"
    inputs, outputs = (" ".join(f"{name}{k}" for k in range(clients) for name in names) for names in ("rl", "gw"))
    return problem_of(text, f"ready {inputs}", f"{outputs} start locked busy")


def clientwise_outcome(problem, clients):
    (game,) = build_games(problem.interface, [problem.formula])
    game = replace(game, clusters=tuple(frozenset(f"{name}{k}" for name in "rlgw") for k in range(clients)))
    aftermath = aftermath_of(game)
    assert aftermath.trivial
    if (logic := clientwise_logic(without_idle_latches(strict(aftermath.before())))) is None:
        return None
    controller = symbolic_controller(replace(logic, outputs=problem.interface.outputs))
    return Outcome(Verdict.REALIZABLE, "game", (controller,))


def test_the_checker_confirms_the_circuits_of_random_buses():
    rng = random.Random(1)
    won = []
    for _ in range(40):
        clients = rng.choice([2, 2, 3])
        problem = bus(rng.sample(ASSUMED, 4), [*rng.sample(PROMISED, rng.randint(2, 5)), rng.choice(SERVED)], clients)
        if outcome := clientwise_outcome(problem, clients):
            assert_confirmed(problem, outcome)
        won.append(outcome is not None)
    assert 10 <= sum(won) <= 35


def test_a_bus_that_needs_a_look_at_every_client_is_left_to_the_whole_game():
    problem = bus(["G F ready"], ["G F (g# | !r#)", "G (g# -> r#)", "G (r# -> (g0 & r0) | (g1 & r1))"], 2)
    assert clientwise_outcome(problem, 2) is None
    assert quick.quick_win(problem).verdict is Verdict.REALIZABLE


@pytest.mark.parametrize("clients", [4, 6])
def test_the_clients_of_a_bus_are_found(clients, monkeypatch):
    lines = [
        *("G (g# -> (busy <-> r#))", "G (!start -> (g# <-> X g#))", "G (start & X g# -> (l# <-> X locked))"),
        *("G (g# & r# -> !idle)", "G (g# & l# -> held)", "G (held -> X late)", "G (late -> X later)", SERVED[1]),
    ]
    text = f"({for_each(['G (l# -> r#)'], clients)}) -> ({for_each(lines, clients)})"
    inputs, outputs = (" ".join(f"{name}{k}" for k in range(clients) for name in names) for names in ("rl", "g"))
    problem = problem_of(text, inputs, f"{outputs} start locked busy idle held late later")
    (game,) = build_games(problem.interface, [problem.formula])
    assert {frozenset(f"{name}{k}" for name in "rlg") for k in range(clients)} <= set(game.clusters)
    monkeypatch.setattr(quick, "_SMALL_NODES", 0)
    monkeypatch.delattr(quick, "reduced_win")
    assert_confirmed(problem, quick.quick_win(problem))
