"""The other ways into a game give the usual way's verdict, or none."""

import random
from dataclasses import replace

from parasynth.engines.game.quick import quick_win
from parasynth.engines.game.second_try import second_try
from parasynth.engines.problem import Interface, Obligation, Problem
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import always, atom, eventually, implies
from tests.support.games import assert_confirmed, random_problem

BUS = [atom(f"g[{k}]") for k in range(4)]


def on_a_bus(*guarantees):
    return Problem(Interface(("a",), tuple(bit.name for bit in BUS)), (Obligation((), guarantees),))


def test_it_agrees_on_random_problems():
    verdicts = set()
    for seed in range(40):
        drawn = random_problem(random.Random(seed))
        problem = replace(drawn, interface=Interface(drawn.interface.inputs, drawn.interface.outputs))
        outcome = second_try(problem)
        assert outcome.verdict in (Verdict.UNKNOWN, quick_win(problem).verdict), problem
        if outcome.verdict is Verdict.REALIZABLE:
            assert_confirmed(problem, outcome)
        verdicts.add(outcome.verdict)
    assert verdicts >= {Verdict.REALIZABLE, Verdict.UNREALIZABLE}


def test_a_bus_is_one_hot_where_that_will_do():
    problem = on_a_bus(*(always(implies(atom("a"), eventually(bit))) for bit in BUS))
    exclusive = (always(~(one & other)) for place, one in enumerate(BUS) for other in BUS[:place])
    assert_confirmed(on_a_bus(*problem.obligations[0].guarantees, *exclusive), second_try(problem))


def test_a_bus_that_cannot_be_one_hot_is_no_refutation():
    problem = on_a_bus(always(eventually(BUS[0] & BUS[1])), always(eventually(~BUS[0])))
    outcome = second_try(problem)
    assert outcome.verdict is Verdict.REALIZABLE
    assert_confirmed(problem, outcome)
