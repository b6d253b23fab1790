"""What `verify` claims of hand-made templates, right and wrong."""

from dataclasses import replace

import pytest

from parasynth.architectures.ring.proof.cutoffs import cutoff
from parasynth.architectures.ring.proof.verification import _merged
from parasynth.architectures.table import check_sizes
from parasynth.check.findings import Claim
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import atom
from tests.support.rings import MUTEX, PORTS, RCV, RESPONSE, claims_of, handmade, ring_spec, taking_turns

REQ = atom("req")

SHAPES = {
    2: "forall i: G (grant[i] -> X !grant[i])",
    3: "forall i: G (snd[i] -> (!grant[i] U grant[i + 1]))",
    4: "forall i, j where i != j: G (snd[i] -> (!grant[i] U grant[j]))",
    5: "forall i, j where j != i + 1: G (snd[i] -> (!grant[j] U grant[i + 1]))",
}


def with_guarantee(text, *statements):
    return ring_spec(*statements, PORTS, f"guarantee it: {text};")


@pytest.mark.parametrize("size", SHAPES)
def test_each_cutoff_holds_there_and_above(size):
    design = taking_turns(with_guarantee(SHAPES[size], "timing interleaving;"))
    assert cutoff(design.spec.properties[0].formula) == size
    claim = claims_of(design)["it"]
    assert claim.argument == ("the hub argument" if size == 2 else f"cutoff {size} under the interleaving scheduler")
    assert size in claim.checked
    (larger,) = check_sizes(design, [size + 1, size + 2], NEVER, 1)
    assert larger.checked == (size + 1, size + 2)


@pytest.mark.parametrize(
    ("size", "text"),
    [
        (2, "forall i: G (snd[i] -> X tok[i])"),
        (3, "forall i: G (tok[i] | tok[i + 1])"),
        (4, "forall i, j where i != j: G (snd[i] -> (tok[i] U tok[j])) | G (snd[j] -> (tok[j] U tok[i]))"),
        (
            5,
            "forall i, j: i == j | j == i + 1 | "
            "G (snd[i + 1] -> (tok[i + 1] U tok[j])) | G (snd[j] -> (tok[j] U tok[i]))",
        ),
    ],
)
def test_a_ring_that_fails_only_at_its_cutoff_is_rejected(size, text):
    design = taking_turns(with_guarantee(text, "timing interleaving;"))
    assert cutoff(design.spec.properties[0].formula) == size
    claim = claims_of(design)["it"]
    assert (claim.checked, claim.fails_at, claim.argument) == (tuple(range(1, size)), size, "")


@pytest.mark.parametrize("text", ["exists i: G F grant[i]", "G F forall i: !grant[i]", "G exists i: tok[i]"])
def test_a_quantifier_that_cannot_lead_has_no_cutoff(text):
    assert cutoff(with_guarantee(text).properties[0].formula) is None


def test_a_synchronous_ring_is_proved_through_its_asynchronous_twin():
    claim = claims_of(taking_turns(with_guarantee(SHAPES[3])))["it"]
    assert claim.argument == "cutoff 3 under the asynchronous scheduler"


def test_a_count_of_cycles_is_checked_but_never_proved():
    design = taking_turns(with_guarantee("forall i: G F[0:9] grant[i]"))
    claim = claims_of(design)["it"]
    assert (claim.argument, claim.checked) == ("", (1, 2, 3, 4))
    assert claims_of(design, 6)["it"].fails_at == 6


def test_a_shared_input_rules_the_cutoffs_out():
    spec = with_guarantee("forall i: G (go & snd[i] -> (!grant[i] U grant[i + 1]))", "input go;")
    claim = claims_of(taking_turns(spec))["it"]
    assert (claim.argument, claim.checked) == ("", (1, 2, 3, 4))
    assert "shared" in claim.note


def test_a_release_that_needs_the_token_back_proves_nothing():
    """It keeps the token while it is requested. Requests end only if every process gets the token."""
    wait = {RCV: "grant", ~RCV: "idle"}
    states = {"idle": ("", wait), "grant": ("tok grant", {REQ: "grant", ~REQ: "send"}), "send": ("tok snd", wait)}
    spec = ring_spec(PORTS, "assume forall i: G F tok[i + 1] -> G F !req[i];", MUTEX, RESPONSE)
    claims = claims_of(handmade(spec, states, ("grant", "idle")))
    assert (claims["response"].argument, claims["response"].fails_at) == ("", 2)
    assert claims["mutex"].argument == "exclusion by the single token"


def test_a_template_that_drops_the_token_gets_no_argument():
    wait = {RCV: "grant", ~RCV: "idle"}
    states = {"idle": ("", wait), "grant": ("tok grant", {REQ: "idle", ~REQ: "send"}), "send": ("tok snd", wait)}
    claims = claims_of(handmade(ring_spec(PORTS, MUTEX, RESPONSE), states, ("grant", "idle")))
    assert not any(claim.argument for claim in claims.values())
    assert claims["response"].fails_at == 1


def test_a_grant_without_the_token_breaks_exclusion():
    wait = {RCV: "send", ~RCV: "idle"}
    states = {"idle": ("", wait), "send": ("tok snd grant", {RCV: "send", ~RCV: "late"}), "late": ("grant", wait)}
    claim = claims_of(handmade(ring_spec(PORTS, MUTEX), states, ("send", "idle")))["mutex"]
    assert (claim.argument, claim.fails_at) == ("", 2)


def test_two_tokens_at_reset_get_no_argument():
    design = taking_turns(ring_spec(PORTS, MUTEX))
    (template,) = design.templates
    both = replace(template.controller, resets=template.controller.resets[:1] * 2)
    claim = claims_of(replace(design, templates=(replace(template, controller=both),)))["mutex"]
    assert (claim.argument, claim.fails_at) == ("", 2)


def test_a_side_condition_left_open_in_a_large_ring_was_still_checked_in_the_small_ones():
    late = [Claim("mutex", undecided=(8,)), Claim("single token", undecided=(8,))]
    assert [claim.checked for claim in _merged([Claim("mutex", checked=(1, 2))], late)] == [(1, 2), (1, 2)]
