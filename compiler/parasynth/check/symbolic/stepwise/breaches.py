"""Whether some fair path from reset satisfies a formula whose `E` moves inwards, so that it is evaluated as in CTL."""

from __future__ import annotations

import functools
from collections.abc import Sequence

from dd import cudd

from parasynth_hdl.model.formula import TRUE, Formula, Op

from ...temporal.fragments import is_boolean, is_cosafety
from ..space import Bdd
from .fair_cycles import FairCycles
from .shapes import Fairness, Shapes, conditions_and_rest, waiting_and_end
from .system import System


class Breaches:
    """What may begin anywhere and shows in finitely many cycles is traced backwards, where the sets stay small.

    The rest is followed forwards, so that cycles are sought only where a wait leads.
    """

    def __init__(self, system: System, fairness: Sequence[Fairness], shapes: Shapes) -> None:
        self._system, self._transitions, self._shapes = system, system.transitions, shapes
        self._true, self._false = system.transitions.space.true, system.transitions.space.false
        self._cycles = FairCycles(system, fairness)
        self._image = functools.cache(lambda edges: system.transitions.image(edges) & system.transitions.bounds)
        self._cleared: dict[Formula, Bdd] = {}  # for a wait, states in which no path with it begins
        self._known: dict[tuple[Formula, Bdd, Bdd], Bdd] = {}

    def exists(self, breach: Formula) -> bool:
        if breach is TRUE:
            return bool(self._cycles.core(self._true, self._transitions.bounds) != self._false)
        if breach.op is not Op.EVENTUALLY:
            return self._begins(breach, self._system.start)
        body, anywhere = breach.args[0], self._transitions.bounds
        return self._shown(body, anywhere) if is_cosafety(body) else self._begins(body, anywhere)

    def _begins(self, formula: Formula, first: Bdd) -> bool:
        """Whether a path has it that begins with one of the edges `first`."""
        system = self._system
        if first == self._false:
            return False
        if self._shapes.is_step(formula):
            return self._shown(formula, first)
        if formula.op is Op.NEXT:
            return self._begins(formula.args[0], self._image(first))
        if parts := conditions_and_rest(formula):
            return self._begins(parts[1], first & system.edges(parts[0]))
        if formula.op is Op.OR:
            return any(self._begins(arg, first) for arg in formula.args)
        waiting, end = waiting_and_end(formula)
        edges = system.edges(waiting)
        cleared: Bdd = self._cleared.get(formula, self._false)
        region = self._after(edges, first, self._transitions.bounds & ~cleared)
        if formula.op not in (Op.EVENTUALLY, Op.UNTIL) and self._cycles.core(edges, region) != self._false:
            return True
        if self._begins(end, first | region):
            return True
        self._cleared[formula] = cleared | region
        return False

    def _after(self, edges: Bdd, first: Bdd, within: Bdd) -> Bdd:
        """The states after one or more of the edges. If a path may begin anywhere, they are all states."""
        if first == self._transitions.bounds:
            return within
        reached = new = self._image(first & edges) & within
        while new != self._false:
            new = self._transitions.repeated_image(edges, new) & within & ~reached
            reached |= new
        return reached

    def _shown(self, formula: Formula, first: Bdd) -> bool:
        """The same for a co-safety formula. Most proofs do not need to know whether the path can go on fairly."""
        first_states = self._transitions.sources(first, self._true)
        edges = self._true if first == first_states else first
        if self._having(formula, edges, self._true) & first_states == self._false:
            return False
        return bool(self._having(formula, edges, self._alive) & first_states != self._false)

    @functools.cached_property
    def _alive(self) -> Bdd:
        return self._cycles.alive()

    def _having(self, formula: Formula, first: Bdd, alive: Bdd) -> Bdd:
        """The states in which a path begins with an edge of `first`, meets the formula, and is then in `alive`."""
        if (key := (formula, first, alive)) not in self._known:
            self._known[key] = self._traced(formula, first, alive)
        return self._known[key]

    def _traced(self, formula: Formula, first: Bdd, alive: Bdd) -> Bdd:
        system, before = self._system, self._transitions.preimage
        if is_boolean(formula):
            return before(first & system.edges(formula), alive)
        if formula.op is Op.NEXT:
            return before(first, self._having(formula.args[0], self._true, alive))
        if parts := conditions_and_rest(formula):
            return self._having(parts[1], first & system.edges(parts[0]), alive)
        if self._shapes.is_step(formula):
            return system.before_step(formula, first, lambda second: before(second, alive))
        if formula.op is Op.OR:
            return ~self._transitions.space.all_of(~self._having(arg, first, alive) for arg in formula.args)
        waiting, end = waiting_and_end(formula)
        edges = system.edges(waiting)
        on_the_way = self._leading_to(edges, self._having(end, self._true, alive))
        return self._having(end, first, alive) | before(first & edges, on_the_way)

    def _leading_to(self, edges: Bdd, goal: Bdd) -> Bdd:
        new, bounds = goal, self._transitions.bounds
        while (new := cudd.restrict(self._transitions.preimage(edges, new) & ~goal, bounds)) & bounds != self._false:
            goal |= new
        return goal
