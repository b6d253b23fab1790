"""The decision procedure behind the warnings, beside Spot."""

import random

import pytest
import spot

from parasynth.analysis.runs import OutOfWork, Runs, Work
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth_hdl.model.formula import all_of, always, atom, iff, next_step
from tests.support.games import random_ltl


def test_it_agrees_with_spot():
    rng, answers = random.Random(16), []
    for _ in range(150):
        facts = [always(random_ltl(rng, "ab", 4)), random_ltl(rng, "ab", 4)]
        runs = Runs(facts, Work(10**8))
        for question in (random_ltl(rng, "ab", rng.randint(2, 9)) for _ in range(3)):
            answers.append(runs.allow(question))
            assert answers[-1] != spot.translate(to_spot(all_of([*facts, question]))).is_empty(), (facts, question)
    assert 100 < sum(answers) < 350


def test_it_gives_up_when_the_work_is_spent():
    delay = always(iff(atom("a"), next_step(atom("b"), 40)))
    assert Runs([delay], Work(10**8)).allow(always(atom("a")))
    with pytest.raises(OutOfWork):
        Runs([delay], Work(1000)).allow(always(atom("a")))
