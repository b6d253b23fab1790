"""A circuit under its assumptions as BDDs, explored once, and its products with the tableaux of formulas."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from dd import cudd

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Op, all_of, names_in

from ..circuit.cone import cone_of, fresh_input
from ..replay import Run, run_in
from ..temporal.fragments import is_cosafety
from ..temporal.tableau import Tableau, add_tableau
from .fair_paths import explore, fair_states, lasso, path_back, shortest_path
from .order import variable_order
from .relation import Relation
from .space import Bdd, Space


@dataclass(frozen=True)
class _Product:
    relation: Relation
    fresh: Bdd  # the tableau has not begun
    done: Bdd
    fairness: tuple[Bdd, ...]


class Model:
    def __init__(self, circuit: Aig, assumptions: Sequence[Formula], formulas: Sequence[Formula]) -> None:
        """It can answer for any formula over the bits that `formulas` name."""
        self.cone = cone_of(circuit, names_in(*assumptions, *formulas))
        self.space = space = Space()
        self._assumes = bool(assumptions)
        aig, own_latches = self.cone.aig, len(self.cone.aig.latches)
        assumed = all_of(assumptions)
        tableau = add_tableau(aig, self.cone.bits, assumed, prompt=False) if assumptions else Tableau((), (), 1)
        latches = {latch.literal for latch in aig.latches}
        order = variable_order(aig, own_latches, [*tableau.valid, *self.cone.bits.values()])
        self.literals = {f"v{literal}": literal for literal in order}
        self._sources = {each: space.variable(name, each in latches) for name, each in self.literals.items()}
        self._bits: dict[str, Bdd] = {}
        relation, self._fairness, _ = self._compiled(aig, self._sources, tableau, None)
        resets = {f"v{latch.literal}": latch.reset for latch in aig.latches if latch.reset is not None}
        self._layers, self.reachable = explore(relation, space.manager.cube(resets), space.true, space.false)
        self._relation = relation.inside(self.reachable)

    def violation(self, formula: Formula) -> Run | None:
        """A run from reset that keeps the assumptions and breaks the formula."""
        false = self.space.false
        # `G f` breaks where `f` does in any reachable state, and those are known.
        anywhere = formula.op is Op.ALWAYS
        negation = ~(formula.args[0] if anywhere else formula)
        product = self._product(negation)
        relation = product.relation
        start = (self.reachable if anywhere else self._layers[0]) & product.fresh
        finite = is_cosafety(negation)
        if finite and not self._leads_to(relation, start, product.done):
            return None
        layers, reached = explore(relation, start, self.space.true, false if self._assumes else product.done)
        if not self._assumes and reached & product.done != false:
            path = path_back(relation, layers, product.done)
            return self._run(product, path, None)
        fair = fair_states(relation, reached, product.fairness, start)
        if fair & start == false:
            return None
        earliest = next(layer & start & fair for layer in self._layers if layer & start & fair != false)
        path = shortest_path(relation, earliest, fair, product.done if finite else self.space.true)
        rest, loop = lasso(relation, path[-1], fair, product.fairness)
        return self._run(product, path[:-1] + rest, len(path) - 1 + loop)

    def states_with_path(self, formula: Formula) -> Bdd:
        """The reachable states from which some path has the formula."""
        product = self._product(formula)
        start = self.reachable & product.fresh
        _, reached = explore(product.relation, start, self.space.true, self.space.false)
        return self._own(product, fair_states(product.relation, reached, product.fairness, start) & start)

    def define(self, name: str, states: Bdd) -> None:
        """Let formulas use `name` for a set of states."""
        self._bits[name] = states

    def _leads_to(self, relation: Relation, start: Bdd, goal: Bdd) -> bool:
        """Backwards, where the sets of a safety property stay small if unreachable states may be in or out."""
        new = goal
        while new & start == self.space.false:
            new = self.simplified(relation.single_preimage(new) & ~goal)
            if new & self.reachable == self.space.false:
                return False
            goal |= new
        return True

    def simplified(self, function: Bdd) -> Bdd:
        """It stays the same on reachable states."""
        return cudd.restrict(function, self.reachable)

    def _own(self, product: _Product, states: Bdd) -> Bdd:
        return self.space.manager.exist(product.relation.nexts.keys() - self._relation.nexts.keys(), states)

    def _compiled(
        self, aig: Aig, sources: dict[int, Bdd], tableau: Tableau, base: Relation | None
    ) -> tuple[Relation, tuple[Bdd, ...], Bdd]:
        """The circuit under the tableau's constraints, its fairness sets, and `done`."""
        roots = [*(latch.next for latch in aig.latches), *tableau.valid, *tableau.fair, tableau.done]
        functions = iter(self.space.functions(aig, sources, roots))
        nexts = {sources[latch.literal].var: next(functions) for latch in aig.latches}
        relation = Relation(self.space, nexts, list(itertools.islice(functions, len(tableau.valid))), base)
        *fairness, done = functions
        return relation, tuple(fairness), done

    def _product(self, formula: Formula) -> _Product:
        space, aig = self.space, Aig()
        space.begin_task()
        bits = {name: fresh_input(aig) for name in names_in(formula)}
        missing = [name for name in bits if name not in self._bits]
        found = space.functions(self.cone.aig, self._sources, [self.cone.bits[name] for name in missing])
        self._bits.update(zip(missing, map(self.simplified, found), strict=True))
        sources = {literal: self._bits[name] for name, literal in bits.items()}
        tableau = add_tableau(aig, bits, formula, prompt=False)
        # Every product uses the same few variables.
        states = [f"t{number}" for number in range(len(aig.latches))]
        choices = (f"c{number}" for number in itertools.count())
        names = {latch.literal: state for latch, state in zip(aig.latches, states, strict=True)}
        for literal in sorted({*names, *aig.inputs.values()} - sources.keys(), reverse=True):
            sources[literal] = space.variable(names.get(literal) or next(choices), literal in names, on_top=True)
        relation, fairness, done = self._compiled(aig, sources, tableau, self._relation)
        return _Product(relation, space.manager.cube(dict.fromkeys(states, False)), done, fairness + self._fairness)

    def _run(self, product: _Product, path: list[Bdd], loop: int | None) -> Run:
        """The inputs that lead from reset to the start of `path`, and then along it."""
        entry = self._own(product, path[0])
        depth = next(depth for depth, layer in enumerate(self._layers) if layer & entry != self.space.false)
        stem = path_back(self._relation, self._layers[: depth + 1], entry)
        steps = [self._relation.inputs_between(*pair) for pair in itertools.pairwise(stem)]
        steps += [product.relation.inputs_between(*pair) for pair in itertools.pairwise(path)]
        return run_in(self.cone, self._high(stem[0]), map(self._high, steps), None if loop is None else depth + loop)

    def _high(self, values: Bdd) -> list[int]:
        return [self.literals[name] for name, high in self.space.pick(values, self.literals).items() if high]
