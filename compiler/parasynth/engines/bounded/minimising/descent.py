"""Searches for the least sizes by full queries: upward for one template, downward for any number."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import replace

from ..encoding.query import Encoding, Query, Sizes
from ..search import Found, Task, find_machines

_FIRST_BUDGET = 10_000  # conflicts


def ascend(task: Task) -> Iterator[int | Found]:
    """Each size that is refuted, from 1 up, and then a least machine. It ends early if a refutation proves nothing."""
    encoding = task.encoding()
    for size in itertools.count(1):
        answer, query = _decide(task, task.query(encoding, (size,)), None)
        if answer:
            yield Found(query.machines(), minimal=True)
        if answer or not query.complete:
            return
        yield size


def descend(task: Task, best: Found | None) -> Iterator[Found]:
    """Ever smaller machines. The last is minimal if no template can lose a state while the others keep theirs."""
    encoding = task.encoding()
    if best is None:
        if (best := find_machines(task, encoding)) is None:
            return
        yield best
    while not best.minimal:
        if (better := _one_fewer(task, encoding, best)) is not None:
            yield (best := better)
        elif task.exact:
            return
        else:
            task = replace(task, exact=True)
            encoding = task.encoding()


def _one_fewer(task: Task, encoding: Encoding, best: Found) -> Found | None:
    """Smaller machines, or `best` proved minimal, or None if the refutations prove nothing."""
    undecided = [task.query(encoding, sizes) for sizes in _below(best.sizes, encoding)]
    budget = _FIRST_BUDGET
    while undecided:
        # Taking turns keeps one template that is hard to shrink from holding up the others.
        answer, query = _decide(task, undecided.pop(0), budget if undecided else None)
        if answer:
            return Found(query.machines())
        if answer is None:
            undecided.append(query)
            budget = budget * 3 // 2
    return replace(best, minimal=True) if encoding.complete else None


def _below(sizes: Sizes, encoding: Encoding) -> Iterator[Sizes]:
    for position, (size, least) in enumerate(zip(sizes, encoding.least_sizes, strict=True)):
        if size > least:
            yield tuple(map(max, (*sizes[:position], size - 1, *sizes[position + 1 :]), encoding.least_sizes))


def _decide(task: Task, query: Query, budget: int | None) -> tuple[bool | None, Query]:
    """Small ranks find machines sooner, but a refutation with them is repeated with all the ranks."""
    answer = query.backend.solve(conflicts=budget)
    if answer is False and query.backend.truncated:
        query = task.query(query.encoding, query.sizes, all_ranks=True)
        answer = query.backend.solve(conflicts=budget)
    return answer, query
