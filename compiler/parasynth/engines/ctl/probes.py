"""Quick tries at promising sizes, each with a fixed budget, beside the complete search through all sizes.

The complete search spends most of its time just below the least size, while a solver with a few states to spare
answers at once. A network's query grows with the product of its sizes, and few need every process equally large.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...logic.proof.omega_translation import TooLarge
from ...runtime.jobs import Job
from ...verdict import Verdict
from ..bounded.encoding.query import Sizes
from ..bounded.jobs import realized
from ..bounded.search import Found, Task
from ..problem import Outcome

_MACHINE_SIZES = (1, 2, 4, 8, 12, 16, 24, 32)
_LARGEST_PRODUCT = 64
_CONFLICTS_PER_STATE = 6000


def probe_jobs(task: Task) -> list[Job]:
    if (slot := task.options.policy.branching.size_probes) is None:
        return []
    return [(slot if len(task.interfaces) == 1 else replace(slot, delay=0.0)).job("size probes", _probe, task)]


def _probe(task: Task) -> Outcome:
    try:
        encoding = task.encoding()
        for sizes in _promising_sizes(len(task.interfaces), task.options.max_states):
            query = task.query(encoding, sizes)
            if query.backend.solve(conflicts=_CONFLICTS_PER_STATE * math.prod(sizes)):
                return realized(Found(query.machines()), task.engine)
    except TooLarge:
        pass  # the complete search tells the user
    return Outcome(Verdict.UNKNOWN, task.engine)


def _promising_sizes(templates: int, most: int | None) -> Sequence[Sizes]:
    if templates == 1:
        return list(dict.fromkeys((min(size, most or size),) for size in _MACHINE_SIZES))
    by_product = (sizes for product in range(2, _LARGEST_PRODUCT + 1) for sizes in _factorisations(product, templates))
    return [sizes for sizes in by_product if len(set(sizes)) > 1 and max(sizes) <= (most or _LARGEST_PRODUCT)]


def _factorisations(product: int, count: int) -> Iterator[Sizes]:
    if count == 1:
        yield (product,)
        return
    for first in range(1, product + 1):
        if product % first == 0:
            yield from ((first, *rest) for rest in _factorisations(product // first, count - 1))
