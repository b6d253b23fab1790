"""Easier problems whose unrealizability carries over: whatever solves the given problem also solves these."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import TRUE, Formula, atom, conjuncts, substitute

from ...logic.proof.spot_bridge import has_automaton
from ..problem import Composition, DistributedProblem, Interface, Obligation, Problem
from .labelling import label


def linear_part(problem: Problem) -> Problem:
    """The LTL problem that takes every `E` for granted, and asks of every `A` only the path at hand."""
    labelling = label(problem)
    implied: dict[Formula, Formula] = {}
    for formula in labelling.state_formulas:
        kept = formula.universal and not has_automaton(formula.path)
        implied[atom(formula.claim)] = substitute(formula.path, implied) if kept else TRUE

    def weakened(formulas: tuple[Formula, ...]) -> tuple[Formula, ...]:
        return tuple(part for formula in formulas for part in conjuncts(substitute(formula, implied)))

    obligations = (Obligation(weakened(o.assumptions), weakened(o.guarantees)) for o in labelling.obligations)
    return replace(problem, obligations=tuple(obligations))


def centralised(problem: DistributedProblem, composition: Composition) -> Problem:
    """One machine that sees every input and drives what all the processes do."""
    moore = {
        bit: output in problem.templates[instance.template].moore
        for instance in composition.instances
        for output, bit in zip(problem.templates[instance.template].outputs, instance.drives, strict=True)
    }
    ports = Interface(composition.inputs, tuple(moore), frozenset(bit for bit in moore if moore[bit]))
    return Problem(ports, composition.obligations)
