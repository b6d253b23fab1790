"""Finds the outputs that say who has won: those that the guarantees let only a few processes raise at a time."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

from parasynth_hdl.model.formula import FALSE, Formula, all_of, any_of, atom, names_in, substitute
from parasynth_hdl.model.spec import Spec

from ....logic.proof.satisfiability import entails
from .instances import Instance, in_window, timed

_MOST_WINNERS = 4
_MOST_ALONE = 2


@dataclass(frozen=True)
class Grant:
    formula: Formula  # Boolean, over the outputs of a template
    winners: int

    def of(self, instance: Instance, process: int, cycle: int) -> Formula:
        bits = {atom(name): timed(instance.bit(process, name), cycle) for name in names_in(self.formula)}
        return substitute(self.formula, bits)


def grants(spec: Spec) -> list[Grant]:
    """The likeliest first."""
    bits = [atom(bit) for signal in spec.synthesized if signal.per_process for bit in signal.template_bits()]
    for winners in range(1, _MOST_WINNERS + 1):
        # One process more than it takes tells "at most one is high" from "at least one is low".
        instance = Instance(spec, winners + 2)
        invariant = all_of(in_window(part, range(-1, 1), lambda *_: True) for part in instance.guarantees)
        if entails(invariant, FALSE):
            return []

        def is_scarce(formula: Formula, instance: Instance = instance, invariant: Formula = invariant) -> bool:
            raised = [Grant(formula, 0).of(instance, process, 0) for process in range(instance.n)]
            return entails(
                invariant, all_of(~all_of(group) for group in itertools.combinations(raised, instance.n - 1))
            )

        if scarce := [each for each in (*bits, *(~bit for bit in bits)) if is_scarce(each)]:
            return [Grant(each, winners) for each in _groups(scarce, is_scarce(any_of(scarce)))]
    return []


def _groups(scarce: Sequence[Formula], exclude_each_other: bool) -> list[Formula]:
    return list(dict.fromkeys([*[any_of(scarce)] * exclude_each_other, *scarce[:_MOST_ALONE]]))
