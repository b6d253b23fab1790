import itertools
import random
import re

import pytest

from parasynth_hdl.circuits.state_table import state_table
from parasynth_hdl.emit import render
from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.formula import TRUE, atom
from parasynth_hdl.model.machine import Edge, Machine, State
from parasynth_hdl.model.spec import Direction, Kind, Signal, Spec
from parasynth_hdl.tables import machine_controller
from tests.support.hdl_tools import assert_formats_agree
from tests.support.random_designs import random_controller
from tests.support.stored_designs import STORED, stored_design


def holds(cover, inputs):
    return any(all(inputs[name] == value for name, value in cube) for cube in cover)


@pytest.mark.parametrize("seed", range(20))
def test_a_table_does_what_its_circuit_does(seed):
    controller = random_controller(random.Random(seed), "abcd", "xy", 3)
    circuit = controller.circuit
    rows = state_table(circuit, controller.resets, 8)
    for row, bits in itertools.product(rows, itertools.product([False, True], repeat=4)):
        inputs = dict(zip("abcd", bits, strict=True))
        values = circuit.evaluate(row.code, inputs)
        (move,) = (move for move in row.moves if holds(move.when, inputs))
        assert move is next(move for move in row.moves if holds(move.otherwise_when, inputs))
        assert rows[move.target].code == tuple(values[latch.next] for latch in circuit.latches)
        assert all(holds(row.outputs[name], inputs) == values[each] for name, each in circuit.outputs.items())


def counter(states):
    """It steps on `go`, shows `zero` in its first state, and `wraps` as it leaves its last."""
    go = atom("go")
    rows = [State(frozenset(["zero"] * (k == 0)), (Edge(go, k + 1), Edge(~go, k))) for k in range(states - 1)]
    rows.append(State(frozenset(), (Edge(TRUE, 0, frozenset({"wraps"})),)))
    signals = (Signal("go", Direction.INPUT), *(Signal(name, Direction.OUTPUT) for name in ("zero", "wraps")))
    controller = machine_controller(Machine(("go",), ("zero", "wraps"), tuple(rows)))
    return Design(Spec("counter", Kind.MACHINE, signals, (), size=1), (Template("core", controller),))


def test_a_small_machine_has_named_states(tmp_path):
    assert_formats_agree(counter(3), 1, tmp_path)
    assert re.search(r"S0_ZERO:\s+if \(go\) state <= S1_IDLE;", (tmp_path / "design.v").read_text())
    picture = render(counter(3), 1, ".dot").decode()
    assert '"0 core" -> "1 core" [label="go"]' in picture
    assert '"0 core" -> "0 core" [label="!go"]' in picture


def test_a_large_machine_is_written_as_gates_and_drawn_as_a_box(tmp_path):
    assert [0, 1] in assert_formats_agree(counter(66), 1, tmp_path, cycles=300)
    assert "case" not in (tmp_path / "design.v").read_text()
    assert b"too large to draw" in render(counter(66), 1, ".dot")


@pytest.mark.parametrize("name", STORED)
def test_pictures_need_no_system_graphviz(name, monkeypatch, capfd):
    monkeypatch.setenv("PATH", "")
    design = stored_design(name)
    picture = render(design, None, ".svg").decode()
    assert picture.count('class="cluster"') >= 2
    assert all(port.name in picture for port in design.spec.ports if port.direction is Direction.OUTPUT)
    assert capfd.readouterr() == ("", "")
