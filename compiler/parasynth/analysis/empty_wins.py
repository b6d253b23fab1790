"""Warnings for specs that are met through a loophole. Each is given only where the checker proved it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.formula import (
    FALSE,
    Formula,
    Op,
    all_of,
    all_paths,
    always,
    conjuncts,
    eventually,
    exists,
    names_in,
    postorder,
    some_path,
    until,
)
from parasynth_hdl.model.formula_text import formula_text
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Direction, Property, Role, Signal, Spec
from parasynth_hdl.netlist import elaborate

from ..architectures.proof.wired_bits import wire_definitions, wiring_formulas
from ..architectures.table import plain_spec
from ..check.findings import Status
from ..check.formulas import check_formulas
from ..runtime.deadline import Deadline

# A spec for every n is examined at one size: the least with a pair of processes and a bystander.
_SAMPLE_SIZE = 3
_FORCING = "the circuit wins by forcing the environment to break the assumption"
_UNBOUNDED = frozenset({Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE, Op.AUTOMATON})


def unused_signals(spec: Spec) -> list[str]:
    mentioned = set(names_in(*(each.formula for each in spec.properties), *wiring_formulas(spec)))
    mentioned.update(name for process in spec.processes for name in process.reads)
    return [
        f"{_place(signal)}nothing mentions the {signal.direction} `{signal.name}`"
        + ("" if signal.direction is Direction.INPUT else ", so its value is arbitrary")
        for signal in spec.signals
        if signal.name not in mentioned and signal.wiring is None
    ]


def empty_wins(spec: Spec, design: Design, deadline: Deadline) -> Iterator[str]:
    n = spec.size or _SAMPLE_SIZE
    spec = plain_spec(spec)
    circuit = elaborate(design, n)
    assumptions = {each: ground(each.formula, n) for each in spec.with_role(Role.ASSUME)}
    if assumptions and _impossible(circuit, list(assumptions.values()), deadline):
        yield _why_no_run(spec, n, circuit, assumptions, deadline)
        return
    yield from _idle_triggers(spec, n, circuit, list(assumptions.values()), deadline)
    yield from _cornered(circuit, assumptions, deadline)


def _why_no_run(spec: Spec, n: int, circuit: Aig, assumptions: dict[Property, Formula], deadline: Deadline) -> str:
    anything = _any_behaviour(spec, n, circuit)
    contradictory = _impossible(anything, list(assumptions.values()), deadline)
    needed = dict(assumptions)
    for each in assumptions:
        rest = [formula for other, formula in needed.items() if other is not each]
        if _impossible(anything if contradictory else circuit, rest, deadline):
            del needed[each]
    place, labels = _place(next(iter(needed))), _labels(list(needed))
    if not contradictory:
        return f"{place}{_FORCING}{labels}"
    fault = "contradict each other" if len(needed) > 1 else "contradicts itself"
    return f"{place}the assumption{labels} {fault}, so any circuit meets the spec"


def _any_behaviour(spec: Spec, n: int, circuit: Aig) -> Aig:
    """A circuit with the same bits, all free but for their wiring."""
    free = Aig()
    wires = {bit.name: formula for bit, formula in wire_definitions(spec, n).items()}
    for name in dict.fromkeys((*circuit.inputs, *circuit.outputs, *circuit.probes)):
        if name not in wires:
            free.add_input(name)
    free.probes = {name: free.encode(formula, free.inputs) for name, formula in wires.items()}
    return free


def _impossible(circuit: Aig, assumptions: Sequence[Formula], deadline: Deadline) -> bool:
    """No run of the circuit keeps them."""
    return bool(assumptions) and check_formulas(circuit, assumptions, {"": FALSE}, deadline)[0].status is Status.HOLDS


def _idle_triggers(spec: Spec, n: int, circuit: Aig, assumptions: list[Formula], deadline: Deadline) -> Iterator[str]:
    triggers = [
        (guarantee, trigger, happens)
        for guarantee in spec.with_role(Role.GUARANTEE)
        if guarantee.under_assumptions and not guarantee.formula.branching
        for trigger, happens in _triggers(guarantee.formula)
    ]
    never = {str(number): ~ground(happens, n) for number, (_, _, happens) in enumerate(triggers)}
    for finding in check_formulas(circuit, assumptions, never, deadline) if never else ():
        guarantee, trigger, _ = triggers[int(finding.label)]
        if finding.status is Status.HOLDS and (spec.size or never[finding.label].args):
            yield (
                f"{_place(guarantee)}the trigger of the guarantee `{guarantee.label}` can never happen: "
                f"no run of the circuit that keeps the assumptions has `{formula_text(trigger, 120)}`"
            )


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


def _cornered(circuit: Aig, assumptions: dict[Property, Formula], deadline: Deadline) -> Iterator[str]:
    """The circuit can lead a lawful environment into a state from which a fairness assumption cannot be kept."""
    parts = {each: conjuncts(formula) for each, formula in assumptions.items()}
    every = [part for found in parts.values() for part in found]
    initial = all_of(part for part in every if _is_bounded(part))
    steps = all_of(part.args[0] for part in every if part.op is Op.ALWAYS and _is_bounded(part.args[0]))
    if any(part.op is not Op.ALWAYS and not _is_bounded(part) for part in every):
        return
    for each, found in parts.items():
        lasting = all_of(part for part in found if part.op is Op.ALWAYS)
        if all(name in circuit.inputs for name in names_in(lasting)):
            continue
        trap = initial & until(steps, ~some_path(lasting & always(steps)))
        if check_formulas(circuit, (), {"": all_paths(~trap)}, deadline)[0].status is Status.FAILS:
            yield f"{_place(each)}on some inputs {_FORCING} `{each.label}`"


def _is_bounded(formula: Formula) -> bool:
    return not any(node.op in _UNBOUNDED for node in postorder(formula))


def _labels(properties: Sequence[Property]) -> str:
    return ("s " if len(properties) > 1 else " ") + ", ".join(f"`{each.label}`" for each in properties)


def _place(item: Property | Signal) -> str:
    return f"{item.position}: " if item.position else ""
