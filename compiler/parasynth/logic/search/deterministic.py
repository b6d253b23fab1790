"""Deterministic automata for single formulas, built by Spot and handed over as plain values."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import Any

import spot

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, all_of, any_of, atom, names_in, substitute

from ..proof.spot_bridge import SpotAutomaton, label_formulas, translate


@dataclass(frozen=True)
class Transition:
    source: int
    label: Formula
    target: int
    marks: frozenset[str]


@dataclass(frozen=True)
class DeterministicAutomaton:
    """A word is rejected at once where no transition applies. State 0 is the initial one.

    In `acceptance`, an atom says that its mark recurs for ever. If the automaton is `weak`, every run
    ends up seeing the same marks at each step.
    """

    states: int
    transitions: tuple[Transition, ...]
    acceptance: Formula
    weak: bool


def deterministic_automaton(formula: Formula) -> tuple[DeterministicAutomaton, dict[str, str]]:
    """The automaton, and the bit that each of its propositions stands for.

    Formulas that differ only in their bits share one translation.
    """
    bits = {f"p{number}": name for number, name in enumerate(names_in(formula))}
    return _translated(substitute(formula, {atom(bit): atom(name) for name, bit in bits.items()})), bits


@functools.lru_cache(maxsize=1024)
def _translated(formula: Formula) -> DeterministicAutomaton:
    automaton = translate(formula, "generic", "deterministic", "medium")
    if automaton.num_sets() > 1:
        # The fewer marks, the shallower the fixpoint.
        parity = spot.postprocess(automaton, "parity", "deterministic", "medium")
        if parity.num_sets() < automaton.num_sets() and parity.num_states() <= automaton.num_states():
            automaton = parity
    if spot.is_safety_automaton(automaton) and not automaton.is_empty():
        automaton = spot.scc_filter(automaton, True)
        return DeterministicAutomaton(automaton.num_states(), _transitions(automaton), TRUE, True)
    acceptance = _acceptance(automaton.get_acceptance())
    weak = spot.is_weak_automaton(automaton)
    return DeterministicAutomaton(automaton.num_states(), _transitions(automaton), acceptance, weak)


def _transitions(automaton: SpotAutomaton) -> tuple[Transition, ...]:
    initial = automaton.get_init_state_number()
    swapped = {0: initial, initial: 0}
    as_formula = label_formulas(automaton)
    return tuple(
        Transition(
            swapped.get(edge.src, edge.src),
            as_formula(edge.cond),
            swapped.get(edge.dst, edge.dst),
            frozenset(map(str, edge.acc.sets())),
        )
        for edge in automaton.edges()
    )


def _acceptance(code: Any) -> Formula:
    if code.is_t() or code.is_f():
        return TRUE if code.is_t() else FALSE
    for parts, join in ((code.top_conjuncts(), all_of), (code.top_disjuncts(), any_of)):
        if len(parts) > 1:
            return join(map(_acceptance, parts))
    marks = code.used_sets()
    (mark,) = marks.sets()
    return atom(str(mark)) if code.accepting(marks) else ~atom(str(mark))
