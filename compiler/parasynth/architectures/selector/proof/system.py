"""Processes round a selector, as the proofs see them."""

from __future__ import annotations

from dataclasses import dataclass

from parasynth_hdl.circuits import cone
from parasynth_hdl.model.aig import HIGH, Aig
from parasynth_hdl.model.design import WANT, WIN, Design, Order, Selector, TokenMode, want_name
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Spec

from ...proof.ring_signals import RingSignals


@dataclass(frozen=True)
class System:
    """Each template starts from the resets of its latches."""

    spec: Spec
    selector: Selector
    ordinary: Aig
    special: Aig | None = None
    first_has_won: bool = False  # it starts as if process 0 had just had a turn

    def template(self, process: int, n: int) -> Aig:
        is_special = process == (n - 1 if self.selector.last_is_special else 0)
        return self.special if self.special is not None and is_special else self.ordinary

    @property
    def templates(self) -> list[Aig]:
        return [self.ordinary, *([self.special] if self.special else [])]

    @property
    def wants(self) -> list[str]:
        return [want_name(rank) for rank in range(len(self.selector.classes))]


def system_of(design: Design) -> System:
    assert design.selector is not None
    *special, ordinary = (_from_reset(each.controller, 0) for each in design.templates)
    return System(design.spec, design.selector, ordinary, special[0] if special else None)


def structural_fault(system: System) -> str:
    """Why the templates cannot stand round the selector; or nothing."""
    signals = RingSignals(system.spec)
    readable = {*signals.readable_bits, WIN} - {RECEIVE}
    driven = {*signals.synthesized_bits, *system.wants}
    for circuit in system.templates:
        if not readable.issuperset(circuit.inputs) or not circuit.outputs.keys() >= driven:
            return "the templates do not have the signals of the spec"
        if circuit.inputs.get(WIN) in cone(circuit, (circuit.outputs[name] for name in system.wants)):
            return "what a process wants depends on whether it wins"
        moore = (circuit.outputs[name] for name in signals.synthesized_bits if system.spec.moore)
        if not cone(circuit, moore).isdisjoint(circuit.inputs.values()):
            return "a Moore output depends on an input of the same cycle"
    if Order.SOLE in system.selector.classes and system.selector.winners > 1:
        return "a sole class has several winners"
    return ""


def token_ring_system(design: Design) -> System:
    """A synchronous ring that keeps the token rules is a selector whose winner has the token in the next cycle.

    A holder that does not send wins the first class. Otherwise the turn goes on from the holder: to its neighbour,
    or with a skipping token to the next that wants it, which may be the holder.
    """
    first, other = design.templates[0].controller, design.templates[-1].controller
    circuits = _from_reset(other, int(len(design.templates) == 1)), _from_reset(first, 0)
    ordinary, special = (_round_a_selector(circuit, design.token) for circuit in circuits)
    return System(design.spec, Selector((Order.SOLE, Order.ROTATING)), ordinary, special, first_has_won=True)


def _round_a_selector(ring: Aig, token: TokenMode) -> Aig:
    circuit = Aig()
    sources = {literal: circuit.add_input(name) for name, literal in ring.inputs.items() if name != RECEIVE}
    sources |= {latch.literal: circuit.add_latch(latch.name, latch.reset).literal for latch in ring.latches}
    early = circuit.copy_gates(ring, sources)
    holds, sends = early[ring.outputs[TOKEN]], early[ring.outputs[SEND]]
    keeps = circuit.and_(holds, sends ^ 1)
    receives = circuit.and_(circuit.add_input(WIN), keeps ^ 1)
    late = circuit.copy_gates(ring, sources | ({ring.inputs[RECEIVE]: receives} if RECEIVE in ring.inputs else {}))
    for ours, theirs in zip(circuit.latches, ring.latches, strict=True):
        ours.next = late[theirs.next]
    asks = HIGH if token is TokenMode.PASS else circuit.or_(early[ring.outputs[WANT]], sends)
    circuit.outputs = {name: late[literal] for name, literal in ring.outputs.items()}
    circuit.outputs |= {RECEIVE: receives, want_name(0): keeps, want_name(1): asks}
    return circuit


def _from_reset(controller: Controller, start: int) -> Aig:
    source, circuit = controller.circuit, Aig()
    sources = {literal: circuit.add_input(name) for name, literal in source.inputs.items()}
    for latch, value in zip(source.latches, controller.resets[start], strict=True):
        sources[latch.literal] = circuit.add_latch(latch.name, value).literal
    copied = circuit.copy_gates(source, sources)
    for ours, theirs in zip(circuit.latches, source.latches, strict=True):
        ours.next = copied[theirs.next]
    circuit.outputs = {name: copied[literal] for name, literal in source.outputs.items()}
    return circuit
