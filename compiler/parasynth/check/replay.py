"""Counterexamples are run on the whole circuit and judged by `on_traces` before anyone sees them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, all_of, names_in
from parasynth_hdl.model.trace import Trace

from ..runtime.jobs import JobFailed
from .circuit.cone import Cone, Fanin, named_bits
from .goals import Goal
from .temporal.on_traces import first_violation, shows

# Latches that the property does not depend on may need several rounds of the loop to repeat.
_MAX_ROUNDS = 16
_NO_REPLAY = "a counterexample did not replay on the circuit"


@dataclass(frozen=True)
class Run:
    """Input values, as the literals that are high, which break a goal."""

    start: frozenset[int]  # the latches with no reset value that start high
    inputs: tuple[frozenset[int], ...]
    loop: int | None


# Stands for a run that was shown to exist, but has too many cycles to write down.
TOO_LONG = Run(frozenset(), (), None)


def run_in(cone: Cone, start: Iterable[int], inputs: Iterable[Iterable[int]], loop: int | None) -> Run:
    """The run of the whole circuit for one of a cone."""

    def outside(literals: Iterable[int]) -> frozenset[int]:
        return frozenset(cone.origin[literal] for literal in literals if literal in cone.origin)

    return Run(outside(start), tuple(map(outside, inputs)), loop)


def counterexample(circuit: Aig, goal: Goal, run: Run) -> Trace:
    """The trace of `run`, cut where the violation is certain. Raises JobFailed if it breaks nothing."""
    trace = _replayed(circuit, run, names_in(goal.formula, *goal.assumptions))
    if not shows(trace, all_of([*goal.assumptions, ~goal.formula])):
        raise JobFailed(_NO_REPLAY)
    cycle = first_violation(trace, goal.formula)
    return trace if cycle is None else Trace(trace.cycles[: cycle + 1])


def breaks(circuit: Aig, run: Run, formulas: Mapping[int, Formula]) -> list[int]:
    """The keys of the formulas that a run breaks. Raises JobFailed if there is none."""
    trace = _replayed(circuit, run, names_in(*formulas.values()))
    if broken := [key for key, formula in formulas.items() if shows(trace, ~formula)]:
        return broken
    raise JobFailed(_NO_REPLAY)


def _replayed(circuit: Aig, run: Run, needed: Sequence[str]) -> Trace:
    bits = named_bits(circuit)
    names = list(circuit.inputs | circuit.outputs | circuit.probes)
    state = tuple(latch.literal in run.start if latch.reset is None else latch.reset for latch in circuit.latches)
    states, cycles = [state], []

    def play(inputs: Sequence[frozenset[int]]) -> None:
        for high in inputs:
            values = circuit.evaluate(states[-1], {name: bit in high for name, bit in circuit.inputs.items()})
            cycles.append({name: values[bits[name]] for name in names})
            states.append(tuple(values[latch.next] for latch in circuit.latches))

    play(run.inputs)
    if run.loop is None:
        return Trace(tuple(cycles))
    period = len(run.inputs) - run.loop
    for _ in range(_MAX_ROUNDS):
        for loop in range(run.loop, len(cycles), period):
            if states[loop] == states[-1]:
                return Trace(tuple(cycles), loop)
        play(run.inputs[run.loop :])
    # Show only the bits that repeat with the loop.
    fanin = Fanin(circuit)
    ends = zip(circuit.latches, states[run.loop], states[len(run.inputs)], strict=True)
    drifting = {latch.literal for latch, before, after in ends if before != after}
    kept = [*circuit.inputs, *needed]
    if drifting.intersection(fanin.sources((bits[name] for name in kept), through_latches=True)):
        raise JobFailed("the loop of a counterexample does not close")
    return Trace(tuple({name: cycle[name] for name in kept} for cycle in cycles[: len(run.inputs)]), run.loop)
