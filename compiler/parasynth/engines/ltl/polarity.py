"""Signals that a formula is monotone in can be held constant: outputs at their best value, inputs at their worst."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import TRUE, Formula, Op, atom, constant, names_in, postorder, substitute

from ..problem import Obligation, Problem

_BOTH = frozenset({True, False})


def hold_monotone_signals(problem: Problem) -> tuple[Problem, dict[str, bool]]:
    """An equirealizable problem that does not mention some signals, and their values."""
    held: dict[str, bool] = {}
    while values := _constant_signals(problem):
        held |= values
        replacements = {atom(name): constant(value) for name, value in values.items()}
        obligations = (
            Obligation(_replaced(each.assumptions, replacements), _replaced(each.guarantees, replacements))
            for each in problem.obligations
        )
        problem = replace(problem, obligations=tuple(obligations))
    return problem, held


def _replaced(formulas: tuple[Formula, ...], replacements: dict[Formula, Formula]) -> tuple[Formula, ...]:
    results = dict.fromkeys(substitute(formula, replacements) for formula in formulas)
    return tuple(formula for formula in results if formula is not TRUE)


def _constant_signals(problem: Problem) -> dict[str, bool]:
    interface = problem.interface
    # The best value of an output that is assumed about is the one that breaks the assumption.
    assumed = names_in(*(formula for each in problem.obligations for formula in each.assumptions))
    outputs = set(interface.outputs).difference(assumed)
    values = {}
    for name, signs in _polarities(problem.formula).items():
        if len(signs) == 1 and (name in outputs or name in interface.inputs):
            values[name] = (True in signs) == (name in outputs)
    return values


def _polarities(root: Formula) -> dict[str, set[bool]]:
    """For each bit, whether it occurs under an even number of negations (True), an odd one (False) or both."""
    signs: dict[Formula, set[bool]] = {root: {True}}
    for node in reversed(postorder(root)):
        for place, arg in enumerate(node.args):
            flips = node.op is Op.NOT or node.op is Op.IMPLIES and place == 0
            mixes = node.op in (Op.IFF, Op.XOR, Op.AUTOMATON)
            signs.setdefault(arg, set()).update(_BOTH if mixes else {sign != flips for sign in signs[node]})
    return {node.name: each for node, each in signs.items() if node.op is Op.ATOM}
