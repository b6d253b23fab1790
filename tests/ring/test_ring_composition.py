"""Large netlists, checked by matching them with the ring of their templates."""

import functools
import random

import pytest

from parasynth.architectures.proof.composition import emitted_netlist
from parasynth.architectures.ring.search.recovery import labels_by_composition
from parasynth.check.findings import Status
from parasynth.check.spec import check_circuit
from parasynth.pipeline.checking import check_file
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import Role
from tests.support.rings import MUTEX, PORTS, RESPONSE, claims_of, example, ring_spec, synthesized


@functools.cache
def design_of(name, token):
    return synthesized(example(name), token=token).design


def checked_file(spec, netlist, folder):
    (folder / "ring.aig").write_bytes(write_aiger(netlist, binary=True))
    return {claim.label: claim for claim in check_file(spec, folder / "ring.aig", None, NEVER, 1, False)}


@pytest.mark.parametrize("n", [37, 64])
@pytest.mark.parametrize("name", ["handshake_arbiter", "full_arbiter", "amba_ahb"])
def test_every_label_holds_of_a_large_skipping_netlist(name, n, tmp_path):
    design = design_of(name, TokenMode.SKIP)
    claims = checked_file(design.spec, emitted_netlist(design, n), tmp_path)
    assert list(claims) == [each.label for each in design.spec.properties if each.role is not Role.ASSUME]
    assert all(claim.checked == (n,) and not claim.argument for claim in claims.values())


def test_a_design_is_checked_at_a_size_beyond_the_model_checker():
    claims = claims_of(design_of("full_arbiter", TokenMode.PASS), 1000).values()
    assert claims and all(claim.argument and 1000 in claim.checked and not claim.undecided for claim in claims)


def test_a_label_that_the_templates_break_still_fails(tmp_path):
    netlist = emitted_netlist(design_of("full_arbiter", TokenMode.PASS), 9)
    spec = ring_spec(PORTS, MUTEX, "guarantee prompt: forall i: G (req[i] -> X grant[i]);", RESPONSE)
    claims = checked_file(spec, netlist, tmp_path)
    assert [(label, claim.fails_at) for label, claim in claims.items()] == [
        ("mutex", None),
        ("prompt", 9),
        ("response", None),
    ]


@pytest.mark.parametrize("token", TokenMode)
def test_a_fault_in_a_late_process_is_not_hidden_by_the_first_two(token, tmp_path):
    design = design_of("full_arbiter", token)
    netlist = emitted_netlist(design, 9)
    netlist.outputs["grant[7]"] = netlist.outputs["grant[6]"]
    assert checked_file(design.spec, netlist, tmp_path)["mutex"].fails_at == 9


@pytest.mark.parametrize(("name", "token"), [("full_arbiter", TokenMode.SKIP), ("toggle_arbiter", TokenMode.PASS)])
def test_what_composition_passes_in_a_damaged_netlist_the_model_checker_passes_too(name, token):
    design, rng, refused = design_of(name, token), random.Random(0), 0
    lines = write_aiger(emitted_netlist(design, 9)).decode().splitlines()
    _, _, inputs, latches, outputs, gates = lines[0].split()
    for _ in range(20):
        place = 1 + int(inputs) + rng.randrange(int(latches) + int(outputs) + int(gates))
        *kept, last = lines[place].split()
        damaged = [*lines[:place], " ".join([*kept, str(int(last) ^ 1)]), *lines[place + 1 :], ""]
        netlist = read_aiger("\n".join(damaged).encode())
        if composed := labels_by_composition(design.spec, netlist, 9, NEVER, 1):
            failing = {
                each.label for each in check_circuit(design.spec, netlist, 9, NEVER) if each.status is not Status.HOLDS
            }
            assert failing <= {each.label for each in design.spec.properties} - {each.label for each in composed}
        else:
            refused += 1
    assert refused >= 10
