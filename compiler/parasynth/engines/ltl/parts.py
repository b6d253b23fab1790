"""Solves a problem part by part, and puts the answers together."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import TRUE
from parasynth_hdl.model.machine import Controller

from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..circuits.shrink import shrink
from ..circuits.state_tables import with_machine
from ..problem import Outcome, Problem
from .polarity import hold_monotone_signals
from .splitting import independent_parts

ENGINE = "game"


def solve_ltl(problem: Problem, solve_part: Callable[[Problem, Deadline], Outcome], deadline: Deadline) -> Outcome:
    interface = problem.interface
    if interface.starts != (TRUE,):
        return solve_part(problem, deadline)
    simpler, held = hold_monotone_signals(problem)
    problems, outcomes = independent_parts(simpler), []
    for part in problems:
        outcome = solve_part(part, deadline)
        if outcome.verdict is Verdict.UNREALIZABLE:
            strategy = outcome.counter_strategy
            whole = strategy and _side_by_side([strategy], interface.outputs, interface.inputs, held)
            return replace(outcome, counter_strategy=whole)
        outcomes.append(outcome)
    if unknown := [outcome for outcome in outcomes if outcome.verdict is Verdict.UNKNOWN]:
        return unknown[0]
    if len(problems) == 1 and problems[0].interface == interface:
        return outcomes[0]
    parts = [outcome.controllers[0] for outcome in outcomes]
    controller = _side_by_side(parts, interface.inputs, interface.outputs, held)
    controller = with_machine(shrink(controller, deadline) if len(parts) > 1 else controller, interface.moore)
    engines = "+".join(dict.fromkeys(outcome.engine for outcome in outcomes))
    return Outcome(Verdict.REALIZABLE, engines or ENGINE, (controller,))


def _side_by_side(
    parts: Sequence[Controller], inputs: Sequence[str], outputs: Sequence[str], held: Mapping[str, bool]
) -> Controller:
    """An output that no part drives has its held value, or is low."""
    circuit = Aig()
    ports = {name: circuit.add_input(name) for name in inputs}
    circuit.outputs = {name: HIGH if held.get(name) else LOW for name in outputs}
    for part in (each.circuit for each in parts):
        latches = [circuit.add_latch(f"state[{len(circuit.latches)}]", latch.reset) for latch in part.latches]
        sources = {literal: ports[name] for name, literal in part.inputs.items()}
        sources.update((theirs.literal, ours.literal) for theirs, ours in zip(part.latches, latches, strict=True))
        copied = circuit.copy_gates(part, sources)
        for theirs, ours in zip(part.latches, latches, strict=True):
            ours.next = copied[theirs.next]
        circuit.outputs.update((name, copied[literal]) for name, literal in part.outputs.items())
    return Controller(circuit, (tuple(value for part in parts for value in part.resets[0]),))
