"""A circuit in Amaranth. Each gate is a bitwise operator, so one copy serves many processes side by side."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence

from amaranth import Const, Module, Signal, Value

from ..circuits import cone
from ..model.aig import LOW, Aig

# Amaranth walks expressions by recursion, and walks a shared one again for each use.
_INLINE_DEPTH = 8


def add_circuit(
    m: Module,
    prefix: str,
    circuit: Aig,
    reset: Sequence[bool],
    read: Callable[[str], Value],
    copies: int = 1,
    step: Value | None = None,
) -> dict[str, Value]:
    """Return the outputs. Every value has one bit for each copy, and a copy moves while its `step` is high."""
    states = [
        Signal(copies, init=(1 << copies) - 1 if high else 0, name=f"{prefix}state{k}") for k, high in enumerate(reset)
    ]
    values = {LOW: Const(0, copies)} | {literal: read(name) for name, literal in circuit.inputs.items()}
    values |= {latch.literal: state for latch, state in zip(circuit.latches, states, strict=True)}

    def value(literal: int) -> Value:
        return ~values[literal - 1] if literal & 1 else values[literal]

    roots = [*circuit.outputs.values(), *(latch.next for latch in circuit.latches)]
    needed = cone(circuit, roots)
    gates = {gate: operands for operands, gate in circuit.gates.items() if gate in needed}
    uses = Counter(literal & ~1 for literals in (roots, *gates.values()) for literal in literals)
    depth: Counter[int] = Counter()
    for gate, (a, b) in gates.items():
        values[gate], depth[gate] = value(a) & value(b), 1 + max(depth[a & ~1], depth[b & ~1])
        if uses[gate] > 1 or depth[gate] > _INLINE_DEPTH:
            values[gate], depth[gate] = named(m, values[gate], f"{prefix}gate{gate // 2}"), 0

    for latch, state in zip(circuit.latches, states, strict=True):
        following = value(latch.next)
        m.d.sync += state.eq(following if step is None else following & step | state & ~step)
    return {name: value(literal) for name, literal in circuit.outputs.items()}


def named(m: Module, value: Value, name: str) -> Signal:
    signal = Signal(len(value), name=name)
    m.d.comb += signal.eq(value)
    return signal
