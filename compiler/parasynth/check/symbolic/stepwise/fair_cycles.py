"""Where a system can go on forever, fairly.

It is Emerson and Lei's fixpoint with conditions on edges. Strong fairness is as by Kesten, Pnueli and Raviv,
"Algorithmic verification of linear temporal logic specifications" (1998).
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from parasynth_hdl.model.formula import FALSE, Formula

from ..space import Bdd
from .shapes import Fairness
from .system import System


class FairCycles:
    def __init__(self, system: System, fairness: Sequence[Fairness]) -> None:
        self._system, self._transitions, space = system, system.transitions, system.transitions.space
        self._true, self._false = space.true, space.false
        # An abstraction may be unsure of an edge. Then it is no trigger, but does respond.
        self._lasting = space.all_of(system.edges(~each.trigger) for each in fairness if each.response is FALSE)
        self._conditions: list[tuple[Bdd, Formula | Bdd]] = [(space.true, edges) for edges in system.fair] + [
            (~system.edges(~each.trigger), each.response if each.response.temporal else system.edges(each.response))
            for each in fairness
            if each.response is not FALSE
        ]

    def alive(self) -> Bdd:
        """The states with a fair path."""
        bounds = self._transitions.bounds
        return self._reaching(self._true, self.core(self._true, bounds), bounds)

    def core(self, edges: Bdd, states: Bdd) -> Bdd:
        """A fair path that keeps to these edges and states ends up in the core. It is empty if there is none."""
        edges &= self._lasting
        core, unchanged = self._without_dead_ends(edges, states), 0
        for trigger, response in itertools.cycle(self._conditions):
            if core == self._false or unchanged == len(self._conditions):
                break
            answered = self._reaching(edges, self._responding(response, edges, core), core)
            unchanged += 1
            if trigger == self._true and answered != core:
                core, unchanged = self._without_dead_ends(edges, answered), 0
            elif answered != core and self._taking(trigger, edges, core, core & ~answered) != self._false:
                edges &= ~trigger | answered
                core, unchanged = self._without_dead_ends(edges, core), 0
        return core

    def _responding(self, response: Formula | Bdd, edges: Bdd, core: Bdd) -> Bdd:
        if not isinstance(response, Formula):
            return self._taking(response, edges, core, core)
        transitions = self._transitions
        return core & self._system.before_step(response, edges, lambda then: transitions.preimage(edges & then, core))

    def _taking(self, chosen: Bdd, edges: Bdd, core: Bdd, among: Bdd) -> Bdd:
        """The states with a chosen edge into the core, which has no dead ends."""
        if chosen.support <= self._transitions.nexts.keys():
            return chosen & among
        return self._transitions.repeated_preimage(edges & chosen, core, among)

    def _without_dead_ends(self, edges: Bdd, states: Bdd) -> Bdd:
        before = self._false
        while states not in (before, self._false):
            before, states = states, self._transitions.repeated_preimage(edges, states, states)
        return states

    def _reaching(self, edges: Bdd, goal: Bdd, within: Bdd) -> Bdd:
        while goal != within and goal != (goal := goal | self._transitions.repeated_preimage(edges, goal, within)):
            pass
        return goal
