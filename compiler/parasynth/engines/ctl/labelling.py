"""Obligations in CTL* as LTL obligations over claims, with the state formulas that the claims stand for."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.model.formula import conjuncts

from ...logic.search.state_formulas import Labeller, StateFormula, on_all_paths, unused_prefix
from ..problem import Composition, Obligation, Problem


@dataclass(frozen=True)
class Labelling:
    inputs: tuple[str, ...]
    moore: frozenset[str]  # outputs that are known to depend on the state alone
    obligations: tuple[Obligation, ...]
    state_formulas: tuple[StateFormula, ...]  # inner ones first


def label(part: Problem | Composition) -> Labelling:
    if isinstance(part, Problem):
        inputs, outputs, moore = part.interface.inputs, part.interface.outputs, part.interface.moore
    else:
        inputs, moore = part.inputs, frozenset()
        outputs = tuple(bit for instance in part.instances for bit in instance.drives)
    labeller = Labeller(unused_prefix(inputs + outputs))
    labelled = tuple(_labelled(obligation, labeller) for obligation in part.obligations)
    return Labelling(inputs, moore, labelled, labeller.state_formulas(*(obligation.formula for obligation in labelled)))


def _labelled(obligation: Obligation, labeller: Labeller) -> Obligation:
    guarantees = obligation.guarantees
    if not obligation.assumptions:
        guarantees = tuple(map(on_all_paths, guarantees))
    parts = (part for guarantee in guarantees for part in conjuncts(labeller.stronger(guarantee)))
    return Obligation(tuple(map(labeller.weaker, obligation.assumptions)), tuple(dict.fromkeys(parts)))
