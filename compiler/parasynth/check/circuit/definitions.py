"""The ways in which a circuit's own wires and registers could differ from a spec's. Each is a literal of one cycle."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from parasynth_hdl.circuits import ConeCopier
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Direction, Spec

from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from .combinational import is_never_high
from .cone import Fanin, extensible, named_bits
from .wires import defined_bits, wired_signals


def has_registers(spec: Spec, circuit: Aig, n: int, deadline: Deadline) -> bool:
    """Whether its bits of those names are the spec's registers, by induction on cycles. False says nothing."""
    if any(latch.reset is None for latch in circuit.latches):
        return False
    trial = extensible(circuit)
    try:
        faults = [*wiring_faults(spec, trial, n), *register_faults(spec, trial, n)]
        return is_never_high(trial, trial.any_of(faults), deadline)
    except (KeyError, TimeoutError, JobFailed):
        return False


def at_reset_and_next(circuit: Aig, literals: Sequence[int]) -> tuple[list[int], list[int]] | None:
    """Their values in the first cycle and in the next; None unless they depend on latches alone."""
    fanin = Fanin(circuit)
    if not fanin.latches.keys() >= set(fanin.sources(literals)):
        return None
    first, following = ConeCopier(circuit, fanin.operands), ConeCopier(circuit, fanin.operands)
    for latch in circuit.latches:
        first.define(latch.literal, HIGH if latch.reset else LOW)
        following.define(latch.literal, latch.next)
    return list(map(first.copy, literals)), list(map(following.copy, literals))


def wiring_faults(spec: Spec, circuit: Aig, n: int) -> Iterator[int]:
    """Wired locals become probes, computed from their definitions."""
    for signal, wiring in wired_signals(spec):
        defined = defined_bits(circuit, named_bits(circuit), signal, wiring, n)
        if signal.direction is Direction.OUTPUT:
            yield from (circuit.xor(circuit.outputs[bit], literal) for bit, literal in defined.items())
        else:
            circuit.probes.update(defined)


def register_faults(spec: Spec, circuit: Aig, n: int) -> Iterator[int]:
    bits, shown, resets, steps = named_bits(circuit), [], [], []
    for signal in spec.registers:
        register = signal.register
        assert register is not None
        shown += [bits[bit] for bit in signal.bits(n)]
        for process in range(n if signal.per_process else 1):
            binding = {register.var: process} if register.var else {}
            resets += [circuit.encode(ground(each, n, binding), bits) for each in register.reset]
            steps += [circuit.encode(ground(each, n, binding), bits) for each in register.next]
    if shown:
        found = at_reset_and_next(circuit, shown)
        yield from [HIGH] if found is None else map(circuit.xor, [*found[0], *found[1]], [*resets, *steps])
