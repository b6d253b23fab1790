"""AIGER as other tools write it, and as nobody should."""

import random

import aiger
import pytest

from parasynth.runtime.abc import run_abc
from parasynth_hdl.aiger import read_aiger, write_aiger
from parasynth_hdl.errors import InputError
from parasynth_hdl.netlist import elaborate
from tests.support.random_designs import random_ring

CLEAN = "aag 5 2 1 1 2\n2\n4\n6 10\n10\n8 4 2\n10 8 7\ni0 a\ni1 b\nl0 seen\no0 x\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\t").encode(),
        CLEAN.replace(" ", "\N{NO-BREAK SPACE}").encode(),
        CLEAN.rstrip().encode(),
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        f"{CLEAN}c\nmade by Müller\ni0 no symbol\n".encode("latin-1"),
        f"REALIZABLE\n{CLEAN}\n".encode(),
        CLEAN.replace("8 4 2\n10 8 7", "10 7 8\n8 2 4").encode(),
        CLEAN.replace("6 10", "6 10 0").replace("1 1 2", "1 1 2 0 0").encode(),
        CLEAN.replace("aag 5", "aag 500000000000").replace("10", "1000000000000").encode(),
        b"aig 5 2 1 1 2\n10\n10\n\x04\x02\x02\x01i0 a\ni1 b\nl0 seen\no0 x\ncn\x00\x00\x00\x02x\x00\n",
    ],
)
def test_every_dialect_gives_the_same_circuit(data):
    assert write_aiger(read_aiger(data)).decode() == CLEAN


@pytest.mark.parametrize("binary", [False, True])
def test_resets_sections_and_probes_survive(binary):
    text = "aag 4 1 2 1 1 1 1 1 1\n2\n4 8 1\n6 3 6\n8\n9\n2\n2\n4\n7\n5\n8 6 4\n"
    text += "i0 a\nl0 one\nl1 free\no0 x\nb0 never\nc0 given\nj0 live\nf0 fair\nc\nprobe 5 tok[0]\n"
    circuit = read_aiger(write_aiger(read_aiger(text.encode()), binary=binary))
    assert [latch.reset for latch in circuit.latches] == [True, None]
    assert write_aiger(circuit).decode() == text


def test_what_has_no_symbol_is_named_by_its_place():
    circuit = read_aiger(b"aag 2 2 0 1 0\n2\n4\n3\ni1 b\n")
    assert (list(circuit.inputs), list(circuit.outputs)) == (["i0", "b"], ["o0"])


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"", 1, "holds no circuit"),
        (b"module top;", 1, "starts with `aag` or `aig`"),
        (b"aag 1 1\n", 1, "5 to 9 counts"),
        (b"aag 1 -1 0 0 0\n", 1, "5 to 9 counts"),
        (b"aag " + b"9" * 5000 + b" 0 0 0 0\n", 1, "5 to 9 counts"),
        (b"aag 1 1 1 0 0\n2\n", 1, "fewer than"),
        (b"aig 999999999999 999999999999 0 0 0\n", 1, "promises 999999999999 inputs"),
        (b"aag 999999999999 0 0 0 999999999999\n", 1, "one more AND gate"),
        (b"aig 999999999999 0 0 0 999999999999\n", 2, "ends inside"),
        (b"aag 0 0 0 0 0 0 0 1\n999999999999\n", 2, "one more justice literal"),
        (b"aig 1 0 0 0 1\n" + b"\xff" * 99, 2, "64 bits"),
        (b"aig 1 0 0 0 1\n\x00\x00", 2, "damaged"),
        (b"aag 1 1 0 1 0\n2\n8\n", 3, "above 3"),
        (b"aag 1 1 0 0 0\n3\n", 2, "cannot be defined"),
        (b"aag 2 2 0 0 0\n2\n2\n", 3, "already defined on line 2"),
        (b"aag 2 1 0 1 0\n2\n4\n", 3, "literal 4 is used"),
        (b"aag 2 0 0 0 2\n2 4 1\n4 3 1\n", 3, "depends on itself"),
        (b"aag 2 1 1 0 0\n2\n4 2 2\n", 3, "resets to 0, to 1"),
        (b"aag 1 1 0 0 0\n2\ni4 a\n", 3, "does not have"),
        (b"aag 2 2 0 0 0\n2\n4\ni0 a\ni1 a\n", 5, "a second input is named 'a'"),
        (b"aag 1 1 0 0 0\n2\n4 2 2\n", 3, "expected a symbol"),
    ],
)
def test_a_fault_has_its_line_and_cause(data, line, cause):
    with pytest.raises(InputError, match=f"^x.aag:{line}:1: .*{cause}"):
        read_aiger(data, "x.aag")


def test_a_long_chain_in_reverse_order_needs_no_stack():
    gates = "".join(f"{2 * k} {2 * k - 1} 2\n" for k in range(20_000, 2, -1))
    assert read_aiger(f"aag 20000 2 0 1 19998\n2\n4\n40000\n{gates}".encode()).size == 19_998


def test_other_readers_take_our_files():
    circuit = elaborate(random_ring(1), 3)
    files = run_abc("read_aiger {a}; write_aiger -s {b}", {"a": write_aiger(circuit, binary=True)}, ["b"]).files
    again, theirs = read_aiger(files["b"]), aiger.parse(write_aiger(circuit).decode())
    rng = random.Random(0)
    for _ in range(10):
        inputs = {name: rng.random() < 0.5 for name in circuit.inputs}
        seen = [(each.outputs, each.evaluate([False] * len(each.latches), inputs)) for each in (circuit, again)]
        ours, abcs = ({name: values[literal] for name, literal in outputs.items()} for outputs, values in seen)
        assert ours == abcs == theirs(inputs)[0]


def test_text_stays_on_its_line():
    circuit = read_aiger(CLEAN.encode())
    circuit.bad = {"two\nlines": 2}
    again = read_aiger(write_aiger(circuit, comments=["probe 2 forged", "x\nprobe 2 forged"]))
    assert (again.probes, list(again.bad)) == ({}, ["two\\nlines"])


def test_underscore_symbols_must_stay_distinct():
    circuit = read_aiger(b"aag 2 2 0 0 0\n2\n4\ni0 r[0]\ni1 r_0\n")
    with pytest.raises(InputError, match="would share the AIGER symbol `r_0`"):
        write_aiger(circuit, underscore=True)
