"""The goals that racing methods share, so that none repeats what another has settled."""

from __future__ import annotations

import mmap
from collections.abc import Iterable, Sequence

from parasynth_hdl.model.formula import Formula

from .goals import Goal
from .replay import Run
from .temporal.fragments import is_safety

Answer = tuple[int, Run | None]  # a goal's number, and the run that breaks it or None if it holds


class Agenda:
    def __init__(self, goals: Sequence[Goal]) -> None:
        self.goals = goals
        self._settled = mmap.mmap(-1, len(goals) + 1)  # shared with forked children

    def settle(self, number: int) -> None:
        self._settled[number] = 1

    def is_open(self, number: int) -> bool:
        return not self._settled[number]

    def still_open(self, numbers: Iterable[int]) -> list[int]:
        return [number for number in numbers if self.is_open(number)]

    def by_assumptions(self, numbers: Iterable[int]) -> dict[tuple[Formula, ...], list[int]]:
        groups: dict[tuple[Formula, ...], list[int]] = {}
        for number in numbers:
            groups.setdefault(self.goals[number].assumptions, []).append(number)
        return groups

    def is_safety(self, number: int) -> bool:
        return is_safety(self.goals[number].formula)
