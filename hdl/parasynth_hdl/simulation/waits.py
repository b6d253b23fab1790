"""How long each client waited in a run."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.aig import Aig
from ..model.formula import names_in
from ..model.formula_text import formula_text
from ..model.trace import Trace
from .responses import Response

_NAME_LENGTH = 40


@dataclass(frozen=True)
class Waits:
    """A wait runs from the cycle of a request to that of its answer, so an answer in the same cycle is 0."""

    label: str
    request: str
    answer: str
    served: tuple[int, ...]  # the length of each wait that ended in an answer
    pending: int | None  # the length so far of one that the run's end cut short

    @property
    def mean(self) -> float | None:
        return statistics.fmean(self.served) if self.served else None

    @property
    def longest(self) -> int | None:
        return max(self.served, default=None)


def measure_waits(trace: Trace, response: Response) -> Waits:
    formulas = response.request, response.answer, response.withdrawal
    logic = Aig()
    bits = {name: logic.add_input(name) for name in names_in(*formulas)}
    literals = [logic.encode(formula, bits) for formula in formulas]
    served, since, being_served = [], None, False
    for number, cycle in enumerate(trace.cycles):
        asks, answered, gave_up = map(logic.evaluate((), cycle).__getitem__, literals)
        # A request that stays up while it is answered is still the same request.
        if since is None and asks and not (being_served and answered):
            since = number
        if since is not None and answered:
            served.append(number - since)
        if answered or gave_up:
            since = None
        being_served = asks and answered
    request, answer = (formula_text(formula, _NAME_LENGTH) for formula in formulas[:2])
    return Waits(response.label, request, answer, tuple(served), None if since is None else len(trace.cycles) - since)


def waits_text(waits: Sequence[Waits]) -> str:
    rows = [("label", "request", "answer", "served", "mean wait", "longest", "waiting for")]
    for each in waits:
        figures = (len(each.served), None if each.mean is None else f"{each.mean:.1f}", each.longest, each.pending)
        served, mean, longest, pending = ("-" if figure is None else str(figure) for figure in figures)
        rows.append((each.label, each.request, each.answer, served, mean, longest, pending))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = (str.ljust,) * 3 + (str.rjust,) * 4
    return "".join(
        "  ".join(align(text, width) for align, text, width in zip(aligns, row, widths, strict=True)) + "\n"
        for row in rows
    )
