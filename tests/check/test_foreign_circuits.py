"""Circuits that others made: their names, what they hide, and what they claim."""

import pytest

from parasynth.check.findings import Status
from parasynth.check.spec import check_circuit
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW
from parasynth_hdl.netlist import elaborate
from tests.support.hand_rings import delay_circuit, delay_spec, handshake_ring

HOLDS, FAILS, UNKNOWN = Status


def statuses(spec, circuit, n=1):
    return {finding.label: finding.status for finding in check_circuit(spec, circuit, n, NEVER)}


def test_ports_match_by_name_in_any_order_and_either_spelling():
    design = handshake_ring()
    circuit = read_aiger(write_aiger(elaborate(design, 3), underscore=True))
    circuit.inputs = dict(reversed(circuit.inputs.items()))
    circuit.outputs = dict(reversed(circuit.outputs.items()))
    assert set(statuses(design.spec, circuit, 3).values()) == {HOLDS}


@pytest.mark.parametrize(
    ("n", "cause"), [(4, r"no input `req\[3\]` and no output `grant\[3\]`"), (2, r"`req\[2\]`, so it is larger")]
)
def test_a_circuit_of_another_size_is_refused(n, cause):
    design = handshake_ring()
    with pytest.raises(InputError, match=cause):
        statuses(design.spec, elaborate(design, 3), n)


def test_an_extra_input_is_free():
    circuit = delay_circuit()
    circuit.latches[0].next = circuit.and_(circuit.inputs["a"], circuit.add_input("enable"))
    assert statuses(delay_spec("guarantee on: G (a -> X x); guarantee off: G (!a -> X !x);"), circuit) == {
        "on": FAILS,
        "off": HOLDS,
    }


def test_an_uninitialised_latch_starts_with_either_value():
    circuit = delay_circuit()
    circuit.latches[0].reset = None
    spec = delay_spec("guarantee low: !x; guarantee high: E x; guarantee later: G (a <-> X x);")
    assert statuses(spec, circuit) == {"low": FAILS, "high": FAILS, "later": HOLDS}


def test_a_local_may_be_a_latch():
    assert statuses(delay_spec("local late; guarantee same: G (late <-> x);"), delay_circuit()) == {"same": HOLDS}


def test_a_hidden_local_leaves_open_only_what_depends_on_it():
    spec = delay_spec("""local busy; assume G (busy -> !a); assume G (a -> b);
        guarantee needs_it: G (x -> busy); guarantee needs_the_assumption: G (X x -> !busy);
        guarantee true_anyway: G (X x -> b); guarantee false_anyway: G F x;""")
    findings = check_circuit(spec, delay_circuit(), 1, NEVER)
    assert [each.status for each in findings] == [UNKNOWN, UNKNOWN, HOLDS, FAILS]
    assert "does not expose `busy`" in findings[0].note


def test_a_probe_hides_no_port_and_defines_no_wired_local():
    circuit = delay_circuit()
    circuit.probes = {"x": LOW, "a": LOW, "both": LOW}
    spec = delay_spec("local both = a & b; guarantee port: G !x; guarantee wire: G !both;")
    assert statuses(spec, circuit) == {"port": FAILS, "wire": FAILS}


def test_a_wired_output_must_equal_its_definition():
    spec = delay_spec("output y = x & b; guarantee implied: G (y -> x);")
    circuit = delay_circuit()
    circuit.outputs["y"] = LOW
    assert statuses(spec, circuit) == {"implied": HOLDS, "wiring of y": FAILS}
    x, b = circuit.outputs["x"], circuit.inputs["b"]
    circuit.outputs["y"] = circuit.and_(b, circuit.or_(x, b ^ 1))
    assert statuses(spec, circuit) == {"implied": HOLDS}


def test_a_moore_output_may_not_follow_an_input():
    circuit = delay_circuit()
    a, b = circuit.inputs.values()
    circuit.outputs["x"] = a
    assert statuses(delay_spec("guarantee now: G (x <-> a);"), circuit) == {"now": HOLDS, "Moore timing of x": FAILS}
    assert statuses(delay_spec("semantics mealy; guarantee now: G (x <-> a);"), circuit) == {"now": HOLDS}
    stuck = circuit.add_latch("stuck")
    circuit.outputs["x"] = circuit.and_(stuck.literal, b)
    assert statuses(delay_spec("guarantee low: G !x;"), circuit) == {"low": HOLDS}


def test_the_constraints_of_a_circuit_excuse_nothing():
    circuit = delay_circuit()
    circuit.constraints["never"] = HIGH ^ 1
    assert statuses(delay_spec("guarantee low: G !x;"), circuit) == {"low": FAILS}


@pytest.mark.parametrize(("reads", "expected"), [("a", {"ok": HOLDS}), ("b", {"ok": HOLDS, "view of p": FAILS})])
def test_a_process_of_a_network_sees_only_what_it_reads(reads, expected):
    spec = parse_spec(f"""network pair; input a, b; output x;
        process p: moore reads {reads} drives x; guarantee ok: G (a -> X x);""")
    assert statuses(spec, delay_circuit()) == expected
