"""A spec at one size as a problem over plain bits, with its wiring substituted away."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import TRUE, Formula, any_of, atom, conjuncts, names_in, substitute
from parasynth_hdl.model.grounding import ground, index_width
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Property, Role, Signal, Spec

from ..engines.problem import Interface, Obligation, Problem


def machine_problem(spec: Spec) -> Problem:
    n = spec.size or 1
    inputs = tuple(bit for signal in spec.with_direction(Direction.INPUT) for bit in signal.bits(n))
    outputs = tuple(bit for signal in spec.synthesized for bit in signal.bits(n))
    interface = Interface(inputs, outputs, frozenset(outputs if spec.moore else ()))
    return Problem(interface, ground_obligations(spec, n))


def ground_obligations(spec: Spec, n: int) -> tuple[Obligation, ...]:
    """The guarantees under the assumptions, and those taken as written."""
    wires = wire_definitions(spec, n)

    def parts(properties: list[Property]) -> tuple[Formula, ...]:
        grounded = (ground(each.formula, n) for each in properties)
        inlined = (substitute(formula, wires) for formula in grounded) if wires else grounded
        return tuple(dict.fromkeys(part for formula in inlined for part in conjuncts(formula)))

    guarantees = spec.with_role(Role.GUARANTEE)
    assumptions = parts(list(spec.with_role(Role.ASSUME)))
    conditional = parts([each for each in guarantees if each.under_assumptions])
    as_written = parts([each for each in guarantees if not each.under_assumptions])
    if not assumptions:
        return (Obligation((), conditional + as_written),)
    return (Obligation(assumptions, conditional), *([Obligation((), as_written)] if as_written else []))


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


def central_spec(spec: Spec, n: int) -> Spec:
    """A synchronous ring or guarded spec at one size, as a single machine that sees and drives everything."""
    mentioned = names_in(*(each.formula for each in spec.properties), *wiring_formulas(spec))
    token = (TOKEN, SEND, RECEIVE) if spec.kind is Kind.RING else ()
    extra = tuple(Signal(name, Direction.LOCAL, per_process=True) for name in token if name in mentioned)
    return replace(spec, kind=Kind.MACHINE, size=n, signals=spec.signals + extra)


def wiring_formulas(spec: Spec) -> list[Formula]:
    return [formula for signal in spec.signals if signal.wiring is not None for formula in signal.wiring.bits]
