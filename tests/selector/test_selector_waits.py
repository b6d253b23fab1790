"""The longest waits, and bounds that grow with n."""

from dataclasses import replace

import pytest

from parasynth.architectures import table
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.design import TokenMode
from tests.support.rings import MUTEX, PORTS, example, ring_spec, synthesized, taking_turns
from tests.support.selector_designs import model_checked, selector_design


def claims_of(design):
    return {claim.label: claim for claim in table.verify_in_full(design, None, NEVER, 1)}


def with_line(design, line):
    (extra,) = parse_spec(f"ring extra; {PORTS} prove extra: {line};").properties
    return replace(design, spec=replace(design.spec, properties=(*design.spec.properties, extra)))


def ring(name, token):
    return synthesized(example(name), token=token, token_chosen=True).design


GRANTED = "forall i: G F[0:{}] (!req[i] | grant[i])"
ANSWERED = "forall i: G (req[i] -> F[0:{}] grant[i])"


@pytest.mark.parametrize(
    ("design", "label", "wait", "bounded"),
    [
        (lambda: selector_design("rr_same_cycle"), "fair", "n - 1", GRANTED),
        (lambda: selector_design("rr_registered"), "fair", "n", GRANTED),
        (lambda: selector_design("two_of_n"), "fair", "(n - 1) / 2", GRANTED),
        (lambda: selector_design("short_holds"), "soon", "4 * n - 3", GRANTED),
        (lambda: ring("simple_arbiter", TokenMode.PASS), "response", "n - 1", ANSWERED),
        (lambda: ring("simple_arbiter", TokenMode.SKIP), "response", "n", ANSWERED),
    ],
)
def test_the_wait_is_the_longest_that_the_model_checker_finds(design, label, wait, bounded):
    design = design()
    assert claims_of(design)[label].wait == wait
    for n in (2, 3, 5):
        cycles = int(eval(wait, {"n": n}))
        for bound in range(max(cycles - 1, 0), cycles + 1):
            (claim,) = model_checked(with_line(design, bounded.format(bound)), ["extra"], [n])
            assert claim.fails_at == (None if bound == cycles else n)


def test_a_wait_that_the_clients_decide_has_no_formula():
    claim = claims_of(selector_design("wishbone"))["fair"]
    assert claim.argument and not claim.wait


@pytest.mark.parametrize(("bound", "proved"), [("n", True), ("2 * n", True), ("n - 1", False), ("6", False)])
def test_a_bound_is_proved_only_if_it_holds_at_every_size(bound, proved):
    assert (
        bool(claims_of(with_line(selector_design("rr_registered"), GRANTED.format(bound)))["extra"].argument) is proved
    )


@pytest.mark.parametrize(("bound", "proved"), [("2 * n - 1", True), ("n + 6", False)])
def test_so_is_a_bound_on_a_token_ring(bound, proved):
    design = with_line(taking_turns(ring_spec(PORTS, MUTEX)), ANSWERED.format(bound))
    assert bool(claims_of(design)["extra"].argument) is proved
