"""Registers where processes do not step in every cycle."""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import Index, all_of, always, atom, forall, iff, next_step
from parasynth_hdl.model.spec import Kind, Property, Role, Signal, Spec, Timing

from ..source import quoted

_GUARDED_HISTORY = (
    "a guarded process may wait any number of cycles, so history stands only in properties, and must mean the same "
    "however long a cycle lasts: 'G (rose(a) -> ...)', 'G (prev(a) & a -> stable(b))', 'G (a -> once(b))'"
)


def with_scheduled_registers(spec: Spec) -> Spec:
    """In a ring under a scheduler, each register becomes a signal of its process, which steps as the process does."""
    if not spec.registers or (spec.kind is not Kind.GUARDED and spec.timing is Timing.SYNCHRONOUS):
        return spec
    for register in spec.registers:
        if spec.kind is Kind.GUARDED or not register.per_process or register.width_parameter:
            raise _refusal(spec, register)
    signals = tuple(replace(signal, register=None) for signal in spec.signals)
    return replace(spec, signals=signals, properties=(*spec.properties, *map(_rule, spec.registers)))


def _rule(signal: Signal) -> Property:
    register = signal.register
    assert register is not None and register.var is not None
    places = (None,) if signal.width is None else range(signal.width)
    bits = (atom(signal.name, Index(register.var), place) for place in places)
    rules = (
        iff(bit, reset) & always(iff(next_step(bit), following))
        for bit, reset, following in zip(bits, register.reset, register.next, strict=True)
    )
    formula = forall(register.var, all_of(rules))
    return Property(Role.GUARANTEE, f"register {signal.name}", formula, signal.position, unconditional=True)


def _refusal(spec: Spec, register: Signal) -> InputError:
    own = f"with {spec.timing} timing a register steps with its process, so it needs [n] and cannot hold data"
    if register.position is not None:
        guarded = "a guarded system has no registers, since its processes do not step in every cycle"
        return InputError(guarded if spec.kind is Kind.GUARDED else own, register.position)
    users = [(each.label, each.position, [each.formula]) for each in spec.properties]
    users += [(each.name, each.position, [*each.definition]) for each in spec.signals]
    name, position, _ = next(user for user in users if register.name in spec.cone(*user[2]))
    rule = _GUARDED_HISTORY if spec.kind is Kind.GUARDED else own
    return InputError(f"the history in {quoted(name)} needs a register, but {rule}", position)
