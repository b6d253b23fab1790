"""A netlist under construction, in which a bit may be read before it is driven."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence

from ..errors import InputError
from ..model.aig import HIGH, LOW, Aig
from ..model.spec import Direction, Signal


class Assembly:
    """Build logic in `draft` from `bit`s, `drive` every bit that is no input, then `finish`."""

    def __init__(self, signals: Mapping[str, Signal], n: int) -> None:
        self.signals, self.n = signals, n
        self.draft = Aig()
        self._drivers: dict[str, int] = {}

    def bit(self, name: str) -> int:
        """The literal of a ground bit."""
        if name in self._drivers:
            return self._drivers[name]
        return self.draft.inputs.get(name) or self.draft.add_input(name)

    def drive(self, name: str, literal: int) -> None:
        self._drivers[name] = literal

    def instantiate(
        self, name: str, circuit: Aig, reset: Sequence[bool], read: Callable[[str], int], step: int = HIGH
    ) -> dict[str, int]:
        """Add a copy of a circuit, which moves while `step` is high, and return its outputs.

        A latch that starts high is stored inverted, since ours all start low.
        """
        draft = self.draft
        latches = [draft.add_latch(f"{name}.state[{number}]") for number in range(len(circuit.latches))]
        pairs = list(zip(latches, circuit.latches, reset, strict=True))
        sources = {literal: read(port) for port, literal in circuit.inputs.items()}
        sources.update((theirs.literal, ours.literal ^ high) for ours, theirs, high in pairs)
        copied = draft.copy_gates(circuit, sources)
        for ours, theirs, high in pairs:
            ours.next = draft.mux(step, copied[theirs.next] ^ high, ours.literal)
        return {port: copied[literal] for port, literal in circuit.outputs.items()}

    def finish(self, probes: Iterable[str] = ()) -> Aig:
        """The netlist, with no unused gate. Every local is a probe, as are the bits in `probes`."""
        resolver = _Resolver(self.draft, self._drivers)
        aig = resolver.aig
        for name in self._bits(Direction.INPUT):
            resolver.define(self.bit(name), aig.add_input(name))
        for latch in self.draft.latches:
            resolver.define(latch.literal, aig.add_latch(latch.name).literal)
        for ours, latch in zip(aig.latches, self.draft.latches, strict=True):
            ours.next = resolver.resolve(latch.next)
        aig.outputs = {name: resolver.resolve(self.bit(name)) for name in self._bits(Direction.OUTPUT)}
        aig.probes = {name: resolver.resolve(self.bit(name)) for name in (*self._bits(Direction.LOCAL), *probes)}
        return aig

    def _bits(self, direction: Direction) -> list[str]:
        return [bit for signal in self.signals.values() if signal.direction is direction for bit in signal.bits(self.n)]


class _Resolver:
    """Copies the draft's logic in an order in which each bit comes after its driver."""

    def __init__(self, draft: Aig, drivers: Mapping[str, int]) -> None:
        self.aig, self._draft = Aig(), draft
        self._ours = {LOW: LOW}
        self._operands = {gate: operands for operands, gate in draft.gates.items()}
        self._operands.update((bit, (drivers[name], HIGH)) for name, bit in draft.inputs.items() if name in drivers)

    def define(self, even: int, literal: int) -> None:
        self._ours[even] = literal

    def resolve(self, literal: int) -> int:
        ours, operands, and_ = self._ours, self._operands, self.aig.and_
        path = [] if literal & ~1 in ours else [literal & ~1]
        while path:
            if path[-1] not in operands or len(path) > len(operands):
                raise self._fault(path)
            a, b = operands[path[-1]]
            if (left := ours.get(a & ~1)) is None:
                path.append(a & ~1)
            elif (right := ours.get(b & ~1)) is None:
                path.append(b & ~1)
            else:
                ours[path.pop()] = and_(left ^ (a & 1), right ^ (b & 1))
        return ours[literal & ~1] ^ (literal & 1)

    def _fault(self, path: list[int]) -> InputError:
        names = {literal: name for name, literal in self._draft.inputs.items()}
        name = next(names[literal] for literal in reversed(path) if literal in names)
        if path[-1] in self._operands:
            return InputError(f"the design has a combinational loop through `{name}`")
        return InputError(f"nothing in the design drives `{name}`")
