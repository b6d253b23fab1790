"""Questions about paths, each reduced to one: can a circuit raise its only output?

Loops are found as by Biere, Artho and Schuppan, "Liveness checking as safety checking" (2002), and ruled
out as by Claessen and Sörensson, "A liveness checking algorithm that counts" (2012).
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import Formula, all_of, names_in

from ..circuit.cone import Cone, cone_of, fresh_input
from ..replay import Run, run_in
from ..temporal.tableau import add_tableau


@dataclass(frozen=True)
class Query:
    cone: Cone  # its circuit has grown the output
    first_values: Mapping[int, int]  # for each latch with no reset value, the input that gives it one
    save: int | None = None  # the input that marks the start of the loop

    def run(self, inputs: Sequence[frozenset[int]]) -> Run:
        """From ABC's counterexample. The output depends on latches alone, so the last inputs play no part."""
        start = [latch for latch, value in self.first_values.items() if value in inputs[0]]
        loop = next((cycle for cycle, high in enumerate(inputs) if self.save in high), None)
        return run_in(self.cone, start, inputs[:-1], loop)


def prefix_query(circuit: Aig, assumptions: Sequence[Formula], formula: Formula) -> Query:
    """Do finitely many cycles prove the formula, before any assumption is seen to fail?"""
    cone, first_values = _zero_reset_cone(circuit, names_in(*assumptions, formula))
    assumed, wanted = (add_tableau(cone.aig, cone.bits, each, prompt=False) for each in (all_of(assumptions), formula))
    _raise_when(cone.aig, wanted.done, assumed.valid + wanted.valid)
    return Query(cone, first_values)


def loop_query(circuit: Aig, formula: Formula) -> Query:
    """Does a lasso have the formula?"""
    cone, first_values = _zero_reset_cone(circuit, names_in(formula))
    aig = cone.aig
    tableau = add_tableau(aig, cone.bits, formula, prompt=False)
    states = [latch.literal for latch in aig.latches]
    save = fresh_input(aig)
    saved = _sticky(aig, save)
    closed = [saved]
    for state in states:
        copy = aig.add_latch("")
        copy.next = aig.mux(saved, copy.literal, aig.and_(save, state))
        closed.append(aig.xor(copy.literal, state) ^ 1)
    closed += [_sticky(aig, aig.and_(aig.or_(saved, save), fair)) for fair in tableau.fair]
    _raise_when(aig, aig.all_of(closed), tableau.valid)
    return Query(cone, first_values, save)


def counting_query(circuit: Aig, formula: Formula, rounds: int) -> Query:
    """Can the formula's fairness conditions all be met `rounds` times over? If not, no path has the formula."""
    cone, first_values = _zero_reset_cone(circuit, names_in(formula))
    aig = cone.aig
    tableau = add_tableau(aig, cone.bits, formula, prompt=False)
    seen = [aig.add_latch("") for _ in tableau.fair]
    met = [aig.or_(latch.literal, fair) for latch, fair in zip(seen, tableau.fair, strict=True)]
    round_ends = aig.all_of(met)
    for latch, literal in zip(seen, met, strict=True):
        latch.next = aig.and_(literal, round_ends ^ 1)
    counted = HIGH
    for _ in range(rounds):
        counted = _sticky(aig, aig.and_(counted, round_ends))
    _raise_when(aig, counted, tableau.valid)
    return Query(cone, first_values)


def _sticky(aig: Aig, event: int) -> int:
    """High in every cycle after the first in which `event` is."""
    latch = aig.add_latch("")
    latch.next = aig.or_(latch.literal, event)
    return latch.literal


def _raise_when(aig: Aig, target: int, valid: Sequence[int]) -> None:
    aig.outputs["bad"] = aig.and_(target, _sticky(aig, aig.all_of(valid) ^ 1) ^ 1)
    fresh_input(aig)  # ABC wants at least one


def _zero_reset_cone(circuit: Aig, names: Sequence[str]) -> tuple[Cone, dict[int, int]]:
    """ABC's engines start every latch at 0. One that may start anywhere reads an input in the first cycle."""
    cone = cone_of(circuit, names)
    if all(latch.reset is False for latch in cone.aig.latches):
        return cone, {}
    aig = Aig()
    sources = {literal: fresh_input(aig) for literal in cone.aig.inputs.values()}
    origin = {ours: cone.origin[theirs] for theirs, ours in sources.items()}
    copies = [aig.add_latch("") for latch in cone.aig.latches]
    begun = _sticky(aig, HIGH)
    first_values = {}
    for latch, copy in zip(cone.aig.latches, copies, strict=True):
        origin[copy.literal] = cone.origin[latch.literal]
        if latch.reset is None:
            first_values[copy.literal] = fresh_input(aig)
        first = first_values.get(copy.literal, HIGH if latch.reset else LOW)
        sources[latch.literal] = copy.literal if first == LOW else aig.mux(begun, copy.literal, first)
    ours = aig.copy_gates(cone.aig, sources)
    for latch, copy in zip(cone.aig.latches, copies, strict=True):
        copy.next = ours[latch.next]
    return Cone(aig, {name: ours[literal] for name, literal in cone.bits.items()}, origin), first_values
