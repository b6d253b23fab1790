"""Grows a machine: add input letters a few at a time, while the states that are known keep their outputs.

Known outputs tell the states apart, so a query looks only for the few states that are new, while every edge stays
free. The last query has all the letters, so its model is a solution. A failure on the way proves nothing.
"""

from __future__ import annotations

import itertools
import random
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.model.machine import Machine

from ...runtime.progress import progress
from .encoding.query import Encoding
from .encoding.template import agreeing
from .machines.tables import Table, reduced
from .search import Found, Task
from .solvers.sat import SatBackend

_FIRST_BUDGET, _BUDGET_GROWTH = 2500, 1.2  # conflicts for one query, and with each further state
_MOST_NEW_STATES = 12
_GROUP_SHARE = 6  # a group adds this part of the letters so far


def grow(task: Task, seed: Machine, fixed: Mapping[str, bool]) -> Found | None:
    """From a machine that is right while those inputs have those values. Raises TooLarge."""
    encoding, generator = task.encoding(), random.Random(0)
    (alphabet,) = encoding.alphabets

    def distance(letter: int) -> int:
        return sum(fixed.get(name, value) != value for name, value in alphabet.valuation(letter).items())

    order, table = sorted(range(len(alphabet.letters)), key=distance), None
    known = [state.high for state in seed.states]
    for count in _counts(sum(not distance(letter) for letter in order), len(order)):
        table = _extended(task, _with_letters(encoding, sorted(order[:count])), known, generator)
        if table is None:
            return None
        progress(f"decomposition: {len(table.rows)} states answer {count} of {len(order)} input letters")
        # While the letters cannot keep the assumptions, fewer states do.
        if len(table.rows) >= len(known):
            known = [row.high for row in table.rows]
    return table and Found(encoding.machines((table,)))


def _counts(count: int, letters: int) -> Iterator[int]:
    while (count := count + max(1, count // _GROUP_SHARE)) < letters:
        yield count
    yield letters


def _with_letters(encoding: Encoding, chosen: Sequence[int]) -> Encoding:
    (whole,) = encoding.alphabets
    letters, stands_for = (tuple(column[k] for k in chosen) for column in (whole.letters, whole.stands_for))
    return replace(encoding, alphabets=(replace(whole, letters=letters, stands_for=stands_for),))


def _extended(
    task: Task, encoding: Encoding, known: Sequence[frozenset[str]], generator: random.Random
) -> Table | None:
    """With ever more new states. Where that is not enough, an output or two may change in all the known states."""
    most = min(len(known) + _MOST_NEW_STATES, task.options.max_states or sys.maxsize)
    for new, size in enumerate(range(len(known), most + 1)):
        query = task.query(encoding, (size,), ordered=False)
        (template,), backend = query.templates, query.backend
        assert isinstance(backend, SatBackend)
        blamed = set(names := list(template.moore[0]))
        singles, pairs = (list(itertools.combinations(names, count)) for count in (1, 2))
        for freed in ((), *singles, *generator.sample(pairs, min(len(pairs), 2 * new))):
            if freed and blamed.isdisjoint(freed):
                continue
            held = [{name: bit for name, bit in bits.items() if name not in freed} for bits in template.moore]
            answer = backend.solve(sum(map(agreeing, held, known), []), round(_FIRST_BUDGET * _BUDGET_GROWTH**new))
            if answer:
                return reduced(template.table())
            if answer is False and not freed:
                core = set(map(abs, backend.core()))
                blamed = {name for bits in held for name, bit in bits.items() if bit in core}
    return None
