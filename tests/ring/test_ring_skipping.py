"""Rings whose token jumps to the next process that wants it."""

import functools

import pytest

from parasynth.verdict import Verdict
from parasynth_hdl.model.design import TokenMode
from tests.support.rings import Bench, answer, claims_of, example, idle_latency, synthesized

ARBITERS = ["simple_arbiter", "handshake_arbiter", "full_arbiter"]


@functools.cache
def skipping(name):
    return synthesized(example(name), token=TokenMode.SKIP).design


@pytest.mark.parametrize("name", ARBITERS)
def test_the_guarantees_stay_proved(name):
    claims = claims_of(skipping(name), 4).values()
    assert claims and all(claim.argument and 4 in claim.checked for claim in claims)


@pytest.mark.parametrize("n", [4, 37, 64])
@pytest.mark.parametrize("name", ARBITERS)
def test_a_lone_request_is_granted_within_three_cycles(name, n):
    assert idle_latency(skipping(name), n, "req", "grant") <= 3


@pytest.mark.parametrize("name", ARBITERS)
def test_no_client_starves_under_full_load(name):
    n, bench = 37, Bench(skipping(name), 37)
    granted, served = bench.step(), []
    for _ in range(6 * n):
        # Each client asks again as soon as its grant has fallen.
        granted = bench.step([f"req[{i}]" for i in range(n) if f"grant[{i}]" not in granted])
        served += granted
    assert set(served) == {f"grant[{i}]" for i in range(n)}


def test_a_neighbour_property_is_refused_by_name():
    result = answer(example("relay_arbiter"), token=TokenMode.SKIP)
    assert result.verdict is Verdict.UNKNOWN
    assert "neighbour" in result.reason
    assert "--token pass" in result.reason
