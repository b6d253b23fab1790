"""Several fixed processes, each seeing only what it reads, from LTL or CTL*."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from graphlib import TopologicalSorter

from parasynth_hdl.model.design import Design, Template
from parasynth_hdl.model.formula import Formula, atom, names_in
from parasynth_hdl.model.spec import Process, Spec

from ...engines.ctl.solve import solve_ctl
from ...engines.problem import Composition, DistributedProblem, Instance, Interface, Obligation, Outcome
from ...options import Options
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..fixed_size import machine_problem
from ..interface import Refute, Synthesis
from ..proof.wired_bits import played_registers, register_rules, wire_definitions

_FEW_STATES = 4


def search(spec: Spec, options: Options, deadline: Deadline, _: Refute) -> Synthesis:
    outcome = _with_free_registers(spec, options, deadline) or solve_ctl(network_problem(spec), options, deadline)
    if outcome.verdict is not Verdict.REALIZABLE:
        return Synthesis(outcome.verdict, outcome.engine, reason=outcome.reason)
    pairs = zip(spec.processes, outcome.controllers[: len(spec.processes)], strict=True)
    design = Design(spec, tuple(Template(process.name, controller) for process, controller in pairs), spec.size)
    return Synthesis(Verdict.REALIZABLE, outcome.engine, design, outcome.minimal, steps=("one machine per process",))


def _with_free_registers(spec: Spec, options: Options, deadline: Deadline) -> Outcome | None:
    """A win against any values of the registers, which needs no automaton that follows them; or None."""
    if not played_registers(spec) or options.minimal or any(each.formula.branching for each in spec.properties):
        return None
    few_states = replace(options, max_states=min(options.max_states or _FEW_STATES, _FEW_STATES))
    limit = options.policy.branching.free_registers.deadline(deadline)
    outcome = solve_ctl(network_problem(spec, ruled=False), few_states, limit)
    return replace(outcome, minimal=False) if outcome.verdict is Verdict.REALIZABLE else None


def network_problem(spec: Spec, ruled: bool = True) -> DistributedProblem:
    """One template for each process, in the order declared.

    The environment plays the registers, under their rules if `ruled`. A path quantifier would see the paths that break
    those, so with one, a last template stands in for the registers.
    """
    n, whole = spec.size or 1, machine_problem(spec)
    wires = wire_definitions(spec, n)
    templates = tuple(_interface(spec, process) for process in spec.processes)
    instances = [_instance(number, template, wires) for number, template in enumerate(templates)]
    ordered = tuple(instances[number] for number in _evaluation_order(spec.processes, instances))
    inputs, obligations = whole.interface.inputs, whole.obligations
    if registers := played_registers(spec):
        held, rules = tuple(bit for signal in registers for bit in signal.bits(n)), register_rules(spec, registers, n)
        if whole.formula.branching:
            templates += (Interface(tuple(bit for bit in names_in(*rules) if bit not in held), held, frozenset(held)),)
            ordered += (_instance(len(instances), templates[-1], wires),)
        else:
            inputs += held
            obligations = tuple(
                Obligation((*rules * ruled, *each.assumptions), rest)
                for each in obligations
                if (rest := tuple(formula for formula in each.guarantees if formula not in rules))
            )
    return DistributedProblem(templates, (Composition(inputs, ordered, obligations),))


def _interface(spec: Spec, process: Process) -> Interface:
    def bits(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(bit for name in names for bit in spec.signal(name).bits(spec.size or 1))

    outputs = bits(process.drives)
    return Interface(bits(process.reads), outputs, frozenset(outputs if process.moore else ()))


def _instance(number: int, template: Interface, wires: Mapping[Formula, Formula]) -> Instance:
    return Instance(number, tuple(wires.get(bit, bit) for bit in map(atom, template.inputs)), template.outputs)


def _evaluation_order(processes: Sequence[Process], instances: Sequence[Instance]) -> list[int]:
    """Each process after the Mealy processes that it reads. The reader has refused loops among those."""
    drivers = {bit: each.template for each in instances if not processes[each.template].moore for bit in each.drives}
    graph = {each.template: [drivers[bit] for bit in names_in(*each.reads) if bit in drivers] for each in instances}
    return list(TopologicalSorter(graph).static_order())
