"""Automata as plain tables, for the checker and for monitors."""

from __future__ import annotations

import functools
from dataclasses import dataclass

from parasynth_hdl.model.formula import Formula

from .spot_bridge import SpotAutomaton, label_formulas, translate


@dataclass(frozen=True)
class Table:
    """State 0 is initial. A run is accepted if it is in `accepting` infinitely often."""

    edges: tuple[tuple[tuple[Formula, int], ...], ...]  # for each state: (condition, target)
    accepting: frozenset[int]


@functools.lru_cache(maxsize=64)
def buchi_table(formula: Formula) -> Table:
    automaton = translate(formula, "Buchi", "SBAcc", "Low")
    return _table(automaton)


def _table(automaton: SpotAutomaton) -> Table:
    start = automaton.get_init_state_number()
    order = sorted(range(automaton.num_states()), key=lambda state: state != start)
    number = {state: place for place, state in enumerate(order)}
    condition = label_formulas(automaton)
    edges = tuple(tuple((condition(edge.cond), number[edge.dst]) for edge in automaton.out(state)) for state in order)
    return Table(edges, frozenset(number[state] for state in order if automaton.state_is_accepting(state)))
