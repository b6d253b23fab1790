"""Whatever is proved for every n holds under plain model checking, for right designs and for wrong ones."""

import random
from dataclasses import replace

import pytest

from parasynth.architectures.proof.composition import emitted_netlist
from parasynth.architectures.selector.proof import contract, contract_proof
from parasynth.architectures.selector.proof.conformance import conforms
from parasynth.check.findings import Status
from parasynth.check.scans import Lanewise, Scan
from parasynth.check.spec import check_circuit
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.model.design import Order
from parasynth_hdl.model.formula import atom
from tests.support.selector_designs import (
    model_checked,
    proved_for_every_n,
    selector_design,
    with_mutated_guarantees,
    with_mutated_hardware,
)

SIZES = range(1, 7)
NAMES = ["rr_same_cycle", "wishbone", "fixed_priority", "parking", "two_of_n", "bounded_wait", "privileged_last"]


def confirmed(design):
    """The share of the labels that is proved."""
    proved = proved_for_every_n(design)
    claims = model_checked(design, proved, SIZES) if proved else []
    assert [(claim.label, claim.checked) for claim in claims if claim.label in proved] == [
        (label, tuple(SIZES)) for label in proved
    ]
    return len(proved) / len(design.spec.claimed)


@pytest.mark.parametrize("name", NAMES)
def test_mutated_guarantees(name):
    assert 0 < confirmed(with_mutated_guarantees(selector_design(name), random.Random(name), 12)) < 1


def test_a_neighbour_named_only_where_the_projection_gives_up():
    claim = "forall a, b, c, d where a < b & b < c & c < d: F (forall k where k < d + 1: !req[k])"
    labels = f"prove false_from_5: {claim}; prove asked: forall i: G (grant[i] -> req[i]);"
    spec = parse_spec(f"ring r; semantics mealy; input req[n]; output grant[n]; {labels}")
    assert list(proved_for_every_n(replace(selector_design("rr_same_cycle"), spec=spec))) == ["asked"]


@pytest.mark.parametrize("name", NAMES)
def test_mutated_templates_and_selectors(name):
    design, rng = selector_design(name), random.Random(name)
    assert len(proved_for_every_n(design)) == len(design.spec.claimed)
    shares = (confirmed(with_mutated_hardware(design, rng)) for _ in range(20))
    # Only a slip that costs some labels and leaves others puts a proof about a wrong design to the model checker.
    assert any(0 < share < 1 for share in shares)


@pytest.mark.parametrize("order", [Order.ROTATING, Order.LOWEST, Order.HIGHEST])
def test_a_selector_with_a_slip_does_not_keep_the_contract(order, monkeypatch):
    classes, is_kept = (order, Order.ROTATING), contract_proof.is_kept.__wrapped__
    steps = contract.definition(classes)
    assert is_kept(classes)
    for place, step in enumerate(steps):
        if isinstance(step, Scan):
            slipped = replace(step, downward=not step.downward)
        else:
            slipped = Lanewise(step.name, step.value & ~atom("sel.ahead1"))
        monkeypatch.setattr(contract_proof, "definition", lambda _, s=[*steps[:place], slipped, *steps[place + 1 :]]: s)
        assert not is_kept(classes), step


@pytest.mark.parametrize("name", ["wishbone", "weighted"])
def test_a_damaged_netlist_conforms_only_if_the_model_checker_passes_it(name):
    design, rng, n, refused = selector_design(name), random.Random(0), 3, 0
    assert conforms(design, emitted_netlist(design, n), n, NEVER)
    lines = write_aiger(emitted_netlist(design, n)).decode().splitlines()
    _, _, inputs, latches, outputs, gates = lines[0].split()[:6]
    for _ in range(15):
        place = 1 + int(inputs) + rng.randrange(int(latches) + int(outputs) + int(gates))
        *kept, last = lines[place].split()
        damaged = [*lines[:place], " ".join([*kept, str(int(last) ^ 1)]), *lines[place + 1 :], ""]
        netlist = read_aiger("\n".join(damaged).encode())
        if conforms(design, netlist, n, NEVER):
            assert all(each.status is Status.HOLDS for each in check_circuit(design.spec, netlist, n, NEVER))
        else:
            refused += 1
    assert refused > 10
