"""Shrinks a machine with no solver: a state goes if every edge into it can lead to another state instead.

A state can take over an edge if it is safe from all the automaton states that the edge brings. That only picks
candidates: each smaller machine is then checked in full, so the result is correct whenever the start was.
"""

from __future__ import annotations

import random
from collections.abc import Sequence

from .table_check import TableChecker
from .tables import Row, Table, reduced

_TRIES = 4


def merged_table(table: Table, checker: TableChecker, generator: random.Random) -> Table:
    """A correct machine from which no further state was found to go."""
    while smaller := _without_a_state(table, checker, generator):
        table = smaller
    return table


def _without_a_state(table: Table, checker: TableChecker, generator: random.Random) -> Table | None:
    reached, unsafe = checker.reached(table), checker.unsafe(table)
    brought: list[set[int]] = [set() for _ in table.rows]
    for row, here in zip(table.rows, reached, strict=True):
        for letter, (target, high) in enumerate(row.answers):
            brought[target].add(checker.after(here, row.high | high, letter))
    victims = [state for state in range(len(table.rows)) if state not in table.starts]
    generator.shuffle(victims)
    for victim in victims:
        others = [state for state in range(len(table.rows)) if state != victim]
        heirs = {needs: [state for state in others if not needs & unsafe[state]] for needs in brought[victim]}
        if all(heirs.values()):
            for _ in range(_TRIES):
                # One order for all edges keeps them together, so that the machine stays simple.
                generator.shuffle(others)
                chosen = {needs: min(states, key=others.index) for needs, states in heirs.items()}
                smaller = reduced(_redirected(table, victim, chosen, reached, checker))
                if checker.accepts(smaller):
                    return smaller
    return None


def _redirected(
    table: Table, victim: int, heirs: dict[int, int], reached: Sequence[int], checker: TableChecker
) -> Table:
    rows = []
    for row, here in zip(table.rows, reached, strict=True):
        answers = (
            (heirs[checker.after(here, row.high | high, letter)] if target == victim else target, high)
            for letter, (target, high) in enumerate(row.answers)
        )
        rows.append(Row(row.high, tuple(answers)))
    return Table(tuple(rows), table.starts)
