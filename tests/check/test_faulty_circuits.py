"""The checker can fail: it names the label that a fault breaks, and its trace shows why."""

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, TIME_LIMIT_NOTE, check_goals
from parasynth.check.instances import ground_spec
from parasynth.check.spec import check_circuit
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth_hdl.netlist import elaborate
from tests.support.hand_rings import HANDSHAKE, handshake_process, handshake_ring
from tests.support.jobs import spin


def failures(design, circuit, n):
    findings = check_circuit(design.spec, circuit, n, NEVER)
    assert all(finding.status is not Status.UNKNOWN for finding in findings)
    return {finding.label: finding.trace for finding in findings if finding.status is Status.FAILS}


@pytest.mark.parametrize("n", [1, 2, 5])
def test_a_correct_ring_passes(n):
    design = handshake_ring()
    findings = check_circuit(design.spec, elaborate(design, n), n, NEVER)
    assert {each.label: each.status for each in findings} == dict.fromkeys(
        ["mutex", "low_at_reset", "steady", "answers"], Status.HOLDS
    )


def test_a_flipped_output_breaks_safety_with_a_finite_trace():
    design = handshake_ring()
    circuit = elaborate(design, 3)
    circuit.outputs["grant[2]"] ^= 1
    found = failures(design, circuit, 3)
    assert {"mutex", "low_at_reset"} <= found.keys()
    assert found["mutex"].loop is None
    assert sum(found["mutex"].cycles[-1][f"grant[{i}]"] for i in range(3)) == 2
    assert len(found["low_at_reset"].cycles) == 1


def test_flipping_the_gate_into_any_latch_is_caught():
    design = handshake_ring()
    for place in range(len(elaborate(design, 2).latches)):
        circuit = elaborate(design, 2)
        circuit.latches[place].next ^= 1
        assert failures(design, circuit, 2)


def test_a_lost_token_breaks_liveness_alone():
    design = handshake_ring(handshake_process(loses_token=True))
    found = failures(design, elaborate(design, 3), 3)
    assert list(found) == ["answers"]
    loop = found["answers"].cycles[found["answers"].loop :]
    assert not any(cycle[f"tok[{i}]"] for cycle in loop for i in range(3))


@pytest.mark.parametrize("method", METHODS)
def test_a_starved_client_is_found_by_each_method(method):
    design = handshake_ring(handshake_process(ignores_requests=True), handshake_process())
    _, goals = ground_spec(design.spec, 3)
    *safety, answers = check_goals(elaborate(design, 3), goals, NEVER, methods={method: METHODS[method]})
    assert [finding.status for finding in (*safety, answers)] == [*[Status.HOLDS] * 3, Status.FAILS]
    assert all(cycle["req[0]"] and not cycle["grant[0]"] for cycle in answers.trace.cycles[answers.trace.loop :])


def test_a_false_token_probe_proves_nothing():
    spec = parse_spec(HANDSHAKE.read_text() + "guarantee holds_token: forall i: G (grant[i] -> tok[i]);")
    design = handshake_ring(spec=spec)
    circuit = elaborate(design, 2)
    assert not failures(design, circuit, 2)
    circuit.probes.update({"tok[0]": 1, "tok[1]": 1})
    assert list(failures(design, circuit, 2)) == ["token at reset", "single token"]


def test_a_false_send_probe_proves_nothing():
    spec = parse_spec(HANDSHAKE.read_text() + "guarantee keeps: forall i: G !snd[i];")
    circuit = elaborate(design := handshake_ring(spec=spec), 2)
    circuit.probes.update({"snd[0]": 0, "snd[1]": 0})
    assert list(failures(design, circuit, 2)) == ["token moves"]


@pytest.mark.parametrize("broken", [False, True])
def test_a_passed_deadline_invents_no_verdict(broken):
    design = handshake_ring(handshake_process(loses_token=broken))
    findings = check_circuit(design.spec, elaborate(design, 3), 3, Deadline.after(0))
    assert {finding.label: finding.status for finding in findings} == dict.fromkeys(
        ["mutex", "low_at_reset", "steady", "answers"], Status.UNKNOWN
    )


def test_a_method_that_never_ends_is_stopped_with_no_verdict():
    design = handshake_ring()
    _, goals = ground_spec(design.spec, 3)
    findings = check_goals(elaborate(design, 3), goals, Deadline.after(0.1), methods={"endless": lambda *_: spin()})
    assert [(each.status, each.note) for each in findings] == [(Status.UNKNOWN, TIME_LIMIT_NOTE)] * 4
