"""Bounded CTL* synthesis bottom up: each state formula has a word automaton whose labels read the inner claims.

A claim is the flag of its automaton's first state, and universal or existential ranks back every flag.
Khalimov and Bloem, "Bounded synthesis for Streett, Rabin, and CTL*" (2017).
"""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.formula import conjuncts

from ...logic.proof.omega import Automaton, Label
from ...logic.proof.omega_translation import existential_automaton, universal_automaton
from ...logic.search.state_formulas import StateFormula
from ..bounded.encoding.existential import some_path
from ..bounded.encoding.ltl import obligation_automata
from ..bounded.encoding.systems import System
from ..bounded.encoding.universal import all_paths
from ..bounded.solvers.backend import Predicate
from .labelling import Labelling


class DirectConstraints:
    def __init__(self, labelling: Labelling) -> None:
        self._root, _ = obligation_automata(labelling.obligations, labelling.inputs, exact=True)
        self._automata = {formula: _automata(formula) for formula in labelling.state_formulas}

    def labels(self, universal: bool) -> list[Label]:
        nested = [each for formula, parts in self._automata.items() if formula.universal == universal for each in parts]
        return [edge.label for each in (self._root + nested if universal else nested) for edge in each.transitions]

    def add_to(self, system: System) -> None:
        for formula, automata in self._automata.items():
            quantify = all_paths if formula.universal else some_path
            system.declare(formula.claim, _all_hold(system, [quantify(system, each) for each in automata]))
        for automaton in self._root:
            system.require(all_paths(system, automaton))


def _automata(formula: StateFormula) -> list[Automaton]:
    if formula.universal:
        return [universal_automaton(part) for part in conjuncts(formula.path)]
    return [existential_automaton(formula.path)]


def _all_hold(system: System, predicates: Sequence[Predicate]) -> Predicate:
    return lambda state: system.backend.all_of(holds(state) for holds in predicates)
