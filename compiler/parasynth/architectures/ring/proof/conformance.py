"""Shows that a netlist is the ring of a design's templates, so that what is proved for every n holds of it.

Each process must compute its template's functions, the token's wires must follow the rule that the hub models,
and each wired output must equal its definition. All of this is combinational, so it scales to rings far beyond
the reach of a model checker. The rule is restated here, and shares no code with the back end that built the netlist.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from parasynth_hdl.model.aig import HIGH, LOW, Aig, Latch
from parasynth_hdl.model.design import WANT, Design, TokenMode
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import RECEIVE, SEND, Direction, Spec, Timing

from ....check.circuit.binding import bind
from ....check.circuit.combinational import is_never_high
from ....check.circuit.cone import named_bits
from ....check.circuit.wires import defined_bits, wired_signals
from ....runtime.deadline import Deadline
from .hub_proof import SEATS, template_circuit


def conforms(design: Design, netlist: Aig, n: int, deadline: Deadline) -> bool:
    """False says nothing: the netlist may be right in another way. Raises TimeoutError."""
    first, other = (template_circuit(design, seat) for seat in SEATS)
    templates = [first, *[other] * (n - 1)]
    circuit = bind(design.spec, netlist, n, ())
    if design.spec.timing is not Timing.SYNCHRONOUS or any(latch.reset is None for latch in circuit.latches):
        return False
    if design.spec.registers or len(circuit.latches) != sum(len(template.latches) for template in templates):
        return False
    try:
        faults = list(_wiring_faults(design.spec, circuit, n))
        bits, latches = named_bits(circuit), iter(circuit.latches)
        for process, template in enumerate(templates):
            own = [next(latches) for _ in template.latches]
            faults += _process_faults(circuit, template, own, ProcessBits(design.spec, bits, process))
        faults.append(_token_fault(circuit, bits, n, design.token))
    except KeyError:
        return False  # the netlist hides one of the signals
    return is_never_high(circuit, circuit.any_of(faults), deadline)


class ProcessBits:
    """A netlist's literals under the names that the template of one process has for them."""

    def __init__(self, spec: Spec, bits: Mapping[str, int], process: int) -> None:
        self._shared = {signal.name for signal in spec.signals if not signal.per_process}
        self._bits, self._process = bits, process

    def __getitem__(self, port: str) -> int:
        name, bracket, rest = port.partition("[")
        return self._bits[port if name in self._shared else bit_name(name, self._process) + bracket + rest]


def _wiring_faults(spec: Spec, circuit: Aig, n: int) -> Iterator[int]:
    """Wired locals become probes, computed from their definitions."""
    for signal, wiring in wired_signals(spec):
        defined = defined_bits(circuit, named_bits(circuit), signal, wiring, n)
        if signal.direction is Direction.OUTPUT:
            yield from (circuit.xor(circuit.outputs[bit], literal) for bit, literal in defined.items())
        else:
            circuit.probes.update(defined)


def _process_faults(circuit: Aig, template: Aig, latches: Sequence[Latch], bits: ProcessBits) -> Iterator[int]:
    # A latch that starts from the other value than the template's must be its complement.
    pairs = [(model, latch, model.reset != latch.reset) for model, latch in zip(template.latches, latches, strict=True)]
    sources = {literal: bits[port] for port, literal in template.inputs.items()}
    sources.update((model.literal, latch.literal ^ flipped) for model, latch, flipped in pairs)
    expected = circuit.copy_gates(template, sources)
    yield from (circuit.xor(bits[port], expected[literal]) for port, literal in template.outputs.items())
    yield from (circuit.xor(latch.next ^ flipped, expected[model.next]) for model, latch, flipped in pairs)


def _token_fault(circuit: Aig, bits: Mapping[str, int], n: int, token: TokenMode) -> int:
    """With two senders anything may happen: by induction on cycles there is one token, so at most one sender."""
    sends, receives = ([bits[bit_name(name, i)] for i in range(n)] for name in (SEND, RECEIVE))
    if token is TokenMode.PASS:
        return circuit.any_of(circuit.xor(receives[i], sends[i - 1]) for i in range(n))
    wants = [bits[bit_name(WANT, i)] for i in range(n)]
    some_sender, two_senders, on_its_way = LOW, LOW, LOW
    for i in range(n):
        two_senders = circuit.or_(two_senders, circuit.and_(some_sender, sends[i]))
        some_sender = circuit.or_(some_sender, sends[i])
        on_its_way = circuit.or_(sends[i], circuit.and_(on_its_way, wants[i] ^ HIGH))
    faults = []
    for i in range(n):
        faults.append(circuit.xor(receives[i], circuit.and_(on_its_way, circuit.or_(wants[i], sends[i]))))
        on_its_way = circuit.or_(sends[i], circuit.and_(on_its_way, wants[i] ^ HIGH))
    return circuit.and_(circuit.any_of(faults), two_senders ^ HIGH)
