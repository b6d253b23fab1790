"""The cutoffs for guarded systems: sizes whose answer every larger system shares.

Each comes from a monotonicity lemma and a bounding lemma in Außerlechner, Jacobs and Khalimov, "Tight cutoffs
for guarded protocols with fairness" (VMCAI 2016), as Khalimov's thesis proves them. Its summary table is
smaller than its lemmas in places, and these numbers follow the lemmas. None says anything of smaller sizes.
`states` is |B|, the number of the workers' states.
"""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter

from parasynth_hdl.model.guarded import GuardedTemplate, GuardedTemplates
from parasynth_hdl.model.spec import Guards

from ....logic.proof.guarded import Fairness


def property_cutoff(guards: Guards, states: int, tracked: int, fairness: Fairness) -> int:
    """For A or E of a formula without X over `tracked` workers. Strong fairness has none of its own."""
    if guards is Guards.CONJUNCTIVE:
        # Removing a process disables no move. One more worker keeps an unfair run infinite, or shares its
        # moves with all further workers of a fair one. Only that sharing needs `not_initializing` to be empty,
        # and so only E under fairness does.
        return tracked + 1
    if fairness is Fairness.NONE:
        # One worker floods each state that the run visits, and one more keeps it infinite.
        return states + tracked + 1
    # Two workers flood each recurring state and take turns to leave it; one state needs only one.
    return 2 * states + tracked - 1


def global_deadlock_cutoff(guards: Guards, states: int) -> int:
    if guards is Guards.CONJUNCTIVE:
        # Two workers in each state but the initial one block all that any number would.
        return max(1, 2 * states - 2)
    # Flooding with evacuation takes 2|B| - 1. From |B| + 1 on, two workers share a state and a third can join.
    return max(2 * states - 1, states + 1)


def local_deadlock_cutoff(guards: Guards, states: int, fairness: Fairness) -> int:
    """With conjunctive guards it holds only where `missed_for_local_deadlock` is empty."""
    if guards is Guards.CONJUNCTIVE:
        # Unfair: the stuck worker, one in each state that blocks it, and one that moves.
        # Fair: two in each state but the initial one, and one that lets the others take turns.
        return states + 1 if fairness is Fairness.NONE else max(2 * states - 1, states + 1)
    # Unfair: the stuck worker, one that moves, and one to flood each state. Fair: as for global deadlocks.
    return states + 2 if fairness is Fairness.NONE else max(2 * states - 1, states + 2)


def missed_for_local_deadlock(guards: Guards, templates: GuardedTemplates, fairness: Fairness) -> str:
    """The condition of the lemma that these templates miss, if any."""
    if guards is Guards.DISJUNCTIVE:
        return ""
    for template in templates.each:
        for move in template.moves:
            if len(move.guard) > 1:
                return f"the guard of {move.source} -> {move.target} is not 1-conjunctive: it excludes several states"
    return "" if fairness is Fairness.NONE else not_initializing(templates)


def not_initializing(templates: GuardedTemplates) -> str:
    """Empty if every cycle of each template passes its initial state, which makes all runs initializing."""
    for template in templates.each:
        if (state := _on_cycle_without_start(template)) is not None:
            return f"runs need not be initializing: {state} is on a cycle that avoids {template.states[0].name}"
    return ""


def _on_cycle_without_start(template: GuardedTemplate) -> str | None:
    order: TopologicalSorter[str] = TopologicalSorter()
    for move in template.moves:
        if move.target != template.states[0].name:
            order.add(move.target, move.source)
    try:
        order.prepare()
    except CycleError as cycle:
        return str(cycle.args[1][0])
    return None
