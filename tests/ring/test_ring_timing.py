"""The synchronous reading of a scheduled spec, against the steps of a process picked out of a run."""

import random

import pytest

from parasynth.architectures.table import plain_spec
from parasynth.check.temporal.on_traces import shows
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Role, Timing
from parasynth_hdl.model.trace import Trace
from tests.support.rings import MUTEX, PORTS, ring_spec

BITS = ("req[0]", "grant[0]", "en[0]", "rcv[0]")


def steps(cycles):
    return tuple(cycle for cycle in cycles if cycle["en[0]"] or cycle["rcv[0]"])


@pytest.mark.parametrize(
    "text",
    [
        "req[i] -> X X grant[i]",
        "G (req[i] <-> X grant[i])",
        "G (req[i] -> F grant[i])",
        "!grant[i] W req[i]",
        "X (req[i] U (grant[i] & X req[i]))",
        "F G (req[i] R X grant[i])",
    ],
)
def test_a_formula_of_one_process_is_read_on_its_steps(text):
    spec = ring_spec("timing asynchronous;", PORTS, f"guarantee forall i: {text};")
    written, plain = (ground(each.properties[0].formula, 1) for each in (spec, plain_spec(spec)))
    rng, answers = random.Random(1), set()
    for _ in range(300):
        stem, loop = ([{bit: rng.random() < 0.45 for bit in BITS} for _ in range(length)] for length in (3, 4))
        if steps(loop):
            expected = shows(Trace(steps(stem) + steps(loop), len(steps(stem))), written)
            assert shows(Trace((*stem, *loop), len(stem)), plain) == expected
            answers.add(expected)
    assert answers == {False, True}


def test_exclusion_is_read_in_every_cycle():
    spec = ring_spec("timing interleaving; semantics mealy;", PORTS, MUTEX)
    clash = {"grant[0]": True, "grant[1]": True}
    assert not shows(Trace((clash,), 0), ground(plain_spec(spec).properties[0].formula, 2))


@pytest.mark.parametrize(("timing", "assumptions"), [("interleaving", 2), ("asynchronous", 1)])
def test_the_scheduler_becomes_an_input_with_assumptions(timing, assumptions):
    spec = ring_spec(f"timing {timing};", PORTS, MUTEX)
    plain = plain_spec(spec)
    assert plain.timing is Timing.SYNCHRONOUS
    assert plain.ports == spec.ports
    assert len(plain.with_role(Role.ASSUME)) == assumptions


def test_a_synchronous_spec_is_its_own_reading():
    spec = ring_spec(PORTS, MUTEX)
    assert plain_spec(spec) is spec
