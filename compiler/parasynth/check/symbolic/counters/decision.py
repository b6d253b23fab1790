"""The method of the race for goals that depend on long counters."""

from __future__ import annotations

import itertools
import time
from collections.abc import Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import all_of, has_counts, names_in

from ...agenda import Agenda, Answer
from ...circuit.cone import cone_of
from ...goals import Goal
from ...replay import TOO_LONG, Run, run_in
from ...temporal.fragments import is_safety
from ...temporal.tableau import add_tableau
from ..fair_paths import lasso
from ..order import variable_order
from ..relation import Relation
from ..space import Bdd, Space, primed
from .acceleration import Accelerator, PathTooLong
from .finding import counters_in
from .strides import Counter, Strides, midway

_LONG_COUNTER_BITS = 5
_FORWARD_SECONDS = 1.5  # before a search backwards takes turns with it
_MOST_LATCHES = 400


def decide_by_acceleration(
    circuit: Aig, agenda: Agenda, numbers: Sequence[int], alone: bool = True
) -> Iterator[Answer]:
    """Beside other methods, it answers only if there is a long counter, in the circuit or in a bound."""
    circuit_counts = alone or (len(circuit.latches) <= _MOST_LATCHES and _any_long(counters_in(circuit)))
    for number in filter(agenda.is_open, sorted(numbers, key=agenda.is_safety, reverse=True)):
        goal = agenda.goals[number]
        if not circuit_counts and not has_counts(goal.formula, *goal.assumptions):
            continue
        product = _Product(circuit, goal)
        if alone or len(product.aig.latches) <= _MOST_LATCHES:
            yield number, _violation(product)


def _violation(product: _Product) -> Run | None:
    search = _Search(product, counters_in(product.aig))
    try:
        return None if search.holds() else search.violation()
    except PathTooLong:
        return TOO_LONG


def _any_long(counters: Sequence[Sequence[int]]) -> bool:
    return any(len(counter) >= _LONG_COUNTER_BITS for counter in counters)


class _Product:
    """The circuit beside the tableaux of the assumptions and of the formula's negation."""

    def __init__(self, circuit: Aig, goal: Goal) -> None:
        self.goal = goal
        self.cone = cone_of(circuit, names_in(*goal.assumptions, goal.formula))
        self.aig, self.own_latches = self.cone.aig, len(self.cone.aig.latches)
        self.breaking = add_tableau(self.aig, self.cone.bits, ~goal.formula)
        self.tableaux = [self.breaking]
        if goal.assumptions:
            self.tableaux.append(add_tableau(self.aig, self.cone.bits, all_of(goal.assumptions)))


class _Search:
    def __init__(self, product: _Product, counters: Sequence[Sequence[int]]) -> None:
        self._product, aig = product, product.aig
        self._space = space = Space(eager_to_sift=False)
        valid = [literal for each in product.tableaux for literal in each.valid]
        fair = [literal for each in product.tableaux for literal in each.fair]
        sources = self._variables(variable_order(aig, product.own_latches, valid), counters)
        self._literals = {variable.var: literal for literal, variable in sources.items()}
        roots = [*(latch.next for latch in aig.latches), *valid, product.breaking.done, *fair]
        functions = iter(space.functions(aig, sources, roots))
        nexts = {sources[latch.literal].var: next(functions) for latch in aig.latches}
        self._relation = relation = Relation(space, nexts, list(itertools.islice(functions, len(valid))))
        self._done, *self._fairness = functions
        resets = {sources[latch.literal].var: latch.reset for latch in aig.latches if latch.reset is not None}
        self._start = space.manager.cube(resets)
        bits = ([~sources[bit ^ 1] if bit & 1 else sources[bit] for bit in counter] for counter in counters)
        counting = [Counter(relation, each) for each in bits]
        self._forward, self._backward = (Accelerator(relation, Strides(relation, counting)) for _ in range(2))
        self._core: tuple[Accelerator, Bdd] | None = None

    def _variables(self, order: Sequence[int], counters: Sequence[Sequence[int]]) -> dict[int, Bdd]:
        """What steers the counters comes first. Their bits of equal weight are neighbours, so sums are small."""
        weights = {bit & ~1: weight for counter in counters for weight, bit in enumerate(counter)}
        latches, manager = {latch.literal for latch in self._product.aig.latches}, self._space.manager
        steering = [literal for literal in order if literal not in weights]
        for literal in (*steering, *sorted(weights, key=lambda each: -weights[each])):
            name = f"v{literal}"
            manager.declare(*((name, midway(name), primed(name)) if literal in latches else (name,)))
            if literal in latches:
                manager.group({name: 3})
        return {literal: manager.var(f"v{literal}") for literal in order}

    def holds(self) -> bool:
        goal, false = self._product.goal, self._space.false
        safety = is_safety(goal.formula)
        finite = safety and not goal.assumptions
        reached = self._reached(self._done if finite else false, look_back=safety)
        reached &= self._done if safety else reached
        if finite:
            return bool(reached == false)
        self._core = self._forward.fair_core(reached, self._fairness)
        return self._core is None

    def violation(self) -> Run:
        """After `holds` has said no. Raises PathTooLong."""
        if self._core is None:
            return self._run(self._forward.path(self._start, self._space.true, self._done), None)
        calmer, core = self._core
        stem = self._forward.path(self._start, self._space.true, core)
        rest, loop = lasso(calmer.relation, stem[-1], core, self._fairness, calmer.path)
        return self._run(stem[:-1] + rest, len(stem) - 1 + loop)

    def _reached(self, stop: Bdd, look_back: bool) -> Bdd:
        """With `look_back`, it is empty if a search back from the violation shows sooner that there is none.

        Counters that drift against each other have a great many reachable values, most of which do not matter.
        """
        behind = self._backward.leading_to(self._done, self._start)
        began, spent_behind = time.process_time(), 0.0
        for reached in self._forward.reached(self._start, stop):  # noqa: B007
            while look_back and 2 * spent_behind + _FORWARD_SECONDS < (now := time.process_time()) - began:
                if (leading := next(behind, None)) is None:
                    return self._space.false
                look_back = leading & self._start == self._space.false
                spent_behind += time.process_time() - now
        return reached

    def _run(self, path: Sequence[Bdd], loop: int | None) -> Run:
        steps = (self._relation.inputs_between(*pair) for pair in itertools.pairwise(path))
        return run_in(self._product.cone, self._high(path[0]), map(self._high, steps), loop)

    def _high(self, values: Bdd) -> list[int]:
        return [self._literals[name] for name, high in self._space.pick(values, self._literals).items() if high]
