"""A spec at one size as a problem over plain bits, with its wiring substituted away."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.model.formula import Formula, conjuncts, names_in, substitute
from parasynth_hdl.model.grounding import ground_each
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Kind, Property, Role, Signal, Spec

from ..engines.problem import Interface, Obligation, Problem
from .proof.wired_bits import played_registers, register_rules, wire_definitions, wiring_formulas


def machine_problem(spec: Spec) -> Problem:
    n = spec.size or 1
    inputs = tuple(bit for signal in spec.with_direction(Direction.INPUT) for bit in signal.bits(n))
    outputs = tuple(bit for signal in spec.synthesized for bit in signal.bits(n))
    held = tuple(bit for signal in played_registers(spec) for bit in signal.bits(n))
    interface = Interface(inputs, outputs + held, frozenset(outputs + held if spec.moore else held))
    return Problem(interface, ground_obligations(spec, n))


def ground_obligations(spec: Spec, n: int) -> tuple[Obligation, ...]:
    """The guarantees under the assumptions, and those taken as written, among which are the registers' rules."""
    wires = wire_definitions(spec, n)

    def parts(properties: list[Property]) -> tuple[Formula, ...]:
        grounded = ground_each((each.formula for each in properties), n)
        inlined = (substitute(formula, wires) for formula in grounded) if wires else grounded
        return tuple(dict.fromkeys(part for formula in inlined for part in conjuncts(formula)))

    guarantees = spec.with_role(Role.GUARANTEE)
    assumptions = parts(list(spec.with_role(Role.ASSUME)))
    conditional = parts([each for each in guarantees if each.under_assumptions])
    as_written = parts([each for each in guarantees if not each.under_assumptions])
    as_written += tuple(register_rules(spec, played_registers(spec), n))
    if not assumptions:
        return (Obligation((), conditional + as_written),)
    return (Obligation(assumptions, conditional), *([Obligation((), as_written)] if as_written else []))


def central_spec(spec: Spec, n: int) -> Spec:
    """A synchronous ring or guarded spec at one size, as a single machine that sees and drives everything."""
    mentioned = names_in(*(each.formula for each in spec.properties), *wiring_formulas(spec))
    token = (TOKEN, SEND, RECEIVE) if spec.kind is Kind.RING else ()
    extra = tuple(Signal(name, Direction.LOCAL, per_process=True) for name in token if name in mentioned)
    return replace(spec, kind=Kind.MACHINE, size=n, signals=spec.signals + extra)
