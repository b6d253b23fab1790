"""Localization abstraction: hides some of a system's latches, and shows more of them at each refinement.

An abstraction has all the system's paths, and may have more.
A latch whose next value depends on hidden ones takes either value wherever it could.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable

from dd import cudd

from ..space import Bdd, primed
from .system import System
from .transitions import Transitions

_FEW_LATCHES = 3  # showing so few more is cheaper than trying without them
_MOST_GROWTH = 8  # a function that grows more within the bounds is taken to need all that it reads


class Abstractions:
    def __init__(self, system: System) -> None:
        self._system, self._whole = system, system.transitions
        self._manager, self._false = self._whole.space.manager, self._whole.space.false
        self._hidden = set(self._whole.nexts)
        self._unread = [self._whole.allowed]  # functions whose needs are not yet known
        self._needs: list[set[str]] = []  # for each of the others, hidden latches that would make it exact
        self._abstraction: System | None = None

    def showing(self, functions: Iterable[Bdd]) -> System:
        """The present abstraction, made fine enough to tell these sets of edges exactly."""
        for function in functions:
            self._show(self._needed(function))
        while self._unread or any(0 < len(each & self._hidden) <= _FEW_LATCHES for each in self._needs):
            self._needs += [self._needed(self._unread.pop())] if self._unread else []
            for each in self._needs:
                self._show(each if len(each & self._hidden) <= _FEW_LATCHES else set())
        self._abstraction = self._abstraction or self._built()
        return self._abstraction

    def refine(self) -> bool:
        """False if the present abstraction is exact."""
        needs = [each & self._hidden for each in self._needs if each & self._hidden]
        self._show(min(needs, key=len, default=set()))
        return bool(needs)

    def _show(self, latches: set[str]) -> None:
        for latch in sorted(latches & self._hidden):
            self._hidden.remove(latch)
            self._unread.append(self._whole.nexts[latch])
            self._abstraction = None

    def _needed(self, function: Bdd) -> set[str]:
        """Hidden latches that, with those shown, tell its value within the bounds. None of them can be spared."""
        support = function.support
        if not support & self._hidden:
            return set()
        bounds = self._manager.exist(self._hidden - support, self._whole.bounds)
        high, low, needed = function & bounds, ~function & bounds, set()
        if len(high) + len(low) > _MOST_GROWTH * max(len(self._whole.bounds), len(function)):
            return set(support & self._hidden)
        pending = [sorted(support & self._hidden, key=self._manager.level_of_var)]
        while pending:
            group = pending.pop()
            wider = self._manager.exist(group, high), self._manager.exist(group, low)
            if wider[0] & wider[1] == self._false:
                high, low = wider
            elif len(group) == 1:
                needed.update(group)
            else:
                pending += group[: len(group) // 2], group[len(group) // 2 :]
        return needed

    def _built(self) -> System:
        whole, hidden = self._whole, frozenset(self._hidden)
        if not hidden:
            return self._system
        bounds = self._manager.exist(hidden, whole.bounds)

        def possibly(function: Bdd) -> Bdd:
            if function.support.isdisjoint(hidden):
                return function
            return cudd.restrict(cudd.and_exists(function, whole.bounds, hidden), bounds)

        nexts = {
            latch: self._manager.ite(self._manager.var(primed(latch)), possibly(function), ~possibly(~function))
            for latch, function in whole.nexts.items()
            if latch not in hidden
        }
        return System(
            Transitions(whole.space, nexts, possibly(whole.allowed), bounds),
            self._manager.exist(hidden, self._system.start),
            [possibly(each) for each in self._system.fair],
            functools.cache(lambda formula: possibly(self._system.edges(formula))),
        )
