import random

import pytest
import spot

from parasynth.logic.proof.spot_bridge import translate
from parasynth.logic.search.path_formulas import for_all_values, globally
from parasynth_hdl.model.formula import always, atom, iff, implies, next_step
from tests.support.explicit_checker import random_formula


def equivalent(a, b):
    return spot.are_equivalent(translate(a), translate(b))


@pytest.mark.parametrize("seed", range(30))
def test_globally_around_an_automaton_is_g(seed):
    formula = random_formula(random.Random(seed), 3)
    as_automaton = for_all_values(formula, [])
    assert equivalent(as_automaton, formula)
    assert equivalent(globally(as_automaton), always(formula))


def test_hidden_bits_take_all_values():
    hidden, late, y = atom("bus[0]"), atom("late"), atom("y")
    link = always(iff(hidden, next_step(late)))
    formula = implies(link, always(iff(hidden, next_step(y))))
    assert equivalent(for_all_values(formula, ["bus[0]"]), next_step(always(iff(late, y))))
