"""What a spec means when `en` schedules its processes, written as a synchronous spec.

A process steps when it is enabled or is handed the token. A formula about one process is read on the
steps of that process alone. Any other formula is read cycle by cycle, except that an input counts when
its process reads it, and `X` waits for a step of the first process that its operand names.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import (
    INDEX_QUANTIFIERS,
    TRUE,
    Formula,
    Index,
    Op,
    all_of,
    always,
    atom,
    build,
    conjuncts,
    eventually,
    fold,
    forall,
    grows_with_size,
    implies,
    next_step,
    same_index,
    weak_until,
)
from parasynth_hdl.model.spec import ENABLE, RECEIVE, Property, Role, Spec, Timing
from parasynth_hdl.unrolling import unrolled

from ...proof.indices import has_operator, inside, signal_terms, sole_process, universal_prefix
from ...proof.negation import normal_form
from ...proof.ring_signals import RingSignals

_EACH, _ANOTHER = Index("each process"), Index("another process")


def plain_spec(spec: Spec) -> Spec:
    """A synchronous spec with the same meaning on the same ports."""
    if spec.timing is Timing.SYNCHRONOUS:
        return spec
    signals, scheduler = RingSignals(spec), _scheduler(spec.timing)
    properties = [_plain_property(each, signals, all_of(scheduler.values())) for each in spec.properties]
    properties += [Property(Role.ASSUME, label, formula) for label, formula in scheduler.items()]
    return replace(
        spec, signals=(*spec.signals, spec.ports[-1]), properties=tuple(properties), timing=Timing.SYNCHRONOUS
    )


def names_no_process(formula: Formula) -> bool:
    return not signal_terms(formula) and not has_operator(formula, *INDEX_QUANTIFIERS)


def _scheduler(timing: Timing) -> dict[str, Formula]:
    each, another = str(_EACH.var), str(_ANOTHER.var)
    assumptions = {"en is fair": forall(each, always(eventually(atom(ENABLE, _EACH))))}
    if timing is Timing.INTERLEAVING:
        apart = implies(~same_index(_EACH, _ANOTHER), ~(atom(ENABLE, _EACH) & atom(ENABLE, _ANOTHER)))
        assumptions["en is one-hot"] = always(forall(each, forall(another, apart)))
    return assumptions


def _plain_property(original: Property, signals: RingSignals, scheduler: Formula) -> Property:
    if has_operator(original.formula, Op.AUTOMATON):
        cause = f"{original.label}: an automaton counts cycles, so it needs 'timing synchronous'"
        raise InputError(cause, original.position)
    if grows_with_size(original.formula):
        cause = f"{original.label}: a bound that depends on n counts cycles, so it needs 'timing synchronous'"
        raise InputError(cause, original.position)
    stepwise = unrolled(original.formula, f"{original.label}: a ring under a scheduler")
    plain = all_of(_plain_conjunct(part, signals, original.role) for part in conjuncts(stepwise))
    if original.under_assumptions:
        return replace(original, formula=plain)
    return replace(original, formula=implies(scheduler, plain), unconditional=True)


def _plain_conjunct(formula: Formula, signals: RingSignals, role: Role) -> Formula:
    process, parts = sole_process(formula), universal_prefix(formula)
    if process is not None and parts is not None:
        prefix, body = parts
        return inside(prefix, _on_steps(body, process))
    if role is Role.ASSUME and names_no_process(formula):
        # A process could never use an assumption that held only between its steps.
        by_cycle = TRUE if has_operator(formula, Op.NEXT) else formula
        return by_cycle & forall(str(_EACH.var), _on_steps(formula, _EACH))
    return _by_cycle(formula, signals)


def _step(process: Index) -> Formula:
    return atom(ENABLE, process) | atom(RECEIVE, process)


def _at_next_step(process: Index, formula: Formula) -> Formula:
    # Weak, so that safety stays safety; the fair scheduler makes the step come.
    return weak_until(~_step(process), _step(process) & formula)


def _on_steps(formula: Formula, process: Index) -> Formula:
    """True in a cycle if the formula holds on the steps of the process from that cycle on."""
    step = _step(process)

    def from_here(old: Formula, new: Formula) -> Formula:
        skips_idle_cycles = old.op in (Op.ALWAYS, Op.EVENTUALLY, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE)
        return new if skips_idle_cycles else _at_next_step(process, new)

    def at_a_step(node: Formula, args: list[Formula]) -> Formula:
        match node.op:
            case Op.NEXT:
                return next_step(from_here(node.args[0], args[0]))
            case Op.ALWAYS:
                return always(implies(step, args[0]))
            case Op.EVENTUALLY:
                return eventually(step & args[0])
            case Op.UNTIL | Op.WEAK_UNTIL:
                return build(node.op, (implies(step, args[0]), step & args[1]))
            case Op.RELEASE:
                return build(node.op, (step & args[0], implies(step, args[1])))
        return build(node.op, args, node.data)

    normal = normal_form(formula)
    return from_here(normal, fold(normal, at_a_step))


def _by_cycle(formula: Formula, signals: RingSignals) -> Formula:
    def combine(node: Formula, args: list[Formula]) -> Formula:
        signal = node.args[0] if node.op is Op.NOT else node
        if signal.op is Op.ATOM and signal.data.process is not None:
            is_read = signal.name in signals.readable or signal.name == RECEIVE
            return _at_next_step(signal.data.process, node) if is_read else node
        if node.op is Op.NEXT and (process := counting_process(node)) is not None:
            return _at_next_step(process, next_step(args[0]))
        return build(node.op, args, node.data)

    return fold(normal_form(formula), combine)


def counting_process(next_node: Formula) -> Index | None:
    """The process whose steps an `X` counts in a formula about several; None if it counts cycles."""
    return next((term for term in signal_terms(next_node) if term.var is None or term.var in next_node.free), None)
