"""The search over sizes for any machines that satisfy an encoding.

Refuting the sizes just below the least one is far harder than finding a machine just above it. So SAT spends a
budget on each size and opens larger ones meanwhile; SMT, the baseline, decides one size after the other.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from parasynth_hdl.model.machine import Machine

from ...logic.proof.omega_translation import TooLarge
from ...options import Options
from ...policy import Bounded
from ...runtime.progress import progress
from ..problem import DistributedProblem, Interface, Problem
from .encoding.ltl import ltl_encoding, may_be_inexact
from .encoding.query import Encoder, Encoding, Query, Sizes, is_restricted, new_backend, unrestricted

_FIRST_BUDGET = 4000  # conflicts
_OPEN_SIZES = 2
_LEAST_RANK_LIMIT = 8


@dataclass(frozen=True)
class Task:
    """A problem and how to search for its machines.

    A `restricted` one keeps the hints of its interfaces. An `exact` one loses no machine, and so has none.
    """

    problem: Problem | DistributedProblem
    options: Options
    encoder: Encoder | None = None  # None for LTL
    restricted: bool = True
    exact: bool = False

    @property
    def engine(self) -> str:
        return self.policy.solver

    @property
    def policy(self) -> Bounded:
        """--minimal needs bounded synthesis even with --engine game."""
        return self.options.policy.bounded or Bounded()

    @property
    def interfaces(self) -> tuple[Interface, ...]:
        return (self.problem.interface,) if isinstance(self.problem, Problem) else self.problem.templates

    @property
    def is_one_ltl_machine(self) -> bool:
        return isinstance(self.problem, Problem) and self.encoder is None

    def relaxations(self) -> Iterator[tuple[str, Task]]:
        """The slower tasks that find what this one may lose, by name."""
        if any(map(is_restricted, self.interfaces)):
            yield "unrestricted", replace(self, restricted=False)
        if self.encoder is None and may_be_inexact(self.problem):
            yield "exact", replace(self, exact=True)

    def encoding(self) -> Encoding:
        if self.encoder is None:
            encoding = ltl_encoding(self.problem, self.exact, self.options.without)
        else:
            encoding = self.encoder(self.problem, self.exact)
        return encoding if self.restricted and not self.exact else unrestricted(encoding)

    def query(self, encoding: Encoding, sizes: Sizes, *, all_ranks: bool = False, ordered: bool = True) -> Query:
        backend = new_backend(self.engine, None if all_ranks else max(_LEAST_RANK_LIMIT, *sizes))
        ordered &= self.engine == "sat" and "symmetry-breaking" not in self.options.without
        return Query(encoding, sizes, backend, ordered)


@dataclass(frozen=True)
class Found:
    machines: tuple[Machine, ...]
    minimal: bool = False

    @property
    def sizes(self) -> Sizes:
        return tuple(len(machine.states) for machine in self.machines)


def find_machines(task: Task, encoding: Encoding) -> Found | None:
    """None if there are none within --max-states. Raises TooLarge once it has refuted all that it can encode."""
    most = task.options.max_states or math.inf
    size = max(encoding.least_sizes) - 1
    refuted = 0  # no machines of up to this many states exist
    budget = _FIRST_BUDGET if task.engine == "sat" else None
    undecided: list[Query] = []
    too_large = None
    while undecided or size < most:
        if size < most:
            size = int(min(most, size + max(1, size // 6 if budget else 1)))
            if undecided:
                progress(f"trying {size} states with {task.engine.upper()}")
            try:
                newest = task.query(encoding, (size,) * len(encoding.interfaces))
                undecided = [*undecided, newest][-_OPEN_SIZES:]
            except TooLarge as error:
                most, too_large = 0, error
        for query in list(undecided):
            answer = query.backend.solve(conflicts=budget)
            if answer is False and query.backend.truncated and (budget == _FIRST_BUDGET or query.sizes[0] == most):
                undecided[undecided.index(query)] = query = task.query(encoding, query.sizes, all_ranks=True)
                answer = query.backend.solve(conflicts=budget)
            if answer:
                found = Found(query.machines())
                return replace(found, minimal=_is_least(found.sizes, refuted))
            if answer is False:
                refuted = query.sizes[0] if query.complete else refuted
                del undecided[: undecided.index(query) + 1]
        if undecided and budget:
            budget = budget * 3 // 2
    if too_large:
        raise too_large
    return None


def _is_least(sizes: Sizes, refuted: int) -> bool:
    return sizes == (refuted + 1,) or max(sizes) == 1
