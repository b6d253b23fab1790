"""A spec's registers, built beside the circuit from their definitions. The circuit need not have them."""

from __future__ import annotations

from collections.abc import Iterator

from parasynth_hdl.model.aig import HIGH, Aig, Latch
from parasynth_hdl.model.formula import Formula
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import RECEIVE, SEND, TOKEN, Direction, Signal, Spec

from ...runtime.deadline import Deadline
from .cone import named_bits
from .definitions import has_registers


class Observers:
    """Make them before the wiring, which may read them, and `connect` them after it.

    Each local register becomes a probe, unless it depends on a signal that the circuit hides. A circuit that
    has them all gets no copies, whose agreement with it would be slow to find.
    """

    def __init__(self, spec: Spec, circuit: Aig, n: int, deadline: Deadline) -> None:
        self._circuit, self._n = circuit, n
        self._latches: dict[Signal, list[Latch]] = {}
        self.hidden: dict[Signal, list[str]] = {}  # the registers that were left out, and for want of what
        if not spec.registers or has_registers(spec, circuit, n, deadline):
            return
        for signal in spec.registers:
            for bit in signal.bits(n):
                circuit.probes.pop(bit, None)
        exposed = named_bits(circuit)
        token = (Signal(name, Direction.LOCAL, per_process=True) for name in (TOKEN, SEND, RECEIVE))
        sources = {signal.name: signal for signal in (*token, *spec.signals)}.values()
        absent = [s.name for s in sources if not s.definition and not exposed.keys() >= set(s.bits(n))]
        for signal in spec.registers:
            cone = spec.cone(*signal.definition)
            if missing := [name for name in absent if name in cone]:
                self.hidden[signal] = missing
            else:
                self._add(signal)

    def _add(self, signal: Signal) -> None:
        assert signal.register is not None
        resets = (self._circuit.encode(each, {}) == HIGH for each in self._ground(signal, signal.register.reset))
        self._latches[signal] = [self._circuit.add_latch("", reset) for reset in resets]
        if signal.direction is Direction.LOCAL:
            self._circuit.probes.update(self._literals(signal))

    def connect(self) -> Iterator[tuple[Signal, dict[str, int]]]:
        """Each output register, with the value that its ports must have."""
        bits = named_bits(self._circuit)
        for signal, latches in self._latches.items():
            assert signal.register is not None
            for latch, following in zip(latches, self._ground(signal, signal.register.next), strict=True):
                latch.next = self._circuit.encode(following, bits)
        outputs = [signal for signal in self._latches if signal.direction is Direction.OUTPUT]
        return ((signal, self._literals(signal)) for signal in outputs)

    def _literals(self, signal: Signal) -> dict[str, int]:
        return {bit: latch.literal for bit, latch in zip(signal.bits(self._n), self._latches[signal], strict=True)}

    def _ground(self, signal: Signal, formulas: tuple[Formula, ...]) -> list[Formula]:
        var = signal.register.var if signal.register else None
        processes = range(self._n if signal.per_process else 1)
        return [ground(each, self._n, {var: process} if var else {}) for process in processes for each in formulas]
