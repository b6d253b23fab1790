"""Everyday arbiters build round a selector, however they are written, and are right at every size."""

import random
from collections import Counter

import pytest

from parasynth.architectures import table
from parasynth.architectures.selector.search.synthesis import _designs
from parasynth.frontend import read_spec
from parasynth.runtime.deadline import NEVER
from tests.support.arbiters import ARBITERS
from tests.support.rings import SPECS, Bench, example, synthesized
from tests.support.selector_designs import model_checked, proved_for_every_n, selector_design

SHIPPED = {
    "rr_same_cycle": "requests in turn",
    "rr_registered": "requests in turn",
    "fixed_priority": "requests lowest first",
    "no_overtaking": "requests in turn",
    "bounded_wait": "requests in turn",
    "wishbone": "the holder may keep, then requests in turn",
    "packet_stream": "the holder may keep, then requests in turn",
    "parking": "requests in turn, then by default process 0",
    "two_classes": "requests with req & urgent in turn, then requests with req & !urgent in turn",
    "two_of_n": "requests in turn",
}


@pytest.mark.parametrize("name", SHIPPED)
def test_a_shipped_arbiter_gets_its_selector_and_every_label_its_proof(name):
    found = synthesized(example(name))
    assert found.steps[0].partition(": ")[2] == SHIPPED[name]
    claims = table.verify(found.design, 37, NEVER, 1)
    assert [claim.label for claim in claims] == [each.label for each in found.design.spec.claimed]
    assert all(claim.argument and claim.checked == (1, 2, 3, 4, 37) for claim in claims)


@pytest.mark.parametrize("name", ARBITERS)
def test_an_arbiter_of_the_same_kinds_is_found_and_the_model_checker_agrees(name):
    design = selector_design(name)
    labels = [each.label for each in design.spec.claimed]
    checked = {claim.label: claim.checked for claim in model_checked(design, labels, [3])}
    assert set(labels) <= set(checked) and set(checked.values()) == {(3,)}


def test_an_invariant_takes_its_witness_from_one_that_is_proved():
    assert "some_owner" in proved_for_every_n(selector_design("owner_follows"))


@pytest.mark.parametrize("n", [1, 2, 3, 5, 37])
@pytest.mark.parametrize("name", ["rr_same_cycle", "rr_registered", "no_overtaking", "parking", "two_of_n"])
def test_clients_that_take_turns_get_equal_shares(name, n):
    rng, bench = random.Random(n), Bench(selector_design(name), n)
    for _ in range(4):
        active = rng.sample(range(n), rng.randint(1, n))
        requests = {f"req[{client}]" for client in active}
        bench.step(requests)
        grants = Counter(grant for _ in range(3 * len(active)) for grant in bench.step(requests))
        share = 6 if name == "two_of_n" and len(active) > 1 else 3
        assert grants == {f"grant[{client}]": share for client in active}


def test_a_split_master_stays_off_the_bus_and_its_lock_keeps_the_others_off():
    spec = read_spec(SPECS.parent / "examples" / "ahb_split.spec", {})
    # The proof for every n is slow, so this plays out the first design that reads the wire.
    design = next(each for _, each in _designs(spec) if "closed" in each.templates[-1].controller.circuit.inputs)
    bench, both, split = Bench(design, 3), {"hbusreq[1]", "hbusreq[2]", "hlock[1]"}, {"hresp[0]", "hresp[1]"}
    script = [both | {"hready"}] * 4 + [both | split, both | split | {"hready"}]
    script += [both | {"hready"}] * 3 + [both | {"hready", "hsplit[1]"}] + [both | {"hready"}] * 3
    granted = [next(bit for bit in bench.step(high) if bit.startswith("hgrant"))[7] for high in script]
    assert "".join(granted) == "0111100000011"
