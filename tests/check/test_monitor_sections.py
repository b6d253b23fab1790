"""Monitors in emitted AIGER, proved and refuted by ABC's own commands."""

import random
from dataclasses import replace

import pytest

from parasynth.check.monitors import monitors
from parasynth.check.monitors.alarm import alarm
from parasynth.check.temporal.fragments import is_safety
from parasynth.check.temporal.on_traces import first_violation
from parasynth.runtime.abc import run_abc
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.emit import render
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.monitors import GUESS
from parasynth_hdl.simulation.running import run
from tests.support.explicit_checker import INPUTS, OUTPUTS, random_formula
from tests.support.hand_rings import delay_design, handshake_process, handshake_ring


def emitted(design, n=1):
    return read_aiger(render(design, n, ".aig", monitors(design.spec, n, design)))


def proved(circuit, script):
    log = run_abc(f"read_aiger {{file}}; {script}", {"file": write_aiger(circuit, binary=True)}).log
    assert ("Property proved" in log) != ("was asserted" in log), log
    return "Property proved" in log


def bad_is_unreachable(design, n=1):
    circuit = emitted(design, n)
    circuit.outputs, circuit.justice, circuit.fairness = {}, {}, {}
    return proved(circuit, "fold; pdr")


def justice_is_impossible(design, label, n=1):
    """ABC's reader takes no justice section, but its `l2s` takes the same signals as named outputs."""
    circuit = emitted(design, n)
    broken = circuit.add_latch("broken")
    broken.next = circuit.or_(broken.literal, circuit.all_of(circuit.constraints.values()) ^ 1)
    recurring = [broken.literal ^ 1, *circuit.fairness.values(), *circuit.justice[label]]
    circuit.outputs = {f"assume_fair_{k}": literal for k, literal in enumerate(recurring)} | {"assert_fair": LOW}
    circuit.bad, circuit.constraints, circuit.justice, circuit.fairness = {}, {}, {}, {}
    return proved(circuit, "l2s; pdr")


def test_each_label_is_in_its_section():
    circuit = emitted(handshake_ring(), 2)
    assert list(circuit.bad) == ["mutex", "low_at_reset", "steady"]
    assert list(circuit.constraints) == ["idle_at_reset", "waits"]
    assert list(circuit.justice) == ["answers"]
    assert list(circuit.fairness) == ["finishes.0", "finishes.1"]
    assert [name for name in circuit.inputs if not name.startswith(GUESS)] == ["req[0]", "req[1]"]


def test_abc_proves_the_monitors_of_a_correct_ring():
    assert bad_is_unreachable(handshake_ring(), 3)
    assert justice_is_impossible(handshake_ring(), "answers", 3)


def test_abc_refutes_the_monitors_of_wrong_circuits():
    assert not justice_is_impossible(handshake_ring(handshake_process(loses_token=True)), "answers", 2)
    assert not bad_is_unreachable(delay_design("assume G F b; guarantee G (a -> X X x);"))
    assert not bad_is_unreachable(delay_design("guarantee G (a -> (!x U b));"))


def test_abc_reads_a_file_with_no_liveness_as_it_is():
    design = delay_design("assume G (a -> X !a); guarantee G (x -> X !x);")
    circuit = emitted(design)
    assert not (circuit.justice or circuit.fairness)
    assert bad_is_unreachable(design)


@pytest.mark.parametrize(
    ("design", "n", "correct"),
    [
        (handshake_ring(), 2, True),
        (handshake_ring(handshake_process(loses_token=True)), 2, False),
        (delay_design("assume G F a; guarantee G F x;"), 1, True),
        (delay_design("assume G F b; guarantee G F x;"), 1, False),
        (delay_design("guarantee G (a -> F x);"), 1, True),
        (delay_design("guarantee G (a -> X !x);"), 1, False),
    ],
)
def test_abc_decides_the_file_written_for_it_with_no_editing(design, n, correct):
    file = render(design, n, ".aig", replace(monitors(design.spec, n, design), for_abc=True))
    log = run_abc("read_aiger {file}; fold; pdr", {"file": file}).log
    assert ("Property proved" in log, "was asserted" in log) == (correct, not correct), log


def test_a_doomed_assumption_rings_no_false_alarm():
    design = delay_design("assume G (a -> X G b); assume G F !b; guarantee low: G !x; guarantee on: G (a -> X x);")
    watched = monitors(design.spec, 1, design)
    assert list(watched.safety.bad) == ["on"]
    assert [label for label, _ in watched.notes] == ["low"]
    assert justice_is_impossible(design, "low")


def test_path_quantifiers_are_left_out_with_a_note():
    watched = monitors(delay_design("guarantee linear: AG (a -> X x); guarantee resets: AG EF !x;").spec, 1)
    assert list(watched.complete.bad) == ["linear"]
    assert watched.notes == (("resets", "not monitored: no monitor can watch a path quantifier"),)


@pytest.mark.parametrize("rest", ["X[40] x", "F[1:40] x", "X (!x W[40] (!x & b))"])
def test_counting_costs_a_latch_for_each_step(rest):
    watched = monitors(delay_design(f"guarantee G (a -> {rest});").spec, 1)
    assert watched.safety.bad and len(watched.safety.latches) <= 42


def test_an_alarm_that_would_be_too_large_becomes_justice():
    choices = " | ".join(f"(G (a -> X[{k}] x) & G (b -> X[{k}] !x))" for k in range(1, 10))
    watched = monitors(delay_design(f"guarantee wide: {choices};").spec, 1)
    assert (list(watched.complete.bad), list(watched.complete.justice)) == ([], ["wide"])
    assert "too large" in dict(watched.notes)["wide"]


@pytest.mark.parametrize("seed", range(3))
def test_an_alarm_first_rings_in_the_cycle_of_the_violation(seed):
    rng = random.Random(seed)
    for formula in filter(is_safety, [random_formula(rng, rng.randint(1, 7)) for _ in range(150)]):
        circuit = Aig()
        bits = {name: circuit.add_input(name) for name in INPUTS + OUTPUTS}
        begun = circuit.add_latch("begun")
        begun.next = HIGH
        circuit.outputs["alarm"] = alarm(circuit, bits, formula, begun.literal ^ 1)
        trace = run(circuit, [{name: rng.random() < 0.5 for name in bits} for _ in range(8)])
        rings = next((number for number, cycle in enumerate(trace.cycles) if cycle["alarm"]), None)
        assert rings == first_violation(trace, formula), formula
