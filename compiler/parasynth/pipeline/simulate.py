"""Simulates a design, under random inputs that keep the assumptions or under inputs from a file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import FALSE, Formula, names_in
from parasynth_hdl.model.spec import TOKEN, Direction, Kind
from parasynth_hdl.model.trace import Trace
from parasynth_hdl.netlist import elaborate
from parasynth_hdl.simulation.buses import vectors
from parasynth_hdl.simulation.responses import Response, responses
from parasynth_hdl.simulation.running import run
from parasynth_hdl.simulation.stimulus_file import MAX_CYCLES, read_stimulus
from parasynth_hdl.simulation.waits import Waits, measure_waits, waits_text
from parasynth_hdl.simulation.waveform import waveform_text

from ..architectures.table import plain_spec
from ..check.instances import TOO_LARGE, ground_assumptions
from ..check.stimulus.driver import random_run
from ..check.temporal.on_traces import first_violation

DEFAULT_CYCLES = 64
_SHOWN_CYCLES = 240
_SHOWN_PROCESSES = 8


@dataclass(frozen=True)
class Simulation:
    trace: Trace
    waits: tuple[Waits, ...]
    text: str  # the waveform and the waits, for a terminal
    warnings: tuple[str, ...]


def simulate(
    design: Design, n: int, cycles: int | None = None, seed: int = 0, stimulus: Path | None = None
) -> Simulation:
    """Without `cycles`, a stimulus runs to its end. If `cycles` is more, its last values stay."""
    if cycles is not None and not 1 <= cycles <= MAX_CYCLES:
        raise InputError(f"--cycles must be from 1 to {MAX_CYCLES}, not {cycles}")
    spec, netlist = design.spec, elaborate(design, n)
    assumed = ground_assumptions(plain_spec(spec), n)
    ignored = [label for label, formula in assumed.items() if formula is TOO_LARGE or formula.branching]
    warnings = [f"the assumption {label} is ignored: it is too large or has a path quantifier" for label in ignored]
    assumed = {label: formula for label, formula in assumed.items() if label not in ignored}
    clients = responses(spec, n)
    if stimulus is None:
        holds = _holds(clients, netlist.inputs)
        trace = random_run(netlist, list(assumed.values()), holds, cycles or DEFAULT_CYCLES, seed)
    else:
        given = read_stimulus(stimulus, [port for port in spec.ports if port.direction is Direction.INPUT], n)
        trace = run(netlist, (given[min(cycle, len(given) - 1)] for cycle in range(cycles or len(given))))
        warnings += _broken_assumptions(trace, assumed)
    waits = tuple(measure_waits(trace, client) for client in clients)
    text = _waveform(design, n, trace) + (f"\n{waits_text(waits)}" if waits else "")
    return Simulation(trace, waits, text.rstrip("\n"), tuple(warnings))


def _holds(clients: Sequence[Response], inputs: Mapping[str, int]) -> dict[str, Formula]:
    """A client keeps its request up until it is answered."""
    holds: dict[str, Formula] = {}
    for client in clients:
        for bit in filter(inputs.__contains__, names_in(client.request)):
            holds[bit] = holds.get(bit, FALSE) | client.unanswered
    return holds


def _broken_assumptions(trace: Trace, assumed: Mapping[str, Formula]) -> list[str]:
    return [
        f"the stimulus breaks the assumption {label} in cycle {cycle}, so the guarantees need not hold"
        for label, formula in assumed.items()
        if (cycle := first_violation(trace, formula)) is not None
    ]


def _waveform(design: Design, n: int, trace: Trace) -> str:
    """The ports and the token, as far as a terminal can take them."""
    spec, processes = design.spec, min(n, _SHOWN_PROCESSES)
    bits: list[str] = []
    buses: set[str] = set()
    for port in spec.ports:
        own = port.bits(processes if port.per_process else n)
        bits += own
        if port.width is not None or port.holds_index:
            buses.update(vectors(own))
    if spec.kind is Kind.RING and design.selector is None:
        bits += (f"{TOKEN}[{process}]" for process in range(processes))
    text = waveform_text(Trace(trace.cycles[:_SHOWN_CYCLES]), bits, buses)
    cuts = [f"{processes} of {n} processes"] * (n > processes)
    cuts += [f"{_SHOWN_CYCLES} of {len(trace.cycles)} cycles"] * (len(trace.cycles) > _SHOWN_CYCLES)
    return text + (f"(the first {' and '.join(cuts)}; --vcd saves them all)\n" if cuts else "")
