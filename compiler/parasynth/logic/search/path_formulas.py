"""What the CTL* constructions need to know of path formulas, and what they build where LTL has no syntax."""

from __future__ import annotations

from collections.abc import Iterable

import spot
from spot import buddy

from parasynth_hdl.model.formula import Formula, always, atom, automaton

from ..proof.spot_bridge import SpotAutomaton, has_automaton, to_spot, translate


def is_recurrence(formula: Formula) -> bool:
    """Its syntax shows that a deterministic Büchi automaton accepts it."""
    return not has_automaton(formula) and to_spot(formula).is_syntactic_recurrence()


def globally(formula: Formula) -> Formula:
    """`G formula`, also where `formula` holds an automaton."""
    if not has_automaton(formula):
        return always(formula)
    violation = translate(~formula, "Buchi")
    # A new first state, which is not accepting, may start the violation at any time.
    first_edges = [(edge.dst, edge.cond) for edge in violation.out(violation.get_init_state_number())]
    waiting = violation.new_state()
    for target, label in [(waiting, buddy.bddtrue), *first_edges]:
        violation.new_edge(waiting, target, label)
    violation.set_init_state(waiting)
    violation.prop_reset()
    return ~_leaf(violation)


def for_all_values(formula: Formula, hidden: Iterable[str]) -> Formula:
    """True of a word if `formula` holds whatever the `hidden` bits do."""
    remover = spot.remove_ap()
    for name in hidden:
        remover.add_ap(f'"{name}"')
    return ~_leaf(remover.strip(translate(~formula, "Buchi")))


def _leaf(source: SpotAutomaton) -> Formula:
    text = source.to_str("hoa") + "\n"
    # The text lists the propositions in another order than `source` does.
    return automaton(text, [atom(proposition.ap_name()) for proposition in spot.automaton(text).ap()])
