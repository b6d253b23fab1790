"""A netlist under construction, in which a bit may be read before it is driven."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from ..circuits import ConeCopier, OpenCone, gate_operands
from ..errors import InputError
from ..model.aig import HIGH, Aig
from ..model.spec import Direction, Signal


class Assembly:
    """Build logic in `draft` from `bit`s, `drive` every bit that is no input, then `finish`."""

    def __init__(self, signals: Mapping[str, Signal], n: int) -> None:
        self.signals, self.n = signals, n
        self.draft = Aig()
        self.probes: dict[str, int] = {}  # those that are no signals
        self._drivers: dict[str, int] = {}

    def bit(self, name: str) -> int:
        """The literal of a ground bit."""
        if name in self._drivers:
            return self._drivers[name]
        return self.draft.inputs.get(name) or self.draft.add_input(name)

    def drive(self, name: str, literal: int) -> None:
        self._drivers[name] = literal

    def instantiate(
        self, circuit: Aig, names: Sequence[str], reset: Sequence[bool], inputs: Mapping[str, int], step: int
    ) -> dict[str, int]:
        """Add a copy of a circuit, which moves while `step` is high, and return its outputs.

        A latch that starts high is stored inverted, since ours all start low.
        """
        draft = self.draft
        latches = [draft.add_latch(name) for name in names]
        pairs = list(zip(latches, circuit.latches, reset, strict=True))
        sources = {literal: inputs[port] for port, literal in circuit.inputs.items()}
        sources.update((theirs.literal, ours.literal ^ high) for ours, theirs, high in pairs)
        copied = draft.copy_gates(circuit, sources)
        for ours, theirs, high in pairs:
            ours.next = draft.mux(step, copied[theirs.next] ^ high, ours.literal)
        return {port: copied[literal] for port, literal in circuit.outputs.items()}

    def finish(self, hidden: Collection[str]) -> Aig:
        """The netlist, with no unused gate. Every local is a probe, unless it is `hidden`."""
        aig, draft, drivers = Aig(), self.draft, self._drivers
        operands = gate_operands(draft)
        operands.update((bit, (drivers[name], HIGH)) for name, bit in draft.inputs.items() if name in drivers)
        copier = ConeCopier(aig, operands)
        for name in self._bits(Direction.INPUT):
            copier.define(self.bit(name), aig.add_input(name))
        for latch in draft.latches:
            copier.define(latch.literal, aig.add_latch(latch.name).literal)
        try:
            for ours, latch in zip(aig.latches, draft.latches, strict=True):
                ours.next = copier.copy(latch.next)
            aig.outputs = {name: copier.copy(self.bit(name)) for name in self._bits(Direction.OUTPUT)}
            aig.probes = {name: copier.copy(self.bit(name)) for name in self._bits(Direction.LOCAL, hidden)}
            aig.probes.update((name, copier.copy(literal)) for name, literal in self.probes.items())
        except OpenCone as fault:
            raise self._error(fault.path, is_loop=fault.path[-1] in operands) from None
        return aig

    def _bits(self, direction: Direction, hidden: Collection[str] = ()) -> list[str]:
        signals = (signal for name, signal in self.signals.items() if name not in hidden)
        return [bit for signal in signals if signal.direction is direction for bit in signal.bits(self.n)]

    def _error(self, path: list[int], is_loop: bool) -> InputError:
        names = {literal: name for name, literal in self.draft.inputs.items()}
        name = next(names[literal] for literal in reversed(path) if literal in names)
        if is_loop:
            return InputError(f"the design has a combinational loop through `{name}`")
        return InputError(f"nothing in the design drives `{name}`")
