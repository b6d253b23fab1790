"""Faults that show only in the verdict or in the circuit's ports."""

import pytest

from parasynth import synthesize
from parasynth_hdl.aiger import read_aiger
from tests.support.command import parasynth, write_spec
from tests.support.reading import SAMPLES, tlsf

COPY = "INPUTS { a } OUTPUTS { b } GUARANTEE { G (a <-> b) }"
# The assumptions contradict each other, but only in the long run. Until then, `b` cannot foretell `a`.
LATE_BREAK = "INPUTS { a } OUTPUTS { b } REQUIRE { a -> X a } ASSERT { b <-> X X a } ASSUME { F a && F G !a }"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (tlsf("INPUTS { a } ASSUME { G (a -> X a); a } GUARANTEE { X X a }"), "realizable"),
        (tlsf("INPUTS { a } OUTPUTS { } ASSUME { X a } GUARANTEE { X X a }"), "unrealizable"),
        (tlsf("OUTPUTS { b } ASSUME { G (b -> X b) } GUARANTEE { G F b }"), "realizable"),
        (tlsf("OUTPUTS { b } ASSUME { X (b || !b) } GUARANTEE { X b && G !b }"), "unrealizable"),
        (tlsf(COPY), "realizable"),
        (tlsf(COPY, semantics="Moore", target="Moore"), "unrealizable"),
        (tlsf(COPY, semantics="Moore", target="Mealy"), "unrealizable"),
        (tlsf(COPY, semantics="Mealy", target="Moore"), "realizable"),
        (tlsf(LATE_BREAK), "realizable"),
        (tlsf(LATE_BREAK, semantics="Mealy,Strict"), "unrealizable"),
        (tlsf("INPUTS { a } OUTPUTS { b } ASSUME { false } PRESET { a }"), "unrealizable"),
        (tlsf("INPUTS { a } OUTPUTS { b } INITIALLY { a } ASSUME { F a } PRESET { a }"), "realizable"),
    ],
)
def test_tlsf_verdict(text, verdict, tmp_path):
    path = write_spec(tmp_path, text, "case.tlsf")
    assert synthesize(path, without=["warnings", "explanation"]).verdict == verdict


def circuit_of(done):
    verdict, _, circuit = done.stdout.partition("\n")
    assert (done.returncode, verdict) == (0, "REALIZABLE")
    return read_aiger(circuit.encode())


def test_an_unused_tlsf_input_stays_a_port(tmp_path):
    text = tlsf("INPUTS { idle; r[2] } OUTPUTS { g[2] } ASSERT { g[0] <-> r[1] }")
    circuit = circuit_of(parasynth("synth", write_spec(tmp_path, text, "case.tlsf"), "--aiger"))
    assert (list(circuit.inputs), list(circuit.outputs)) == (["idle", "r_0", "r_1"], ["g_0", "g_1"])


def test_a_formula_is_a_mealy_spec_with_the_listed_ports():
    circuit = circuit_of(parasynth("synth", "-f", "G(a <-> o)", "--ins", "unused,a", "--aiger"))
    assert (list(circuit.inputs), list(circuit.outputs)) == (["unused", "a"], ["o"])


@pytest.mark.parametrize("name", ["arbiter.ltl", "automaton.spec"])
def test_a_sample_builds_and_passes_its_check(name, tmp_path):
    done = parasynth("build", SAMPLES / name, "-n", 3, "-o", tmp_path)
    assert (done.returncode, len(list(tmp_path.glob("*.v")))) == (0, 1), done.stdout
