"""Guesses the templates of a ring from its netlist. Nothing trusts the guess: `conformance` has to confirm it."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.circuits import ConeCopier
from parasynth_hdl.model.aig import Aig, Latch
from parasynth_hdl.model.design import WANT, Design, Template, TokenMode
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import SEND, TOKEN, Spec

from ....check.circuit.binding import bind
from ....check.circuit.cone import Fanin, named_bits
from ....check.findings import Claim
from ....runtime.deadline import Deadline
from ...proof.composition import ProcessBits, process_latches
from ...proof.ring_signals import RingSignals
from ..proof.verification import FLAT_RING, inherited_labels


def labels_by_composition(spec: Spec, netlist: Aig, n: int, deadline: Deadline, jobs: int) -> list[Claim]:
    design = recovered_design(spec, netlist, n) if n > FLAT_RING else None
    return inherited_labels(design, netlist, n, deadline, jobs) if design else []


def recovered_design(spec: Spec, netlist: Aig, n: int) -> Design | None:
    """From processes 0 and 1, if the netlist has the latch names and the probes that parasynth writes."""
    bits = netlist.probes | named_bits(bind(spec, netlist, n, ()))
    skips = bit_name(WANT, 0) in bits
    signals, fanin = RingSignals(spec), Fanin(netlist)
    outputs = (*signals.synthesized_bits, TOKEN, SEND, *[WANT] * skips)
    templates = []
    for process, latches in enumerate(process_latches(netlist, 2)):
        try:
            circuit = _cut_out(fanin, latches, signals.readable_bits, outputs, ProcessBits(spec, bits, process))
        except KeyError:
            return None
        reset = tuple(bool(latch.reset) for latch in latches)
        templates.append(Template(f"process_{process}", Controller(circuit, (reset,))))
    return Design(spec, tuple(templates), n, TokenMode.SKIP if skips else TokenMode.PASS)


def _cut_out(
    fanin: Fanin, latches: Sequence[Latch], inputs: Sequence[str], outputs: Sequence[str], bits: ProcessBits
) -> Aig:
    """Raises KeyError if the logic reads anything but these latches and inputs."""
    circuit = Aig()
    copier = ConeCopier(circuit, fanin.operands)
    for port in inputs:
        copier.define(bits[port], circuit.add_input(port))
    for latch in latches:
        copier.define(latch.literal, circuit.add_latch(latch.name, bool(latch.reset)).literal)
    circuit.outputs = {port: copier.copy(bits[port]) for port in outputs}
    for copy, latch in zip(circuit.latches, latches, strict=True):
        copy.next = copier.copy(latch.next)
    return circuit
