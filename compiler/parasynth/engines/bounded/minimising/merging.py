"""Shrinks a machine with no solver: a state goes if every edge into it can lead to another state instead.

A state can take over an edge if it is safe from all the automaton states that the edge brings. That only picks
candidates: each smaller machine is checked in full before it is taken.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import islice

from ..machines.table_check import TableChecker
from ..machines.tables import Row, Table, reduced

_PASSES = 4  # over all states, each with other heirs, before it gives up


def merged_table(table: Table, checker: TableChecker, generator: random.Random) -> Table:
    """A machine from which no further state was found to go. Large ones lose many states at a time."""
    batch = len(table.rows)
    while batch:
        batch = max(1, min(batch, len(table.rows) // 16))
        candidates = _Merger(table, checker, generator).candidates(batch)
        if smaller := next(filter(checker.accepts, islice(candidates, 1 if batch > 1 else None)), None):
            table, batch = smaller, 2 * batch
        else:
            batch //= 2
    return table


class _Merger:
    def __init__(self, table: Table, checker: TableChecker, generator: random.Random) -> None:
        self._table, self._generator = table, generator
        self._unsafe = checker.unsafe(table)
        # For each state and letter, the automaton states that the edge brings to its target.
        self._brings = [
            [checker.after(here, row.high | high, letter) for letter, (_, high) in enumerate(row.answers)]
            for row, here in zip(table.rows, checker.reached(table), strict=True)
        ]
        self._arriving: list[set[int]] = [set() for _ in table.rows]
        for row, brings in zip(table.rows, self._brings, strict=True):
            for (target, _), brought in zip(row.answers, brings, strict=True):
                self._arriving[target].add(brought)

    def candidates(self, batch: int) -> Iterator[Table]:
        """Machines with up to `batch` states removed."""
        states = list(range(len(self._table.rows)))
        for _ in range(_PASSES):
            # All edges look for an heir in the same order, which keeps them together.
            self._generator.shuffle(states)
            heirs: dict[int, dict[int, int]] = {}
            needed = set(self._table.starts)
            for victim in reversed(states):
                if victim not in needed and (found := self._heirs(victim, states, heirs)):
                    heirs[victim] = found
                    needed.update(found.values())
                if len(heirs) == batch:
                    yield self._redirected(heirs)
                    heirs, needed = {}, set(self._table.starts)
            if heirs:
                yield self._redirected(heirs)

    def _heirs(self, victim: int, states: list[int], gone: dict[int, dict[int, int]]) -> dict[int, int] | None:
        found = {}
        for brought in self._arriving[victim]:
            able = (each for each in states if not brought & self._unsafe[each] and each != victim and each not in gone)
            if (heir := next(able, None)) is None:
                return None
            found[brought] = heir
        return found

    def _redirected(self, heirs: dict[int, dict[int, int]]) -> Table:
        rows = []
        for row, brings in zip(self._table.rows, self._brings, strict=True):
            answers = (
                (heirs[target][brought] if target in heirs else target, high)
                for (target, high), brought in zip(row.answers, brings, strict=True)
            )
            rows.append(Row(row.high, tuple(answers)))
        return reduced(Table(tuple(rows), self._table.starts))
