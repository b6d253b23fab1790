"""From any correct circuit to a small machine: tabulate it, merge states, then search its neighbourhoods."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import replace

from parasynth_hdl.model.machine import Controller

from ..encoding.query import Encoding
from ..machines.tables import Table, circuit_table, reduced
from ..search import Found, Task
from .descent import descend
from .local_search import LocalSearch
from .merging import merged_table

_MAX_TABLE_ENTRIES = 300_000
_MAX_STATES = 512  # beyond that, the circuit is the better result
# The solver's query is rebuilt for a table that has shrunk to this share of its size.
_REBUILD_AT = 0.8


def shrink_controller(task: Task, controller: Controller) -> Iterator[Found]:
    """Ever smaller machines for an LTL problem. The search is seeded, so that a run can be repeated."""
    task = replace(task, restricted=False)
    generator = random.Random(0)
    encoding = task.encoding()
    table = _merged(controller, encoding, generator)
    if table is None and not encoding.exact:
        encoding = replace(task, exact=True).encoding()
        table = _merged(controller, encoding, generator)
    if table is None or encoding.checker is None:
        yield from descend(task, Found((controller.machine,)) if controller.machine else None)
        return
    yield Found(encoding.machines((table,)))
    while True:
        size = len(table.rows)
        search = LocalSearch(task.query(encoding, (size,), ordered=False), generator)
        while len(table.rows) > size * _REBUILD_AT:
            if (smaller := search.smaller(table)) is None:
                return
            table = merged_table(smaller, encoding.checker, generator)
            yield Found(encoding.machines((table,)))


def _merged(controller: Controller, encoding: Encoding, generator: random.Random) -> Table | None:
    """None if the circuit has too many states, or is correct only in a way that the encoding leaves out."""
    (interface,), (alphabet,) = encoding.interfaces, encoding.alphabets
    table = circuit_table(controller, interface, alphabet, _MAX_TABLE_ENTRIES // len(alphabet.letters))
    if table is None or encoding.checker is None or not encoding.checker.accepts(table := reduced(table)):
        return None
    table = merged_table(table, encoding.checker, generator)
    return table if len(table.rows) <= _MAX_STATES else None
