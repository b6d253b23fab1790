"""The run of an environment's strategy against a circuit."""

from __future__ import annotations

from collections import defaultdict

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.netlist import elaborate

_LONGEST_PLAY = 256


def play(environment: Aig, design: Design) -> Trace:
    """Both sides are deterministic, so the play ends in a loop."""
    system = elaborate(design, design.spec.size or 1)
    states = (_reset(environment), _reset(system))
    seen: dict[tuple[tuple[bool, ...], tuple[bool, ...]], int] = {}
    cycles: list[dict[str, bool]] = []
    while states not in seen and len(cycles) < _LONGEST_PLAY:
        seen[states] = len(cycles)
        bits: dict[str, bool] = defaultdict(bool)
        # Whichever side moves first ignores the other's move, so it settles in this many rounds.
        for _ in range(2):
            _step(system, states[1], bits)
            environment_next = _step(environment, states[0], bits)
        states = (environment_next, _step(system, states[1], bits))
        cycles.append({name: bits[name] for name in (*system.inputs, *system.outputs, *system.probes)})
    return Trace(tuple(cycles), seen.get(states))


def _reset(circuit: Aig) -> tuple[bool, ...]:
    return tuple(bool(latch.reset) for latch in circuit.latches)


def _step(circuit: Aig, state: tuple[bool, ...], bits: dict[str, bool]) -> tuple[bool, ...]:
    """Write the circuit's outputs into `bits`, and give its next state."""
    values = circuit.evaluate(state, bits)
    bits.update({name: values[literal] for name, literal in (circuit.probes | circuit.outputs).items()})
    return tuple(values[latch.next] for latch in circuit.latches)
