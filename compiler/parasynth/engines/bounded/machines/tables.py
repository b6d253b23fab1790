"""Machines as tables over the letters of an alphabet, and the ways between them, circuits and edge conditions."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from parasynth_hdl.model.formula import TRUE, atom, constant, names_in, substitute
from parasynth_hdl.model.machine import Controller, Edge, Machine, State

from ...problem import Interface
from .alphabet import Alphabet
from .truth_tables import formula_between

Answer: TypeAlias = tuple[int, frozenset[str]]  # the next state, and the Mealy outputs that are high


class Row(NamedTuple):
    high: frozenset[str]
    answers: tuple[Answer, ...]  # for each letter


class Table(NamedTuple):
    rows: tuple[Row, ...]
    starts: tuple[int, ...]


def edge_on(state: State, valuation: Mapping[str, bool]) -> Edge | None:
    """Inputs that the valuation leaves out are low."""
    for edge in state.edges:
        values = {atom(name): constant(valuation.get(name, False)) for name in names_in(edge.when)}
        if substitute(edge.when, values) is TRUE:
            return edge
    return None


def circuit_table(controller: Controller, interface: Interface, alphabet: Alphabet, limit: int) -> Table | None:
    """What the circuit does on the letters, or None if it reaches more than `limit` states."""
    circuit = controller.circuit
    letters = range(len(alphabet.letters))
    always = alphabet.matching(())
    # Each literal's value is a set of letters, so that one pass over the gates serves them all.
    values = [0, always] * (circuit.variables + 1)
    for name, literal in circuit.inputs.items():
        if name in alphabet.inputs:
            values[literal] = alphabet.matching(((name, True),))
            values[literal ^ 1] = always ^ values[literal]
    numbers = {state: number for number, state in enumerate(dict.fromkeys(controller.resets))}
    queue = list(numbers)
    rows = []
    for state in queue:
        for latch, value in zip(circuit.latches, state, strict=True):
            values[latch.literal], values[latch.literal ^ 1] = (always, 0) if value else (0, always)
        for (a, b), literal in circuit.gates.items():
            values[literal] = values[a] & values[b]
            values[literal ^ 1] = always ^ values[literal]
        answers = []
        for letter in letters:
            target = tuple(bool(values[latch.next] >> letter & 1) for latch in circuit.latches)
            if target not in numbers:
                numbers[target] = len(queue)
                queue.append(target)
            high = frozenset(name for name, literal in circuit.outputs.items() if values[literal] >> letter & 1)
            answers.append((numbers[target], high - interface.moore))
        if len(queue) > limit:
            return None
        rows.append(Row(high & interface.moore, tuple(answers)))
    return Table(tuple(rows), tuple(numbers[reset] for reset in controller.resets))


def reduced(table: Table) -> Table:
    """The reachable states, one of each class of equivalent ones, in breadth-first order."""
    classes = _numbered([(row.high, tuple(high for _, high in row.answers)) for row in table.rows])
    while True:
        successors = (tuple(classes[target] for target, _ in row.answers) for row in table.rows)
        finer = _numbered(list(zip(classes, successors, strict=True)))
        if finer == classes:
            break
        classes = finer
    numbers: dict[int, int] = {}
    queue: list[Row] = []

    def number(state: int) -> int:
        if classes[state] not in numbers:
            numbers[classes[state]] = len(queue)
            queue.append(table.rows[state])
        return numbers[classes[state]]

    starts = tuple(map(number, table.starts))
    rows = [Row(row.high, tuple((number(target), high) for target, high in row.answers)) for row in queue]
    return Table(tuple(rows), starts)


def _numbered(keys: Sequence[Hashable]) -> list[int]:
    numbers: dict[Hashable, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def table_machine(table: Table, interface: Interface, alphabet: Alphabet) -> Machine:
    states = tuple(State(row.high, _edges(alphabet, row.answers)) for row in table.rows)
    return Machine(interface.inputs, interface.outputs, states, table.starts)


def _edges(alphabet: Alphabet, answers: Sequence[Answer]) -> tuple[Edge, ...]:
    """One edge for each answer. A valuation that several letters stand for goes where it shortens the conditions."""
    allowed: dict[Answer, int] = {}
    for answer, valuations in zip(answers, alphabet.stands_for, strict=True):
        allowed[answer] = allowed.get(answer, 0) | valuations
    edges = []
    taken = 0
    while allowed:
        answer, valuations = allowed.popitem()
        later = 0
        for other in allowed.values():
            later |= other
        condition, covered = formula_between(valuations & ~taken & ~later, valuations & ~taken, alphabet.inputs)
        taken |= covered
        edges.append(Edge(condition, *answer))
    return tuple(reversed(edges))
