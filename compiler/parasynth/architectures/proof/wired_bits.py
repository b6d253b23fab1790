"""Wired signals at one size, as formulas over the bits that are not wired."""

from __future__ import annotations

from parasynth_hdl.model.formula import TRUE, Formula, any_of, atom, names_in, substitute
from parasynth_hdl.model.grounding import ground, index_width
from parasynth_hdl.model.spec import Signal, Spec


def wire_definitions(spec: Spec, n: int) -> dict[Formula, Formula]:
    """Each wired bit as a formula over bits that are not wired."""
    direct = {
        atom(bit): formula
        for signal in spec.signals
        if signal.wiring is not None
        for bit, formula in zip(signal.bits(n), _definitions(signal, n), strict=True)
    }
    resolved: dict[Formula, Formula] = {}
    pending = list(direct)
    while pending:
        bit = pending[-1]
        waiting = [read for read in map(atom, names_in(direct[bit])) if read in direct and read not in resolved]
        if waiting:
            pending += waiting
        else:
            resolved[pending.pop()] = substitute(direct[bit], resolved)
    return resolved


def _definitions(signal: Signal, n: int) -> list[Formula]:
    wiring = signal.wiring
    assert wiring is not None
    bindings = [{wiring.var: i} if wiring.var else {} for i in range(n if signal.per_process or wiring.lowest else 1)]
    values = [ground(formula, n, binding) for binding in bindings for formula in wiring.bits]
    if not wiring.lowest:
        return values
    firsts, none_before = [], TRUE
    for value in values:
        firsts.append(none_before & value)
        none_before &= ~value
    return [any_of(first for i, first in enumerate(firsts) if i >> bit & 1) for bit in range(index_width(n))]


def wiring_formulas(spec: Spec) -> list[Formula]:
    return [formula for signal in spec.signals if signal.wiring is not None for formula in signal.wiring.bits]
