"""What a guarded spec means at the ports of its hardware, where each process reads a held copy of its inputs.

The copy starts as the port's value, and later takes only values that the port has shown. For a lone bit it
also catches up: a value shown at some cycle is held at that cycle or a later one. A formula is kept as written
where those facts carry it between the copy and the port; in any other, inputs stand for their held copies.
"""

from __future__ import annotations

from dataclasses import replace

from parasynth_hdl.guarded.signals import held_name, held_signals, input_groups
from parasynth_hdl.model.formula import (
    INDEX_QUANTIFIERS,
    Formula,
    Index,
    Op,
    all_of,
    always,
    atom,
    eventually,
    forall,
    implies,
    names_in,
    postorder,
    substitute,
    weak_until,
)
from parasynth_hdl.model.spec import Direction, Property, Role, Signal, Spec
from parasynth_hdl.wiring.signals import bus_bits
from parasynth_hdl.wiring.skeleton import CONNECTIVES

from .inlining import inlined
from .requirements import counts_steps

_MONOTONE = (Op.AND, Op.OR, *INDEX_QUANTIFIERS)


def plain_spec(spec: Spec) -> Spec:
    """The spec itself if every formula holds as written."""
    if not (held := reading_held_inputs(spec)):
        return spec
    properties = tuple(_over_held_inputs(spec, each) if each in held else each for each in spec.properties)
    properties += tuple(_holding(spec, signal) for signal in spec.with_direction(Direction.INPUT))
    # In the first cycle a copy follows its port, which no Moore signal may.
    return replace(spec, signals=(*spec.signals, *held_signals(spec)), properties=properties, moore=False)


def reading_held_inputs(spec: Spec) -> list[Property]:
    """The properties that are not known to mean the same at the ports. One that counts cycles is about the ports."""
    return [each for each in spec.properties if not counts_steps(each.formula) and not _is_literal(spec, each)]


def _is_literal(spec: Spec, each: Property) -> bool:
    transfer = _Transfer(spec)
    formula = inlined(spec, each.formula)
    try:
        return transfer.to_copies(formula) if each.role is Role.ASSUME else transfer.to_ports(formula)
    except RecursionError:
        return False


def _holding(spec: Spec, signal: Signal) -> Property:
    """The facts that tie a copy to its port, so that no circuit passes by holding something else."""
    facts = []
    for bit in bus_bits(signal):
        process = Index("i") if signal.per_process else None
        port, copy = atom(signal.name, process, bit), atom(held_name(signal.name), process, bit)
        for shown, held in ((port, copy), (~port, ~copy)):
            facts.append(weak_until(~held, shown))
            if _Transfer(spec).is_lone_bit(port):
                facts.append(always(implies(shown, eventually(held))))
    return Property(Role.PROVE, f"holding of {signal.name}", forall("i", all_of(facts)), unconditional=True)


def _over_held_inputs(spec: Spec, each: Property) -> Property:
    formula = inlined(spec, each.formula)
    inputs = _Transfer(spec).inputs_in(formula)
    copies = {node: atom(held_name(node.name), *node.data[1:]) for node in inputs}
    return replace(each, formula=substitute(formula, copies))


class _Transfer:
    def __init__(self, spec: Spec) -> None:
        groups = [*input_groups(spec, worker=True), *input_groups(spec, worker=False)]
        self._groups = {signal.name: group for group in groups for signal in group}

    def inputs_in(self, formula: Formula) -> list[Formula]:
        return [node for node in postorder(formula) if node.op is Op.ATOM and node.name in self._groups]

    def to_ports(self, formula: Formula) -> bool:
        """If it holds of the copies, it holds of the ports."""
        op, args = formula.op, formula.args
        if self._same(formula):
            return True
        if op in _MONOTONE or op is Op.ALL_PATHS:
            return all(map(self.to_ports, args))
        if op is Op.IMPLIES:
            return self.to_copies(args[0]) and self.to_ports(args[1])
        if op is Op.ALWAYS:
            return self._is_response(args[0])
        if op is Op.EVENTUALLY:
            return self._shown_before(args[0])
        return op in (Op.UNTIL, Op.WEAK_UNTIL) and not self.inputs_in(args[0]) and self._shown_before(args[1])

    def to_copies(self, formula: Formula) -> bool:
        """If it holds of the ports, it holds of the copies."""
        op, args = formula.op, formula.args
        if self._same(formula):
            return True
        if op in _MONOTONE:
            return all(map(self.to_copies, args))
        if op is Op.IMPLIES:
            return self.to_ports(args[0]) and self.to_copies(args[1])
        return op is Op.ALWAYS and self._is_invariant(args[0])

    def _same(self, formula: Formula) -> bool:
        """It has one value for the copies and the ports at the first cycle."""
        if not formula.temporal or self._same_throughout(formula):
            return True
        if formula.op in CONNECTIVES or formula.op in INDEX_QUANTIFIERS:
            return all(map(self._same, formula.args))
        return formula.op in (Op.ALWAYS, Op.EVENTUALLY) and self.is_lone_bit(formula.args[0])

    def _same_throughout(self, formula: Formula) -> bool:
        if not self.inputs_in(formula):
            return True
        if formula.op is Op.ATOM:
            return False
        inner = formula.args[0]
        if {formula.op, inner.op} == {Op.ALWAYS, Op.EVENTUALLY} and self.is_lone_bit(inner.args[0]):
            return True
        return all(map(self._same_throughout, formula.args))

    def _is_response(self, body: Formula) -> bool:
        """`trigger -> F answer`: the copy catches up with the trigger, and an answer after that is late enough."""
        if self._same_throughout(body):
            return True
        if body.op is Op.AND or body.op is Op.FORALL:
            return all(map(self._is_response, body.args))
        if body.op is not Op.IMPLIES and body.op is not Op.OR:
            return False
        options = (~body.args[0], body.args[1]) if body.op is Op.IMPLIES else body.args
        options = tuple(each for each in options if names_in(each))
        if len(options) == 1:
            return self._is_response(options[0])
        triggers = [~each for each in options if each.op is not Op.EVENTUALLY or not self._same_throughout(each)]
        return len(triggers) == 1 and self._held_later(triggers[0])

    def _held_later(self, trigger: Formula) -> bool:
        if trigger.op is Op.OR or trigger.op is Op.EXISTS:
            return all(map(self._held_later, trigger.args))
        return self.is_lone_bit(trigger)

    def _shown_before(self, goal: Formula) -> bool:
        """If it holds of the copies at some cycle, it holds of the ports by then."""
        if self._same_throughout(goal) or self._is_one_sample(goal):
            return True
        return goal.op in (Op.OR, Op.EXISTS) and all(map(self._shown_before, goal.args))

    def _is_invariant(self, body: Formula) -> bool:
        if self._same_throughout(body) or self._is_one_sample(body):
            return True
        return body.op in (Op.AND, Op.FORALL) and all(map(self._is_invariant, body.args))

    def _is_one_sample(self, formula: Formula) -> bool:
        """A Boolean condition on inputs that one process samples together, and on nothing else."""
        nodes = postorder(formula)
        samples = {(self._groups.get(node.name), node.data.process) for node in nodes if node.op is Op.ATOM}
        boolean = all(node.op is Op.ATOM or node.op in CONNECTIVES for node in nodes)
        return boolean and len(samples) == 1 and bool(self.inputs_in(formula))

    def is_lone_bit(self, formula: Formula) -> bool:
        if not self._is_one_sample(formula):
            return False
        return sum(signal.width or 1 for signal in self._groups[names_in(formula)[0]]) == 1
