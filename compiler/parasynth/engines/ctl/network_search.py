"""The searches for a network's machines.

A query grows with the product of the sizes, and few networks need every process as large as the largest. So beside
the search with equal sizes, which is complete, a quick one goes through the other sizes by their product.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ...logic.omega_translation import TooLarge
from ...options import Options
from ...runtime.deadline import Deadline
from ...runtime.jobs import Job
from ...verdict import Verdict
from ..bounded.jobs import realized, search_jobs
from ..bounded.query import Encoder, Sizes
from ..bounded.search import Found, Task
from ..portfolio import first_answer
from ..problem import DistributedProblem, Outcome
from .reduction import complete_bound, reduce_distributed

_CONFLICTS_PER_STATE = 2000
_LARGEST_PRODUCT = 64


def network_search_jobs(problem: DistributedProblem, options: Options, encoder: Encoder | None = None) -> list[Job]:
    jobs = search_jobs(problem, options, encoder)
    if len(problem.templates) > 1 and "unequal-sizes" not in options.without:
        jobs.insert(0, Job("unequal sizes", _search_unequal, (Task(problem, options, encoder),)))
    return jobs


def solve_network_via_ltl(problem: DistributedProblem, options: Options, deadline: Deadline) -> Outcome:
    """No engine decides a network, so the search at one k may never end, and the next starts beside it."""
    jobs = [
        replace(job, name=f"{job.name}, k = {k}", weight=job.weight / k, delay=k - 1)
        for k in range(1, complete_bound(problem) + 1)
        for job in network_search_jobs(reduce_distributed(problem, k), options)
    ]
    outcome = first_answer(jobs, options, deadline)
    return replace(outcome, controllers=outcome.controllers[: len(problem.templates)], minimal=False)


def _search_unequal(task: Task) -> Outcome:
    count, most = len(task.interfaces), task.options.max_states
    try:
        encoding = task.encoding()
        for product in range(2, _LARGEST_PRODUCT + 1):
            for sizes in _factorisations(product, count):
                if len(set(sizes)) > 1 and max(sizes) <= (most or product):
                    query = task.query(encoding, sizes)
                    if query.backend.solve(conflicts=_CONFLICTS_PER_STATE * product):
                        return realized(Found(query.machines()), task.engine)
    except TooLarge:
        pass  # the search with equal sizes tells the user
    return Outcome(Verdict.UNKNOWN, task.engine)


def _factorisations(product: int, count: int) -> Iterator[Sizes]:
    if count == 1:
        yield (product,)
        return
    for first in range(1, product + 1):
        if product % first == 0:
            yield from ((first, *rest) for rest in _factorisations(product // first, count - 1))
