"""Induction and slices, against a search of all states."""

import itertools
import random

import pytest

from parasynth.check.agenda import Agenda
from parasynth.check.goals import Goal
from parasynth.check.induction import decide_by_induction
from parasynth.check.replay import counterexample
from parasynth.check.slices import decide_by_slices
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import always, atom


def random_circuit(dice):
    aig = Aig()
    pool = [aig.add_input("a"), *(aig.add_latch("", dice.choice((False, False, True, None))).literal for _ in range(5))]
    for _ in range(14):
        pool.append(aig.and_(*(dice.choice(pool) ^ dice.randrange(2) for _ in range(2))))
    for latch in aig.latches:
        latch.next = dice.choice(pool) ^ (dice.random() < 0.2)
    aig.probes = {f"bad{k}": aig.and_(dice.choice(pool), dice.choice(pool[1:6])) for k in range(4)}
    return aig


def ever_high(aig):
    starts = itertools.product(*((False, True) if each.reset is None else (each.reset,) for each in aig.latches))
    states, high = list(starts), set()
    for state in states:
        for values in (aig.evaluate(state, {"a": a}) for a in (False, True)):
            high |= {name for name, literal in aig.probes.items() if values[literal]}
            if (following := tuple(values[each.next] for each in aig.latches)) not in states:
                states.append(following)
    return high


def verdicts(method, aig, most):
    """Whether each probe can be high, with its run replayed."""
    names = list(aig.probes)
    agenda, found = Agenda([Goal(name, (), always(~atom(name))) for name in names]), {}
    for number, run in itertools.islice(method(aig, agenda, {k: (name, False) for k, name in enumerate(names)}), most):
        agenda.settle(number)
        found[names[number]] = (
            run is not None and counterexample(aig, agenda.goals[number], run).cycles[-1][names[number]]
        )
    return found


def test_induction_agrees_with_all_states():
    outcomes = []
    for seed in range(150):
        aig = random_circuit(random.Random(seed))
        high = ever_high(aig)
        # It is not complete, so it is asked for no more answers than there are runs to find.
        found = verdicts(decide_by_induction, aig, len(high))
        assert all(is_high == (name in high) for name, is_high in found.items()), seed
        outcomes += found.values()
    assert outcomes.count(True) > 50 and outcomes.count(False) > 50


@pytest.mark.parametrize("odd", [None, 0, 5, 7])
def test_a_slice_that_differs_from_the_others_gets_a_proof_of_its_own(odd):
    aig = Aig()
    load, differences = aig.add_input("load"), []
    for bit in range(8):
        data, one, other = aig.add_input(f"d{bit}"), aig.add_latch(""), aig.add_latch("", bit == odd)
        one.next, other.next = aig.mux(load, data, one.literal), aig.mux(load, data, other.literal)
        differences.append(aig.xor(one.literal, other.literal))
    aig.probes["bad"] = aig.and_(load, aig.any_of(differences))
    assert verdicts(decide_by_slices, aig, 1) == {"bad": odd is not None}
