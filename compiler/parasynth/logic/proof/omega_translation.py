"""Explicit automata for ground formulas, from Spot.

A universal automaton for a formula is a nondeterministic one for its negation, with the opposite
acceptance condition. A property given as an automaton keeps its own kind of condition.
"""

from __future__ import annotations

import functools
from dataclasses import replace
from itertools import islice
from typing import Any

import spot

from parasynth_hdl.model.formula import FALSE, TRUE, Formula, Op, all_of, any_of, conjuncts

from . import spot_bridge
from .omega import ANY_LETTER, Automaton, Label, Transition, finitely_often, infinitely_often, opposite
from .spot_bridge import SpotAutomaton, has_automaton

_MAX_STATES = 2000
_MAX_EDGES = 50_000
_MAX_CUBES = 4096
_SIMULATED_EDGES = 500
# Spot's translation of a whole conjunction gives a smaller automaton than a product, but cannot be stopped.
_WHOLE_CONJUNCTS = 6


class TooLarge(Exception):
    """An automaton or an encoding has outgrown what bounded synthesis can use."""


def existential_automaton(formula: Formula) -> Automaton:
    """A word satisfies the formula if and only if some run on it is accepting."""
    return _explicit(_translated(formula))


def buchi_automaton(formula: Formula) -> Automaton:
    """As `existential_automaton`, with a single mark that must recur."""
    return _explicit(spot.postprocess(_translated(formula), "Buchi", "small"))


def universal_automaton(formula: Formula) -> Automaton:
    """A word satisfies the formula if and only if every run on it is accepting."""
    violations = existential_automaton(_negated(formula))
    return replace(violations, acceptance=opposite(violations.acceptance))


def prefix_automaton(assumption: Formula, guarantee: Formula) -> Automaton | None:
    """A universal automaton with no ranks: the guarantee holds for as long as the assumption still can.

    That implies `assumption -> guarantee`. None if the guarantee is not a safety property.
    """
    violations = _translated(~guarantee)
    plain = _explicit(violations)
    broken = plain.sinks(accepting=True)
    if any(each.inner and each.acceptance is not FALSE and not each.states <= broken for each in plain.components):
        return None
    product = _product(_monitor(assumption), violations)
    ends = {state for state, (_, part) in enumerate(product.get_product_states()) if part in broken}
    joint = _explicit(product)
    sink = joint.states
    transitions = [
        Transition(each.source, each.label, sink if each.target in ends else each.target)
        for each in joint.transitions
        if each.source not in ends or each.source == joint.start
    ]
    transitions.append(Transition(sink, ANY_LETTER, sink, frozenset({0})))
    return Automaton(sink + 1, joint.start, tuple(transitions), finitely_often(0))


def _negated(formula: Formula) -> Formula:
    return formula.args[0] & ~formula.args[1] if formula.op is Op.IMPLIES else ~formula


@functools.lru_cache(maxsize=64)
def _monitor(formula: Formula) -> SpotAutomaton:
    return spot.postprocess(_translated(formula), "monitor", "small")


@functools.lru_cache(maxsize=256)
def _translated(formula: Formula) -> SpotAutomaton:
    if has_automaton(formula):
        return spot.scc_filter(spot_bridge.translate(formula, "generic", "any", "low"))
    parts = conjuncts(formula)
    if len(parts) <= _WHOLE_CONJUNCTS:
        return spot_bridge.translate(formula, "small")
    # All but the last are often the assumptions that every guarantee shares, and so already multiplied.
    return _reduced(_product(_conjunction(tuple(parts[:-1])), _translated(parts[-1])))


@functools.lru_cache(maxsize=16)
def _conjunction(parts: tuple[Formula, ...]) -> SpotAutomaton:
    return functools.reduce(lambda left, right: _reduced(_product(left, right)), map(_translated, parts))


def _reduced(automaton: SpotAutomaton) -> SpotAutomaton:
    return spot.postprocess(automaton, "small", "high" if automaton.num_edges() <= _SIMULATED_EDGES else "low")


def _product(left: SpotAutomaton, right: SpotAutomaton) -> SpotAutomaton:
    product = None
    if left.num_sets() + right.num_sets() <= spot.mark_t.max_accsets():
        product = spot.product(left, right, spot.output_aborter(_MAX_STATES, _MAX_EDGES))
    if product is None:
        raise TooLarge("an automaton of the spec is too large")
    return product


def _explicit(source: SpotAutomaton) -> Automaton:
    if source.num_states() > _MAX_STATES or source.num_edges() > _MAX_EDGES:
        raise TooLarge("an automaton of the spec is too large")
    labels: dict[int, Label] = {}
    transitions = []
    for edge in source.edges():
        if (key := edge.cond.id()) not in labels:
            cubes = islice(spot_bridge.label_cubes(edge.cond, source), _MAX_CUBES + 1)
            labels[key] = tuple(tuple(cube.items()) for cube in cubes)
            if len(labels[key]) > _MAX_CUBES:
                raise TooLarge("a condition in the spec has too many cases")
        transitions.append(Transition(edge.src, labels[key], edge.dst, frozenset(edge.acc.sets())))
    acceptance = _acceptance(source.get_acceptance())
    return Automaton(source.num_states(), source.get_init_state_number(), tuple(transitions), acceptance)


def _acceptance(code: Any) -> Formula:
    if code.is_t() or code.is_f():
        return TRUE if code.is_t() else FALSE
    if len(parts := code.top_disjuncts()) > 1:
        return any_of(map(_acceptance, parts))
    if len(parts := code.top_conjuncts()) > 1:
        return all_of(map(_acceptance, parts))
    infinite, finite = code.used_inf_fin_sets()
    if infinite:
        return all_of(map(infinitely_often, infinite.sets()))
    return any_of(map(finitely_often, finite.sets()))
