"""A template to its record and back."""

from __future__ import annotations

from ..circuits import canonical_numbering
from ..interconnects.faults import condition_faults
from ..model.aig import HIGH, LOW, Aig
from ..model.design import Template
from ..model.machine import Controller, Edge, Machine, State
from .damage import Damaged, refuse, require, require_distinct
from .formulas import FormulaReader, FormulaWriter
from .schema import EdgeRecord, StateRecord, TableRecord, TemplateRecord


def template_record(template: Template, formulas: FormulaWriter) -> TemplateRecord:
    circuit, machine = template.controller.circuit, template.controller.machine
    number = canonical_numbering(circuit)
    return TemplateRecord(
        name=template.name,
        inputs=tuple(circuit.inputs),
        latches=tuple(number[latch.next] for latch in circuit.latches),
        gates=tuple((number[a], number[b]) for a, b in circuit.gates),
        outputs=tuple((name, number[literal]) for name, literal in circuit.outputs.items()),
        resets=tuple(tuple(map(bool, reset)) for reset in template.controller.resets),
        table=_table_record(machine, formulas) if machine else None,
    )


def _table_record(machine: Machine, formulas: FormulaWriter) -> TableRecord:
    states = tuple(
        StateRecord(
            tuple(sorted(state.high)),
            tuple(EdgeRecord(formulas.row(edge.when), edge.target, tuple(sorted(edge.high))) for edge in state.edges),
        )
        for state in machine.states
    )
    return TableRecord(machine.inputs, machine.outputs, machine.starts, states)


def read_template_record(record: TemplateRecord, formulas: FormulaReader) -> Template:
    try:
        machine = _machine(record.table, formulas) if record.table else None
        return Template(record.name, Controller(_circuit(record), record.resets, machine))
    except Damaged as damage:
        raise Damaged(f"template {record.name!r}: {damage}") from None


def _circuit(record: TemplateRecord) -> Aig:
    require_distinct((*record.inputs, *(name for name, _ in record.outputs)), "ports")
    require(record.resets, "it has no reset state")
    require(all(len(reset) == len(record.latches) for reset in record.resets), "a reset state does not fit its latches")
    circuit = Aig()
    ours = [LOW, HIGH]

    def define(literal: int) -> None:
        ours.extend((literal, literal ^ 1))

    def use(literal: int) -> int:
        require(literal < len(ours), f"literal {literal} is used but not defined before")
        return ours[literal]

    for name in record.inputs:
        define(circuit.add_input(name))
    for number, reset in enumerate(record.resets[0]):
        define(circuit.add_latch(f"state[{number}]", reset).literal)
    for a, b in record.gates:
        define(circuit.and_(use(a), use(b)))
    for latch, literal in zip(circuit.latches, record.latches, strict=True):
        latch.next = use(literal)
    circuit.outputs = {name: use(literal) for name, literal in record.outputs}
    return circuit


def _machine(record: TableRecord, formulas: FormulaReader) -> Machine:
    states = tuple(
        State(
            frozenset(state.high),
            tuple(Edge(formulas.formula(edge.when), edge.target, frozenset(edge.high)) for edge in state.edges),
        )
        for state in record.states
    )
    edges = [edge for state in states for edge in state.edges]
    reached = (*record.starts, *(edge.target for edge in edges))
    require(record.starts and max(reached) < len(states), "its table starts at or leads to a state that it lacks")
    raised = frozenset().union(*(state.high for state in states), *(edge.high for edge in edges))
    require(raised.issubset(record.outputs), "its table raises an output that it lacks")
    refuse(condition_faults([edge.when for edge in edges], set(record.inputs)))
    return Machine(record.inputs, record.outputs, states, record.starts)
