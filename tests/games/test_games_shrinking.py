"""Optimised circuits and minimised tables behave as the originals do."""

import random

import pytest

from parasynth.engines.circuits.cones import inputs_read
from parasynth.engines.circuits.shrink import shrink, table_controller
from parasynth.engines.circuits.state_tables import completed_machine, minimised, table_of
from parasynth.runtime.deadline import Deadline
from parasynth_hdl.model.formula import TRUE, atom
from parasynth_hdl.model.machine import Controller, Edge, Machine, State
from parasynth_hdl.tables import machine_controller
from tests.support.random_designs import random_controller

INPUTS = ("a", "b")


def assert_alike(one, other):
    """From each pair of resets, on every reachable pair of states."""
    letters = [{"a": a, "b": b} for a in (False, True) for b in (False, True)]
    pairs = list(zip(one.resets, other.resets, strict=True))
    for pair in pairs:
        for letter in letters:
            (shown, after), (other_shown, other_after) = map(step, (one, other), pair, (letter, letter))
            assert shown == other_shown
            if (after, other_after) not in pairs:
                pairs.append((after, other_after))


def step(controller, state, letter):
    circuit = controller.circuit
    values = circuit.evaluate(state, letter)
    shown = {name: values[literal] for name, literal in circuit.outputs.items()}
    return shown, tuple(values[latch.next] for latch in circuit.latches)


def random_machine(rng, count):
    a, b = map(atom, INPUTS)

    def some(*names):
        return frozenset(name for name in names if rng.random() < 0.5)

    def edges():
        return tuple(Edge(when, rng.randrange(count), some("z")) for when in rng.choice([[TRUE], [a, ~a & b, ~a & ~b]]))

    return Machine(INPUTS, ("x", "y", "z"), tuple(State(some("x", "y"), edges()) for _ in range(count)), (0, count - 1))


@pytest.mark.parametrize("resets", [1, 2])
@pytest.mark.parametrize("seed", range(8))
def test_shrinking_keeps_behaviour_from_every_reset(seed, resets):
    rng = random.Random(seed)
    circuit = random_controller(rng, INPUTS, ("x", "y", "z"), 4, gates=60, moore=("x",)).circuit
    first = tuple(latch.reset for latch in circuit.latches)
    original = Controller(circuit, (first, tuple(not value for value in first))[:resets])
    small = shrink(original)
    assert_alike(original, small)
    assert small.circuit.size <= circuit.size
    before = inputs_read(circuit)
    assert all(read <= before[name] for name, read in inputs_read(small.circuit).items())


@pytest.mark.parametrize("count", [1, 2, 3, 5, 9, 20])
def test_a_table_and_its_circuit_agree(count):
    machine = random_machine(random.Random(count), count)
    controller = table_controller(machine)
    assert_alike(machine_controller(machine), controller)
    assert controller.machine is machine
    assert not inputs_read(controller.circuit)["x"]


def test_a_passed_deadline_still_gives_a_circuit():
    machine = random_machine(random.Random(0), 6)
    assert_alike(machine_controller(machine), table_controller(machine, Deadline(0)))


@pytest.mark.parametrize("seed", range(10))
def test_minimising_undoes_a_doubling_of_the_states(seed):
    rng = random.Random(seed)
    machine = random_machine(rng, 7)
    copies = tuple(
        State(state.high, tuple(Edge(edge.when, edge.target + rng.choice((0, 7)), edge.high) for edge in state.edges))
        for state in machine.states * 2
    )
    doubled = Machine(machine.inputs, machine.outputs, copies, machine.starts)
    smallest, again = (completed_machine(minimised(table_of(each), 14)) for each in (machine, doubled))
    assert len(again.states) == len(smallest.states) <= 7
    assert_alike(machine_controller(machine), machine_controller(again))


def test_states_merge_where_inputs_are_unspecified():
    a = atom("a")
    states = (State(frozenset(), (Edge(a, 1, frozenset("z")),)), State(frozenset(), (Edge(~a, 0),)))
    (state,) = completed_machine(minimised(table_of(Machine(INPUTS, ("z",), states)), 2)).states
    assert set(state.edges) == {Edge(a, 0, frozenset("z")), Edge(~a, 0)}
