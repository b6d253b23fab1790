"""Seeded random templates: the cutoffs, the checker and the abstraction against a plain explicit product."""

import pytest

from parasynth.architectures.guarded.proof import cutoffs
from parasynth.check.guarded.checker import Checker
from parasynth.logic.proof.guarded import Fairness
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import always, atom, eventually
from parasynth_hdl.model.spec import Guards
from tests.support.guarded import PlainProduct, random_spec

# Guards, states, whether workers have an input, and the number of seeds.
FAMILIES = [
    ("conjunctive", 2, True, 6),
    ("conjunctive", 3, False, 8),
    ("disjunctive", 2, False, 20),
    ("disjunctive", 3, False, 2),
]
SAMPLES = [(guards, states, inputs, seed) for guards, states, inputs, seeds in FAMILIES for seed in range(seeds)]


def property_answers(product, fairness, last):
    """E FG and E GF of the first worker being in its last state."""

    def there(node):
        return node[0][0] == last

    return product.has_cycle(fairness, inside=there), product.has_cycle(fairness, through=there)


@pytest.mark.parametrize(("guards", "states", "inputs", "seed"), SAMPLES)
def test_the_answer_at_the_cutoff_is_that_of_the_next_two_sizes(guards, states, inputs, seed):
    spec, products = random_spec(seed, guards, states, inputs), {}

    def from_cutoff(cutoff):
        for n in range(cutoff, cutoff + 3):
            products[n] = products.get(n) or PlainProduct(spec, n)
            yield products[n]

    for fairness in (Fairness.NONE, Fairness.UNCONDITIONAL):
        sizes = from_cutoff(cutoffs.property_cutoff(spec.guards, states, 1, fairness))
        assert len({property_answers(product, fairness, f"w{states - 1}") for product in sizes}) == 1
    for fairness in (Fairness.NONE, Fairness.STRONG):
        assert not cutoffs.missed_for_local_deadlock(spec.guards, spec.written, fairness)
        local = cutoffs.local_deadlock_cutoff(spec.guards, states, fairness)
        sizes = from_cutoff(max(local, cutoffs.global_deadlock_cutoff(spec.guards, states)))
        assert len({product.has_global_deadlock() or product.has_local_deadlock(fairness) for product in sizes}) == 1


@pytest.mark.parametrize("guards", ["conjunctive", "disjunctive"])
@pytest.mark.parametrize("seed", range(15))
def test_counting_workers_agrees_with_naming_them_and_its_runs_are_real(guards, seed):
    spec = random_spec(seed, guards, 3, inputs=seed % 2 == 0, in_theory=False)
    checker, there = Checker(spec, spec.written, NEVER), atom("at[0][2]")
    for n in (1, 2, 3):
        product = PlainProduct(spec, n)
        answers = [(checker.global_deadlock(n), product.has_global_deadlock(), "none")]
        for fairness in Fairness:
            runs = [checker.run_with(f, 1, n, fairness) for f in (eventually(always(there)), always(eventually(there)))]
            answers += zip(runs, property_answers(product, fairness, "w2"), [fairness] * 2, strict=True)
        for fairness in (Fairness.NONE, Fairness.STRONG):
            answers.append((checker.local_deadlock(n, fairness), product.has_local_deadlock(fairness), fairness))
        for run, expected, fairness in answers:
            assert (run is not None) == expected
            if run:
                product.assert_is_run(run, fairness)


@pytest.mark.parametrize("fairness", [Fairness.NONE, Fairness.STRONG])
def test_the_abstraction_excludes_only_deadlocks_that_no_size_has(fairness):
    excluded = 0
    for seed in range(120):
        spec = random_spec(seed, "conjunctive", 3 + seed % 2, in_theory=False)
        checker = Checker(spec, spec.written, NEVER)
        if checker.excludes_local_deadlock(fairness):
            excluded += 1
            assert not any(checker.local_deadlock(n, fairness) for n in range(3, 7))
    assert 10 < excluded < 110


def test_the_numbers_follow_the_lemmas_where_they_exceed_the_table():
    assert cutoffs.local_deadlock_cutoff(Guards.DISJUNCTIVE, 2, Fairness.NONE) == 4
    assert cutoffs.local_deadlock_cutoff(Guards.CONJUNCTIVE, 2, Fairness.NONE) == 3
    assert cutoffs.local_deadlock_cutoff(Guards.CONJUNCTIVE, 4, Fairness.STRONG) == 7
