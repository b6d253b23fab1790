"""Rewrites a monitored circuit for model checkers that read only bad and constraint sections, such as ABC.

A guessed state is saved, and a justice property is broken when that state comes round again with all of the
property's literals and all fairness literals seen in between. Biere, Artho and Schuppan (2002).
"""

from __future__ import annotations

from ..model.aig import LOW, Aig


def keep_only_safety_sections(aig: Aig) -> None:
    """The outputs go too: ABC would take each for a property that fails when it is high."""
    if aig.justice:
        _justice_as_bad(aig)
    aig.outputs, aig.probes, aig.justice, aig.fairness = {}, {}, {}, {}


def _justice_as_bad(aig: Aig) -> None:
    state = list(aig.latches)
    saved = aig.add_latch("monitor.saved")
    saved.next = in_loop = aig.or_(saved.literal, aig.add_input("monitor.save"))
    unchanged = [saved.literal]
    for number, latch in enumerate(state):
        copy = aig.add_latch(f"monitor.copy[{number}]")
        copy.next = aig.mux(saved.literal, copy.literal, aig.and_(in_loop, latch.literal))
        unchanged.append(aig.xor(copy.literal, latch.literal) ^ 1)
    seen: dict[int, int] = {}
    for literal in (*aig.fairness.values(), *(each for literals in aig.justice.values() for each in literals)):
        if literal not in seen:
            latch = aig.add_latch(f"monitor.seen[{len(seen)}]")
            latch.next = aig.or_(latch.literal, aig.and_(in_loop, literal))
            seen[literal] = latch.literal
    fair_loop = aig.all_of([*unchanged, *(seen[literal] for literal in aig.fairness.values())])
    for label, literals in aig.justice.items():
        broken = aig.all_of([fair_loop, *(seen[literal] for literal in literals)])
        aig.bad[label] = aig.or_(aig.bad.get(label, LOW), broken)
