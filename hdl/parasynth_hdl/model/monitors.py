"""A spec's properties at one size, as circuits that watch a design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from .aig import Aig

# An input of `Monitors.complete` whose name starts so watches nothing: the model checker chooses it.
GUESS = "monitor.guess"


@dataclass(frozen=True)
class Monitors:
    """An input is named after the ground bit that it watches, a port or a probe of the netlist.

    Latches reset to 0. Sections are keyed by label, and there are no outputs.
    """

    safety: Aig  # only `bad` and `constraints`, and no guesses: for assertions and assumptions
    complete: Aig  # all four sections of AIGER 1.9
    notes: tuple[tuple[str, str], ...] = ()  # (label, what is left out and why), for file headers
    for_abc: bool = False  # in AIGER, liveness becomes `bad` too, and the outputs are left out


def attach(circuit: Aig, monitor: Aig) -> None:
    """Add a monitor's logic and sections to a netlist. Its guesses become inputs after the ports."""
    bits: Mapping[str, int] = circuit.probes | circuit.outputs | circuit.inputs
    sources = {
        literal: circuit.add_input(name) if name.startswith(GUESS) else bits[name]
        for name, literal in monitor.inputs.items()
    }
    latches = [circuit.add_latch(f"monitor.state[{number}]") for number in range(len(monitor.latches))]
    sources.update((theirs.literal, ours.literal) for theirs, ours in zip(monitor.latches, latches, strict=True))
    copied = circuit.copy_gates(monitor, sources)
    for theirs, ours in zip(monitor.latches, latches, strict=True):
        ours.next = copied[theirs.next]
    circuit.bad = {label: copied[literal] for label, literal in monitor.bad.items()}
    circuit.constraints = {label: copied[literal] for label, literal in monitor.constraints.items()}
    circuit.justice = {label: [copied[each] for each in literals] for label, literals in monitor.justice.items()}
    circuit.fairness = {label: copied[literal] for label, literal in monitor.fairness.items()}
