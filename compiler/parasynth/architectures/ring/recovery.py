"""Guesses the templates of a ring from its netlist. Nothing trusts the guess: `conformance` has to confirm it."""

from __future__ import annotations

from collections.abc import Sequence

from parasynth_hdl.model.aig import LOW, Aig, Latch
from parasynth_hdl.model.design import WANT, Design, Template, TokenMode
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.machine import Controller
from parasynth_hdl.model.spec import SEND, TOKEN, Spec

from ...check.binding import bind
from ...check.cone import Fanin, named_bits
from .conformance import ProcessBits
from .signals import RingSignals


def recovered_design(spec: Spec, netlist: Aig, n: int) -> Design | None:
    """From processes 0 and 1, if the netlist has the latch names and the probes that parasynth writes."""
    bits = netlist.probes | named_bits(bind(spec, netlist, n, ()))
    skips = bit_name(WANT, 0) in bits
    signals, fanin = RingSignals(spec), Fanin(netlist)
    outputs = (*signals.synthesized_bits, TOKEN, SEND, *[WANT] * skips)
    templates = []
    for process in (0, 1):
        latches = [latch for latch in netlist.latches if latch.name.startswith(f"process[{process}].")]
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
    circuit, ours = Aig(), {LOW: LOW}
    for port in inputs:
        ours.setdefault(bits[port] & ~1, circuit.add_input(port) ^ bits[port] & 1)
    for latch in latches:
        ours[latch.literal] = circuit.add_latch(latch.name, bool(latch.reset)).literal

    def copied(root: int) -> int:
        pending = [root & ~1]
        while pending:
            if pending[-1] in ours:
                pending.pop()
            elif waiting := [each & ~1 for each in fanin.operands[pending[-1]] if each & ~1 not in ours]:
                pending += waiting
            else:
                ours[pending[-1]] = circuit.and_(*(ours[each & ~1] ^ each & 1 for each in fanin.operands[pending[-1]]))
        return ours[root & ~1] ^ root & 1

    circuit.outputs = {port: copied(bits[port]) for port in outputs}
    for copy, latch in zip(circuit.latches, latches, strict=True):
        copy.next = copied(latch.next)
    return circuit
