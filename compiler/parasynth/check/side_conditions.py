"""What a circuit owes a spec besides its properties: its wiring, its Moore outputs and its single token."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import Formula, Index, all_of, always, atom, forall, iff, implies, same_index
from parasynth_hdl.model.spec import TOKEN, Kind, Signal, Spec

from .cone import Fanin, extensible, named_bits
from .goals import Goal
from .instances import instance

# The names of the bits that these goals add to the circuit start so.
HELPER_PREFIXES = _DEFINED, _OTHER = "(defined) ", "(other) "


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
    """Where the spec speaks of the token, what the circuit calls `tok` must be one."""
    if spec.kind is Kind.RING and TOKEN in mentioned:
        i, j = Index("i"), Index("j")
        start = forall("i", iff(atom(TOKEN, i), same_index(i, Index(None))))
        single = forall("i", forall("j", implies(~same_index(i, j), always(~(atom(TOKEN, i) & atom(TOKEN, j))))))
        yield Goal("token at reset", (), instance(start, n))
        yield Goal("single token", tuple(assumptions), instance(single, n))


def _moore_signals(spec: Spec) -> list[Signal]:
    if spec.kind is Kind.NETWORK:
        return [spec.signal(name) for process in spec.processes if process.moore for name in process.drives]
    return list(spec.synthesized) if spec.moore else []


def _agreement(circuit: Aig, values: dict[str, int], prefix: str) -> Formula:
    circuit.probes.update((prefix + bit, literal) for bit, literal in values.items())
    return always(all_of(iff(atom(bit), atom(prefix + bit)) for bit in values))
