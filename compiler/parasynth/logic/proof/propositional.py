"""Boolean formulas by their meaning: a canonical form, and quantifier elimination."""

from __future__ import annotations

import functools
from collections.abc import Iterable

import spot
from spot import buddy

from parasynth_hdl.model.formula import Formula, all_of, atom

from .spot_bridge import SpotAutomaton, label_formulas, to_label


@functools.cache
def _propositions() -> SpotAutomaton:
    """An empty automaton that keeps every bit registered, so that the variable order never changes."""
    return spot.make_twa_graph()


def for_all(names: Iterable[str], formula: Formula) -> Formula:
    """Where `formula` holds for all values of the named bits. Equivalent results are the same object."""
    owner = _propositions()
    label = buddy.bdd_forall(to_label(formula, owner), to_label(all_of(map(atom, names)), owner))
    return label_formulas(owner)(label)


def for_some(names: Iterable[str], formula: Formula) -> Formula:
    return for_all((), ~for_all(names, ~formula))
