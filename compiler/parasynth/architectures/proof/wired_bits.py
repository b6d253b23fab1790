"""Wired signals and registers at one size, as formulas over the bits that are not wired."""

from __future__ import annotations

from collections.abc import Iterable

from parasynth_hdl.model.formula import TRUE, Formula, always, any_of, atom, iff, names_in, next_step, substitute
from parasynth_hdl.model.grounding import ground, index_width
from parasynth_hdl.model.spec import Role, Signal, Spec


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
    return [formula for signal in spec.signals for formula in signal.definition]


def played_registers(spec: Spec) -> list[Signal]:
    """The registers that synthesis must know: an assumption, a guarantee or a process reads them."""
    if not spec.registers:
        return []
    read = (atom(name) for process in spec.processes for name in process.reads)
    cone = spec.cone(*(each.formula for each in spec.properties if each.role is not Role.PROVE), *read)
    return [signal for signal in spec.registers if signal.name in cone]


def register_rules(spec: Spec, registers: Iterable[Signal], n: int) -> list[Formula]:
    """The reset value and the step of each of their bits."""
    rules = []
    for signal in registers:
        register = signal.register
        assert register is not None
        bindings = [{register.var: i} if register.var else {} for i in range(n if signal.per_process else 1)]
        pairs = [(binding, *pair) for binding in bindings for pair in zip(register.reset, register.next, strict=True)]
        for bit, (binding, reset, following) in zip(map(atom, signal.bits(n)), pairs, strict=True):
            rules += [iff(bit, ground(reset, n, binding)), always(iff(next_step(bit), ground(following, n, binding)))]
    wires = wire_definitions(spec, n) if rules else {}
    return [substitute(rule, wires) for rule in rules]
