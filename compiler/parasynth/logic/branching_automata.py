"""What the CTL* constructions need to know of path formulas, and what they build where LTL has no syntax."""

from __future__ import annotations

from collections.abc import Iterable

import spot
from spot import buddy

from parasynth_hdl.model.formula import Formula, always, atom, automaton

from .spot_bridge import SpotAutomaton, from_spot, has_automaton, to_spot, translate


def negation_normal_form(formula: Formula) -> Formula:
    return formula if has_automaton(formula) else from_spot(spot.negative_normal_form(to_spot(formula)))


def is_recurrence(formula: Formula) -> bool:
    """Its syntax shows that a deterministic Büchi automaton accepts it."""
    return not has_automaton(formula) and to_spot(formula).is_syntactic_recurrence()


def undecided_states(formula: Formula) -> int:
    """The states of a Büchi automaton for `formula`, but for those that accept whatever follows."""
    buchi = translate(formula, "Buchi", "small")

    def accepts_all(state: int) -> bool:
        return any(
            e.dst == state and e.cond == buddy.bddtrue and buchi.acc().accepting(e.acc) for e in buchi.out(state)
        )

    return sum(not accepts_all(state) for state in range(buchi.num_states()))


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
    return automaton(source.to_str("hoa"), [atom(proposition.ap_name()) for proposition in source.ap()])
