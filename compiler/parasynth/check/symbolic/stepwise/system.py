"""A circuit in an environment as BDDs, and what formulas mean in it."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from dd import cudd

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Op

from ...circuit.cone import fresh_input
from ..space import Bdd
from .steps import encode_steps, present_conditions
from .transitions import HELD, Transitions

_WORTH_PAIRING = range(6, 25)  # conditions in one step formula


@dataclass(frozen=True, eq=False)
class System:
    """Every path of the circuit in the environment is one of its paths, and stays within its bounds."""

    transitions: Transitions
    start: Bdd
    fair: Sequence[Bdd]  # edges that the environment's tableau takes infinitely often
    edges: Callable[[Formula], Bdd]  # those on which a Boolean formula holds

    def before_step(self, step: Formula, first: Bdd, back: Callable[[Bdd], Bdd]) -> Bdd:
        """The states in which one of the edges `first` begins a step that has the formula.

        `back` gives the states in which one of some edges may be the second.
        """
        transitions, aig, sources = self.transitions, Aig(), {}
        space = transitions.space

        def source(function: Bdd) -> int:
            sources[literal := fresh_input(aig)] = function
            return literal

        # A condition and its negation share a variable, so an abstraction must tell them exactly.
        plain = dict.fromkeys(each.args[0] if each.op is Op.NOT else each for each in present_conditions([step]))
        names = {each: f"{HELD}{number}" for number, each in enumerate(plain)}
        held = {each: source(space.variable(name, False, on_top=True)) for each, name in names.items()}
        held |= {~each: literal ^ 1 for each, literal in held.items()}
        roots = encode_steps(aig, [step], held.__getitem__, lambda each: source(self.edges(each)))
        (second,) = space.functions(aig, sources, roots, transitions.bounds)
        meanings = {name: self.edges(each) for each, name in names.items()}
        between = cudd.restrict(back(second & self._possible(meanings)), transitions.bounds)
        return transitions.substituted(first, between, meanings)

    def _possible(self, meanings: Mapping[str, Bdd]) -> Bdd:
        """The values of these variables without two high ones whose edges never meet, as the floors of a lift."""
        space, bounds = self.transitions.space, self.transitions.bounds
        pairs = itertools.combinations(meanings, 2) if len(meanings) in _WORTH_PAIRING else ()
        apart = (pair for pair in pairs if meanings[pair[0]] & meanings[pair[1]] & bounds == space.false)
        return space.all_of(~space.manager.cube(dict.fromkeys(pair, True)) for pair in apart)
