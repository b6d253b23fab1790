"""The reader against two judges that share nothing with it: Spot's PSL, and Annex F of IEEE 1800 run on lassos."""

import random

import pytest

from parasynth.check.temporal.on_traces import shows
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.trace import Trace
from tests.support import sva_standard as standard
from tests.support.sva import equivalent, meaning


def random_properties(rng, count, longest, prefix=""):
    """Each with its formula. The standard forbids some sequences, which slang refuses."""
    while count:
        case = standard.prop(rng, rng.choice([0, 1, 1, 2]))
        if len(case.sva) <= longest and case.sva.count("$") < 2:
            try:
                yield case, meaning(prefix + case.sva)
                count -= 1
            except InputError as error:
                assert "empty match" in str(error) or "never be matched" in str(error), case.sva


@pytest.mark.parametrize("disabled_by", [None, "d"])
def test_random_properties_mean_what_annex_f_says(disabled_by):
    rng = random.Random(1)
    prefix = f"disable iff (rst || {disabled_by}) " if disabled_by else ""
    for case, formula in random_properties(rng, 40, 70, prefix):
        for _ in range(8):
            word = standard.random_word(rng)
            trace = Trace(tuple({bit: bit in letter for bit in "abcd"} for letter in word.letters), word.loop)
            expected = all(standard.attempt_holds(case, word, start, disabled_by) for start in range(len(word.letters)))
            assert shows(trace, formula) == expected, (case.sva, word)


def test_random_properties_are_equivalent_to_spots_psl():
    for case, formula in random_properties(random.Random(2), 60, 45):
        assert equivalent(formula, f"G {case.psl}"), case.sva
