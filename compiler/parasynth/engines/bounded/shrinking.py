"""From any correct circuit to a small machine: tabulate it, merge states, then search its neighbourhoods."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.model.machine import Controller

from .descent import descend
from .local_search import LocalSearch
from .merging import merged_table
from .query import Encoding, unrestricted
from .search import Found, Task
from .table_check import TableChecker
from .tables import Table, circuit_table, reduced, table_machine

_MAX_TABLE_ENTRIES = 500_000
# The solver's query is rebuilt for a table that has shrunk to this share of its size.
_REBUILD_AT = 0.8


def shrink_controller(task: Task, controller: Controller) -> Iterator[Found]:
    """Ever smaller machines for an LTL problem. The search is seeded, so that a run can be repeated."""
    encoding = unrestricted(task.encoding())
    start = _checked_table(controller, encoding)
    if start is None and not encoding.exact:
        encoding = replace(task, exact=True).encoding()
        start = _checked_table(controller, encoding)
    if start is None:
        yield from descend(task, Found((controller.machine,)) if controller.machine else None)
        return
    for table in _smaller_tables(task, encoding, *start):
        yield Found((table_machine(table, encoding.interfaces[0], encoding.alphabets[0]),))


def _checked_table(controller: Controller, encoding: Encoding) -> tuple[Table, TableChecker] | None:
    (interface,), (alphabet,) = encoding.interfaces, encoding.alphabets
    table = circuit_table(controller, interface, alphabet, _MAX_TABLE_ENTRIES // len(alphabet.letters))
    if table is None or encoding.automata is None:
        return None
    table, checker = reduced(table), TableChecker(encoding.automata, alphabet)
    return (table, checker) if checker.accepts(table) else None


def _smaller_tables(task: Task, encoding: Encoding, table: Table, checker: TableChecker) -> Iterator[Table]:
    generator = random.Random(0)
    yield table
    yield (table := merged_table(table, checker, generator))
    while len(table.rows) > max(table.starts) + 1:
        size = len(table.rows)
        search = LocalSearch(task.query(encoding, (size,), ordered=False), generator)
        while len(table.rows) > max(size * _REBUILD_AT, max(table.starts) + 1):
            yield (table := merged_table(search.smaller(table), checker, generator))
