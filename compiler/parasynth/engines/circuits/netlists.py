"""Sequential logic held in BDDs, and its conversion to and from gates."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.machine import Controller

from ..bdds import Bdd, GateBuilder, Manager, conjoin, declare_beside, disjoin, restrict, tidied

# A cover is usually the smaller circuit, but it can take exponential time.
_COVER_NODES = 600


@dataclass(frozen=True)
class Logic:
    """Every name is a variable of the manager. A wire may read the wires before it."""

    manager: Manager
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]  # some of the wires
    wires: Mapping[str, Bdd]
    latches: Mapping[str, Bdd]  # each one's next value
    starts: tuple[frozenset[str], ...]  # the latches that are high in each initial state
    care: Bdd  # outside it, what the functions give does not matter

    @property
    def initial(self) -> Bdd:
        states = (self.manager.cube({name: name in high for name in self.latches}) for high in self.starts)
        return disjoin(self.manager, states)

    @property
    def wiring(self) -> Bdd:
        return conjoin(self.manager, (self.manager.var(name).equiv(value) for name, value in self.wires.items()))


def controller_of(logic: Logic, covers: bool = True) -> Controller:
    """Gates for the logic, from covers where those are affordable, or else from multiplexers."""
    manager = logic.manager
    reordering = manager.configure(reordering=False)["reordering"]
    circuit = Aig()
    resets = tuple(tuple(name in high for name in logic.latches) for high in logic.starts)
    literals = {name: circuit.add_input(name) for name in logic.inputs}
    for number, name in enumerate(logic.latches):
        literals[name] = circuit.add_latch(f"state[{number}]", resets[0][number]).literal
    builder = GateBuilder(manager, circuit, literals)
    cared = logic.care.support

    def gates(function: Bdd) -> int:
        if not covers or function.dag_size > _COVER_NODES:
            return builder.multiplexers(function)
        care = manager.exist(cared - function.support, logic.care)
        if care.dag_size > _COVER_NODES:
            return builder.multiplexers(min(function, restrict(function, care), key=lambda each: each.dag_size))
        return builder.smaller_cover(function & care, ~function & care)

    for name, function in logic.wires.items():
        literals[name] = gates(function)
    for latch, function in zip(circuit.latches, logic.latches.values(), strict=True):
        latch.next = gates(function)
    circuit.outputs = {name: literals[name] for name in logic.outputs}
    manager.configure(reordering=reordering)
    return Controller(circuit, resets)


def logic_of(controller: Controller, manager: Manager) -> Logic:
    """The circuit's functions. The manager must have a variable for each input."""
    circuit = controller.circuit
    names = [f"\0circuit{number}" for number in range(len(circuit.latches))]
    values = {0: manager.false} | {literal: manager.var(name) for name, literal in circuit.inputs.items()}
    for name, latch in zip(names, circuit.latches, strict=True):
        values[latch.literal] = declare_beside(manager, name, None)

    def value(literal: int) -> Bdd:
        return ~values[literal ^ 1] if literal & 1 else values[literal]

    for (a, b), literal in circuit.gates.items():
        values[literal] = tidied(value(a) & value(b))
    wires = {name: value(literal) for name, literal in circuit.outputs.items()}
    for name, function in wires.items():
        declare_beside(manager, name, max(function.support, key=manager.level_of_var, default=None))
    latches = {name: value(latch.next) for name, latch in zip(names, circuit.latches, strict=True)}
    starts = tuple(
        frozenset(name for name, high in zip(names, reset, strict=True) if high) for reset in controller.resets
    )
    return Logic(manager, tuple(circuit.inputs), tuple(wires), wires, latches, starts, manager.true)
