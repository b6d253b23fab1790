"""What a circuit owes a spec besides its properties: wiring, Moore timing, a single token, and limited views."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import (
    Formula,
    Index,
    all_of,
    always,
    atom,
    forall,
    iff,
    implies,
    next_step,
    release,
    same_index,
    weak_until,
)
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Kind, Signal, Spec

from .circuit.cone import Fanin, extensible, named_bits
from .goals import Goal
from .instances import instance

# The names of the bits that these goals add to the circuit start so.
HELPER_PREFIXES = _DEFINED, _OTHER, _TWIN = "(defined) ", "(other) ", "(other run) "


def wiring_goal(circuit: Aig, signal: Signal, defined: dict[str, int]) -> Goal:
    """A wired output equals its definition. Adds probes for the definition where the gates differ."""
    differing = {bit: literal for bit, literal in defined.items() if circuit.outputs[bit] != literal}
    return Goal(wiring_label(signal), (), _agreement(circuit, differing, _DEFINED))


def wiring_label(signal: Signal) -> str:
    return f"wiring of {signal.name}"


def moore_goals(circuit: Aig, spec: Spec, n: int) -> Iterator[Goal]:
    """In no reachable state do other inputs change a Moore signal. Adds those inputs where gates connect them."""
    bits, inputs, fanin = named_bits(circuit), dict(circuit.inputs), Fanin(circuit)
    exposed = {signal.name: [bit for bit in signal.bits(n) if bit in bits] for signal in _moore_signals(spec)}
    literals = set(inputs.values())
    suspects = [
        name for name, own in exposed.items() if literals.intersection(fanin.sources(map(bits.__getitem__, own)))
    ]
    if suspects:
        source = extensible(circuit)
        sources = {literal: circuit.add_input(_OTHER + name) for name, literal in inputs.items()}
        other = circuit.copy_gates(source, sources | {latch.literal: latch.literal for latch in circuit.latches})
        for name in suspects:
            values = {bit: other[bits[bit]] for bit in exposed[name]}
            yield Goal(f"Moore timing of {name}", (), _agreement(circuit, values, _OTHER))


def token_goals(spec: Spec, assumptions: Sequence[Formula], mentioned: Collection[str], n: int) -> Iterator[Goal]:
    """Where a ring's spec speaks of the token, what the circuit calls `tok`, `snd` and `rcv` must behave as one."""
    if spec.kind is not Kind.RING or not any(name in mentioned for name in (TOKEN, SEND, RECEIVE)):
        return
    i, j = Index("i"), Index("j")
    token, send, receive = (atom(name, i) for name in (TOKEN, SEND, RECEIVE))
    start = forall("i", iff(token, same_index(i, Index(None))))
    single = forall("i", forall("j", implies(~same_index(i, j), always(~(token & atom(TOKEN, j))))))
    moves = {
        SEND: implies(token & next_step(~token), send) & implies(send, token),
        RECEIVE: implies(~token & next_step(token), receive) & implies(receive, next_step(token)),
    }
    rules = all_of(rule for name, rule in moves.items() if name in mentioned)
    yield Goal("token at reset", (), instance(start, n))
    yield Goal("single token", tuple(assumptions), instance(single, n))
    yield Goal("token moves", tuple(assumptions), instance(forall("i", always(rules)), n))


def view_goals(circuit: Aig, spec: Spec, n: int) -> Iterator[Goal]:
    """A process of a network drives the same values in any two runs in which it has read the same.

    Adds a second copy of the circuit, with inputs of its own, to be the other run. Both start alike.
    """
    if not spec.processes:
        return
    bits, source = named_bits(circuit), extensible(circuit)
    sources = {literal: circuit.add_input(_TWIN + name) for name, literal in source.inputs.items()}
    twins = [circuit.add_latch("", latch.reset) for latch in source.latches]
    sources.update((latch.literal, twin.literal) for latch, twin in zip(source.latches, twins, strict=True))
    other = circuit.copy_gates(source, sources)
    for latch, twin in zip(source.latches, twins, strict=True):
        twin.next = other[latch.next]
    unset = (latch.literal for latch in source.latches if latch.reset is None)
    circuit.probes[_TWIN] = circuit.any_of(circuit.xor(literal, other[literal]) for literal in unset) ^ 1

    def same(signals: Sequence[str]) -> Formula:
        own = [bit for name in signals for bit in spec.signal(name).bits(n)]
        circuit.probes.update((_TWIN + bit, other[bits[bit]]) for bit in own if bit in bits)
        return all_of(iff(atom(bit), atom(_TWIN + bit)) for bit in own)

    for process in spec.processes:
        drives, reads = same(process.drives), same(process.reads)
        limited = release(~reads, drives) if process.moore else weak_until(drives, ~reads)
        yield Goal(f"view of {process.name}", (atom(_TWIN),), limited)


def _moore_signals(spec: Spec) -> list[Signal]:
    if spec.kind is Kind.NETWORK:
        return [spec.signal(name) for process in spec.processes if process.moore for name in process.drives]
    return list(spec.synthesized) if spec.moore else []


def _agreement(circuit: Aig, values: dict[str, int], prefix: str) -> Formula:
    circuit.probes.update((prefix + bit, literal) for bit, literal in values.items())
    return always(all_of(iff(atom(bit), atom(prefix + bit)) for bit in values))
