"""A large game is tried first with one-hot buses, which never changes the verdict."""

import pytest

from parasynth.engines.game import quick
from parasynth.engines.problem import Interface, Obligation, Problem
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import always, atom, eventually, implies
from tests.support.games import assert_confirmed

BUS = [atom(f"g[{k}]") for k in range(4)]


def on_a_bus(*guarantees):
    return Problem(Interface(("a",), tuple(bit.name for bit in BUS)), (Obligation((), guarantees),))


@pytest.fixture(autouse=True)
def every_game_is_large(monkeypatch):
    monkeypatch.setattr(quick, "_SMALL_NODES", 0)


def test_a_bus_is_one_hot_where_that_will_do():
    problem = on_a_bus(*(always(implies(atom("a"), eventually(bit))) for bit in BUS))
    exclusive = (always(~(one & other)) for place, one in enumerate(BUS) for other in BUS[:place])
    assert_confirmed(on_a_bus(*problem.obligations[0].guarantees, *exclusive), quick.quick_win(problem))


def test_a_bus_that_cannot_be_one_hot_is_no_refutation():
    problem = on_a_bus(always(eventually(BUS[0] & BUS[1])), always(eventually(~BUS[0])))
    outcome = quick.quick_win(problem)
    assert outcome.verdict is Verdict.REALIZABLE
    assert_confirmed(problem, outcome)
