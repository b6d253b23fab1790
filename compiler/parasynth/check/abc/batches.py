"""The ABC method of the race. Goals go in batches, and a batch that takes too long waits while others try."""

from __future__ import annotations

import contextlib
import math
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import (
    FALSE,
    TEMPORAL,
    WINDOWS,
    Formula,
    Op,
    all_of,
    any_of,
    eventually,
    fold,
    has_counts,
)

from ...runtime.deadline import Deadline
from ..agenda import Agenda, Answer
from ..replay import Run, breaks
from .prover import BMC, PDR, ask, ask_up_to
from .queries import counting_query, loop_query, prefix_query

_FIRST_SECONDS = 2.0
_PATIENCE_GROWTH = 3
_FRAMES_PER_SECOND = 8  # how deep unrolling looks, for each second of patience
_MOST_FRAMES = 100_000
_ROUNDS = (3, 10, 30, 100, 300)


@dataclass(frozen=True)
class _Batch:
    numbers: Sequence[int]  # goals with the same assumptions
    needs_loop: bool
    seconds: float = _FIRST_SECONDS
    last_cycle: int | None = None  # of those that its formulas speak of


def decide_with_abc(circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> Iterator[Answer]:
    return _Search(circuit, agenda, numbers).answers()


class _Search:
    def __init__(self, circuit: Aig, agenda: Agenda, numbers: Sequence[int]) -> None:
        self._circuit, self._agenda = circuit, agenda
        # Every prefix breaks `false`, so under assumptions all that is asked is whether there is a loop.
        loops = {
            number for number in numbers if agenda.goals[number].formula is FALSE and agenda.goals[number].assumptions
        }
        safety = dict.fromkeys(number for number in numbers if agenda.is_safety(number) and number not in loops)
        early = {number: last for number in safety if (last := _last_cycle(agenda.goals[number].formula))}
        endless = (number for number in safety if number not in early)
        self._queue = deque(_Batch(group, False) for group in agenda.by_assumptions(endless).values())
        self._queue += (_Batch([number], False, last_cycle=last) for number, last in early.items())
        self._queue += (_Batch([number], True) for number in numbers if number not in safety)

    def answers(self) -> Iterator[Answer]:
        while self._queue:
            batch = self._queue.popleft()
            batch = replace(batch, numbers=self._agenda.still_open(batch.numbers))
            if batch.numbers:
                try:
                    yield from self._loop(batch) if batch.needs_loop else self._prefix(batch)
                except TimeoutError:
                    self._queue += self._retries(batch)

    def _retries(self, batch: _Batch) -> list[_Batch]:
        """Labels part ways, so that a hard one hides no easy one."""
        labels: dict[str, list[int]] = {}
        for number in batch.numbers:
            labels.setdefault(self._agenda.goals[number].label, []).append(number)
        longer = replace(batch, seconds=batch.seconds * _PATIENCE_GROWTH)
        if len(labels) == 1:
            return [longer]
        groups = list(labels.values())
        halves = groups[: len(groups) // 2], groups[len(groups) // 2 :]
        return [replace(longer, numbers=[number for group in half for number in group]) for half in halves]

    def _prefix(self, batch: _Batch) -> Iterator[Answer]:
        goals = {number: self._agenda.goals[number] for number in batch.numbers}
        assumptions = goals[batch.numbers[0]].assumptions
        query = prefix_query(self._circuit, assumptions, _some_broken([goal.formula for goal in goals.values()]))
        deadline = Deadline.after(batch.seconds)
        last = batch.last_cycle
        run = ask(query, PDR, deadline) if last is None else ask_up_to(query, last + 1, deadline)
        if run is None:
            yield from ((number, None) for number in goals)
            return
        broken = breaks(self._circuit, run, {number: goal.formula for number, goal in goals.items()})
        self._queue.appendleft(replace(batch, numbers=[number for number in goals if number not in broken]))
        if assumptions:
            # The violation counts only if the run can go on forever under the assumptions.
            self._queue.extendleft(_Batch([number], True) for number in broken)
        else:
            yield from ((number, run) for number in broken)

    def _loop(self, batch: _Batch) -> Iterator[Answer]:
        (number,) = batch.numbers
        goal = self._agenda.goals[number]
        yield number, self._lasso(all_of([*goal.assumptions, ~goal.formula]), batch.seconds)

    def _lasso(self, formula: Formula, seconds: float) -> Run | None:
        """Unrolling only refutes and counting only proves, but each is quicker than the complete search."""
        loop = loop_query(self._circuit, formula)
        with contextlib.suppress(TimeoutError):
            return ask(loop, f"{BMC} -F {round(_FRAMES_PER_SECOND * seconds)}", Deadline.after(seconds / 4))
        with contextlib.suppress(TimeoutError):
            deadline = Deadline.after(seconds / 2)
            for rounds in _ROUNDS:
                if ask(counting_query(self._circuit, formula, rounds), PDR, deadline) is None:
                    return None
        return ask(loop, PDR, Deadline.after(seconds / 2))


def _last_cycle(formula: Formula) -> int | None:
    """For a formula with long counts that speaks only of the first cycles, so that unrolling decides it."""

    def combine(node: Formula, args: list[float]) -> float:
        own = node.data.high.constant if node.op in WINDOWS else 1 if node.op is Op.NEXT else None
        return max(args, default=0) + (own or (math.inf if node.op in TEMPORAL else 0))

    last = fold(formula, combine)
    return int(last) if last <= _MOST_FRAMES and has_counts(formula) else None


def _some_broken(formulas: Sequence[Formula]) -> Formula:
    always = [formula.args[0] for formula in formulas if formula.op is Op.ALWAYS]
    others = [formula for formula in formulas if formula.op is not Op.ALWAYS]
    return any_of([eventually(~all_of(always)), ~all_of(others)])
