"""Limits move out of formulas without changing what they mean."""

import random

import pytest
import spot

from parasynth.engines.game.construction.pieces import decompose
from parasynth.engines.game.construction.shaping import normal_form
from parasynth.engines.game.construction.untangling import untangled
from parasynth.logic.proof.spot_bridge import to_spot
from tests.support.games import problem_of, random_ltl


def test_random_formulas_keep_their_meaning():
    rng = random.Random(0)
    changed = 0
    for _ in range(1500):
        formula = normal_form(random_ltl(rng, ["a", "b", "c"], rng.randint(4, 10)))
        if (result := untangled(formula)) is not formula:
            changed += 1
            assert spot.are_equivalent(to_spot(formula), to_spot(result)), formula
    assert changed > 100


@pytest.mark.parametrize(
    "text",
    ["G (a -> X F (x R b))", "G (a -> F (b & F G x))", "G ((a | X b) U (x R b))", "G F (a & (b & F x | x & G b))"],
)
def test_nothing_is_left_to_determinise(text):
    (root,) = decompose([problem_of(text, "a b", "x").formula]).roots
    assert not root.has_general
