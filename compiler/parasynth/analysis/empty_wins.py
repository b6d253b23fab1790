"""Warnings for specs that a circuit meets through a loophole. Each is given only where it was proved."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import (
    TRUE,
    Formula,
    Op,
    all_of,
    always,
    conjuncts,
    eventually,
    exists,
    names_in,
)
from parasynth_hdl.model.formula_text import formula_text
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Property, Role, Spec
from parasynth_hdl.model.wording import SpecWarning
from parasynth_hdl.netlist import elaborate

from ..architectures.proof.wired_bits import wire_definitions
from ..architectures.table import plain_spec
from ..runtime.deadline import Deadline
from .naming import about, contradiction, named
from .plain_ltl import is_bounded
from .provers import BoundedProver, Prover, TimedProver
from .vacuity import least_subset

# A spec for every n is examined at one size: the least with a pair of processes and a bystander.
_SAMPLE_SIZE = 3
_FORCING = "the circuit wins by forcing the environment to break"


def empty_wins(spec: Spec, design: Design) -> list[SpecWarning]:
    """Those that a fixed amount of work finds."""
    return list(_loopholes(spec, design, BoundedProver()))


def timely_empty_wins(spec: Spec, design: Design, deadline: Deadline) -> Iterator[SpecWarning | None]:
    """Those that the checker finds in time, which go in no header; then None, if there are no others."""
    prover = TimedProver(deadline)
    for warning in _loopholes(spec, design, prover):
        yield replace(warning, label="")
    if prover.complete:
        yield None


def _loopholes(spec: Spec, design: Design, prover: Prover) -> Iterator[SpecWarning]:
    n = spec.size or _SAMPLE_SIZE
    spec = plain_spec(spec)
    circuit = elaborate(design, n)
    assumptions = {each: ground(each.formula, n) for each in spec.with_role(Role.ASSUME)}
    if assumptions and _impossible(circuit, list(assumptions.values()), prover):
        yield _why_no_run(spec, n, circuit, assumptions, prover)
        return
    yield from _idle_triggers(spec, n, circuit, list(assumptions.values()), prover)
    yield from _cornered(circuit, assumptions, prover)


def _why_no_run(spec: Spec, n: int, circuit: Aig, assumptions: dict[Property, Formula], prover: Prover) -> SpecWarning:
    anything = _any_behaviour(spec, n, circuit)
    contradictory = _impossible(anything, list(assumptions.values()), prover)
    subject = anything if contradictory else circuit
    needed = least_subset(list(assumptions), lambda rest: _impossible(subject, [assumptions[e] for e in rest], prover))
    return contradiction(needed) if contradictory else about(needed[0], f"{_FORCING} {named(*needed)}")


def _any_behaviour(spec: Spec, n: int, circuit: Aig) -> Aig:
    """A circuit with the same bits, all free but for their wiring."""
    free = Aig()
    wires = {bit.name: formula for bit, formula in wire_definitions(spec, n).items()}
    for name in dict.fromkeys((*circuit.inputs, *circuit.outputs, *circuit.probes)):
        if name not in wires:
            free.add_input(name)
    free.probes = {name: free.encode(formula, free.inputs) for name, formula in wires.items()}
    return free


def _impossible(circuit: Aig, assumptions: Sequence[Formula], prover: Prover) -> bool:
    """No run of the circuit keeps them."""
    return bool(assumptions) and prover.never(circuit, assumptions, [TRUE])[0]


def _idle_triggers(spec: Spec, n: int, circuit: Aig, facts: list[Formula], prover: Prover) -> Iterator[SpecWarning]:
    triggers = [
        (guarantee, trigger, ground(happens, n))
        for guarantee in spec.with_role(Role.GUARANTEE)
        if guarantee.under_assumptions and not guarantee.formula.branching
        for trigger, happens in _triggers(guarantee.with_history or guarantee.formula)
        if not guarantee.with_history or {signal.name for signal in spec.signals}.issuperset(names_in(happens))
    ]
    # A trigger that needs more processes than the sample has is left alone.
    triggers = [each for each in triggers if spec.size or each[2].args]
    idle = prover.never(circuit, facts, [happens for _, _, happens in triggers]) if triggers else []
    for (guarantee, trigger, _), is_idle in zip(triggers, idle, strict=True):
        if is_idle:
            why = f"no run of the circuit that keeps the assumptions has `{formula_text(trigger, 120)}`"
            yield about(guarantee, f"the trigger of {named(guarantee)} can never happen: {why}")


def _triggers(formula: Formula) -> list[tuple[Formula, Formula]]:
    """For each `G (trigger -> response)` at the top: the trigger, and the formula that it happens somewhere."""
    found = []
    stack: list[tuple[Formula, tuple[Formula, ...]]] = [(formula, ())]
    while stack:
        node, context = stack.pop()
        selects_processes = node.op is Op.IMPLIES and not names_in(node.args[0])
        if node.op is Op.AND:
            stack += [(arg, context) for arg in reversed(node.args)]
        elif node.op in (Op.ALWAYS, Op.FORALL) or selects_processes:
            stack.append((node.args[-1], (node, *context)))
        elif node.op is Op.IMPLIES and node.args[1].temporal and any(outer.op is Op.ALWAYS for outer in context):
            found.append((node.args[0], _somewhere(node.args[0], context)))
    return found


def _somewhere(formula: Formula, context: Sequence[Formula]) -> Formula:
    for outer in context:
        if outer.op is Op.IMPLIES:
            formula = outer.args[0] & formula
        else:
            formula = eventually(formula) if outer.op is Op.ALWAYS else exists(outer.data, formula)
    return formula


def _cornered(circuit: Aig, assumptions: dict[Property, Formula], prover: Prover) -> Iterator[SpecWarning]:
    """The circuit can lead a lawful environment into a state from which a fairness assumption cannot be kept."""
    parts = {each: conjuncts(formula) for each, formula in assumptions.items()}
    every = [part for found in parts.values() for part in found]
    initial = all_of(part for part in every if is_bounded(part))
    steps = all_of(part.args[0] for part in every if part.op is Op.ALWAYS and is_bounded(part.args[0]))
    if any(part.op is not Op.ALWAYS and not is_bounded(part) for part in every):
        return
    for each, found in parts.items():
        lasting = all_of(part for part in found if part.op is Op.ALWAYS)
        if all(name in circuit.inputs for name in names_in(lasting)):
            continue
        if prover.leads_astray(circuit, initial, steps, lasting & always(steps)):
            yield about(each, f"on some inputs {_FORCING} {named(each)}")
