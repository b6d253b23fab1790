"""Local guarantees and assumptions against the meaning of the formula, on rings of each small size."""

import random

import pytest

from parasynth.architectures.proof.wired_bits import wire_definitions
from parasynth.architectures.ring.proof.demands import demands_of, local_assumptions, seats_of
from parasynth.architectures.ring.proof.localising import quiet_condition
from parasynth.architectures.ring.proof.seats import Seat
from parasynth.logic.proof.spot_bridge import translate
from parasynth_hdl.model.formula import all_of, always, any_of, atom, implies, names_in, substitute
from parasynth_hdl.model.grounding import bit_name, ground
from parasynth_hdl.model.spec import Role
from tests.support.rings import PORTS, SIGNALS, random_formula, ring_spec

SEATS = (Seat.FIRST, Seat.OTHER)


def in_process(local, i):
    return substitute(local, {atom(name): atom(bit_name(name, i)) for name in ("req", "grant", "tok", "snd")})


def ring_facts(n, quiet):
    holds = [atom(bit_name("tok", i)) for i in range(n)]
    one_token = any_of(all_of(each if each is holder else ~each for each in holds) for holder in holds)
    at_rest = quiet_condition(quiet) & implies(atom("snd"), atom("tok"))
    return always(all_of([one_token, *(in_process(at_rest, i) for i in range(n))]))


def is_valid(formula, spec, n):
    return translate(~substitute(formula, wire_definitions(spec, n)), "low", "any").is_empty()


@pytest.mark.parametrize("seed", range(4))
def test_every_local_guarantee_implies_its_conjunct(seed):
    rng, local_guarantees = random.Random(seed), 0
    for _ in range(20):
        spec = ring_spec(SIGNALS, f"guarantee {random_formula(rng, 3)};")
        for demand in demands_of(spec, spec.properties, SEATS):
            for local in demand.local_guarantees:
                local_guarantees += 1
                for n in (1, 2, 3):
                    kept = all_of(in_process(local.at(SEATS[min(i, 1)]), i) for i in range(n))
                    claim = implies(ring_facts(n, local.quiet) & kept, ground(demand.formula, n))
                    assert is_valid(claim, spec, n), (demand.formula, local, n)
    assert local_guarantees > 10


@pytest.mark.parametrize("seed", range(2))
def test_local_assumptions_follow_from_the_spec(seed):
    rng, quiet = random.Random(seed), frozenset({("grant", False)})
    for _ in range(20):
        spec = ring_spec(SIGNALS, f"assume {random_formula(rng, 3)};", "guarantee true;")
        for seat, n, i in [(Seat.FIRST, 1, 0), (Seat.FIRST, 3, 0), (Seat.OTHER, 2, 1), (Seat.ANY, 3, 2)]:
            local = in_process(all_of(local_assumptions(spec, seat, quiet)), i)
            assumed = ground(spec.properties[0].formula, n)
            assert is_valid(implies(ring_facts(n, quiet) & assumed, local), spec, n), (assumed, local)


@pytest.mark.parametrize(
    ("text", "quiet"),
    [
        ("forall i, j where i != j: G !(grant[i] & grant[j])", False),
        ("forall i, j where i < j: G (grant[i] -> !grant[j])", False),
        ("forall i, j: G (grant[i] & grant[j] -> i == j)", False),
        ("G forall i: (grant[i] -> forall j where j != i: !grant[j])", False),
        ("!F exists i, j where i != j: grant[i] & grant[j]", False),
        ("forall i, j where i != j: G ((grant[i] ^ grant[j]) | !grant[i])", False),
        ("forall i where i != i + 1: G !(grant[i] & grant[i + 1])", False),
        ("forall i, j where i != j: G (grant[i] | grant[j])", True),
    ],
)
def test_exclusion_is_found_by_meaning(text, quiet):
    spec = ring_spec(PORTS, f"guarantee {text};")
    (demand,) = demands_of(spec, spec.properties, seats_of(spec))
    assert demand.local_guarantees[0].is_exclusion
    assert demand.local_guarantees[0].quiet == {("grant", quiet)}


def test_an_output_that_the_token_masks_need_not_be_quiet():
    spec = ring_spec("input go; local s[n]; output on = exists i: tok[i] & s[i];", "guarantee G (!go -> X !on);")
    (demand,) = demands_of(spec, spec.with_role(Role.GUARANTEE), seats_of(spec))
    assert demand.local_guarantees[0].quiet == frozenset()
    assert set(names_in(demand.local_guarantees[0].at(Seat.ANY))) == {"go", "tok", "s"}


def test_only_a_constant_in_a_guarantee_or_assumption_splits_the_templates():
    assert seats_of(ring_spec(PORTS, "guarantee grant[0];")) == SEATS
    assert seats_of(ring_spec(PORTS, "guarantee forall i where i != 0: !grant[i];")) == SEATS
    assert seats_of(ring_spec(PORTS, "guarantee forall i: G F grant[i];", "prove G F grant[0];")) == (Seat.ANY,)
