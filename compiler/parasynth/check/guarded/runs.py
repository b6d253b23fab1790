"""Gives the counted workers of a path their names and inputs back."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from parasynth_hdl.guarded.signals import ground_bit, own_inputs, own_outputs, template_bits
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.trace import Trace

from ...logic.proof.guarded import Moment, Run
from .system import Action, Configuration, System
from .tables import Cell, Tables

Step = tuple[Configuration, Action | None]


def named_run(system: System, stem: Sequence[Step], cycle: Sequence[Step], stuck: Mapping[int, Cell]) -> Run:
    """The cycle is repeated until every worker is back in its place."""
    start = (*stem, *cycle)[0][0]
    size = system.tracked + sum(start.counts)
    named = [*range(system.tracked), size][: system.named]
    queues = [list(range(system.tracked, size)), *([] for _ in start.counts[1:])]
    # For each step: the cell of each process, as far as it is known; each one's state; and the mover.
    rows: list[tuple[dict[int, Cell], dict[int, int], int | None]] = []

    def take(steps: Sequence[Step]) -> None:
        for at, action in steps:
            cells = dict(zip(named, at.named, strict=True))
            states = {process: state for state, queue in enumerate(queues) for process in queue}
            states.update((process, cell.state) for process, cell in cells.items())
            mover = None
            if action is not None and action.party < system.named:
                mover = named[action.party]
            elif action is not None:
                mover = queues[action.cell.state].pop(0)
                queues[action.arrival].append(mover)
                cells[mover] = action.cell
            rows.append((cells, states, mover))

    take(stem)
    at_loop = [list(queue) for queue in queues]
    take(cycle)
    while queues != at_loop:
        take(cycle)
    stuck_cells = {
        process: cell
        for party, cell in stuck.items()
        for process in ([named[party]] if party < system.named else queues[cell.state])
    }
    return Run(_moments(system.tables, rows, len(stem), stuck_cells), len(stem), tuple(sorted(stuck_cells)))


def _moments(
    tables: Tables, rows: list[tuple[dict[int, Cell], dict[int, int], int | None]], loop: int, stuck: dict[int, Cell]
) -> tuple[Moment, ...]:
    """A counted worker holds the inputs of its next move, so they are filled in backwards."""
    holding = {process: cell.inputs for process, cell in stuck.items()}
    moments = []
    for cells, states, mover in reversed([*rows, *rows[loop:]]):
        holding.update((process, cell.inputs) for process, cell in cells.items())
        processes = range(len(states))
        names = tuple(tables.states[states[process]].name for process in processes)
        moments.append(Moment(names, tuple(holding.get(process, frozenset()) for process in processes), mover))
    return tuple(reversed(moments[-len(rows) :]))


def run_trace(spec: Spec, tables: Tables, run: Run) -> Trace:
    """One cycle for each move, with the inputs, the outputs, and a bit `template.state` for each state."""
    templates = tables.templates
    size = len(run.moments[0].states) - bool(templates.leader)
    high = {state.name: state.high for state in tables.states}
    cycles = []
    for moment in run.moments:
        cycle: dict[str, bool] = {}
        for process, (name, inputs) in enumerate(zip(moment.states, moment.inputs, strict=True)):
            is_worker = process < size
            template = templates.worker if is_worker else templates.each[0]
            bits = template_bits((*own_inputs(spec, is_worker), *own_outputs(spec, is_worker)))
            values = {bit: bit in inputs or bit in high[name] for bit in bits}
            values.update((f"{template.name}.{state.name}", state.name == name) for state in template.states)
            cycle.update((ground_bit(bit, process if is_worker else None), value) for bit, value in values.items())
        cycles.append(cycle)
    return Trace(tuple(cycles), run.loop)
