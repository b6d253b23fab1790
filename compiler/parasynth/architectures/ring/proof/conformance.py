"""Shows that a netlist is the ring of a design's templates, so that what is proved for every n holds of it.

Beside what `composition` asks, the token's wires must follow the rule that the hub models. The rule is restated here,
and shares no code with the back end that built the netlist.
"""

from __future__ import annotations

from collections.abc import Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.design import WANT, Design, TokenMode
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import RECEIVE, SEND, Timing

from ....check.circuit.binding import bind
from ....check.circuit.combinational import is_never_high
from ....check.circuit.cone import named_bits
from ....runtime.deadline import Deadline
from ...proof.composition import composition_faults
from .seats import SEATS, template_circuit


def conforms(design: Design, netlist: Aig, n: int, deadline: Deadline) -> bool:
    """False says nothing: the netlist may be right in another way. Raises TimeoutError."""
    first, other = (template_circuit(design, seat) for seat in SEATS)
    circuit = bind(design.spec, netlist, n, ())
    if design.spec.timing is not Timing.SYNCHRONOUS:
        return False
    try:
        faults = composition_faults(design.spec, circuit, [first, *[other] * (n - 1)])
        faults.append(_token_fault(circuit, named_bits(circuit), n, design.token))
    except KeyError:
        return False  # the netlist hides one of the signals
    return is_never_high(circuit, circuit.any_of(faults), deadline)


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
