"""Runs a netlist cycle by cycle."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ..model.aig import Aig
from ..model.trace import Trace


class Recorder:
    """Keeps the ports and probes of each cycle, in one byte each."""

    def __init__(self, circuit: Aig) -> None:
        ports = circuit.inputs | circuit.outputs
        bits = ports | {name: literal for name, literal in circuit.probes.items() if name not in ports}
        self._places = {name: place for place, name in enumerate(bits)}
        self._literals = list(bits.values())

    def cycle(self, values: Sequence[bool]) -> Mapping[str, bool]:
        return _Cycle(self._places, bytes(map(values.__getitem__, self._literals)))


class _Cycle(Mapping[str, bool]):
    __slots__ = ("_places", "_values")

    def __init__(self, places: Mapping[str, int], values: bytes) -> None:
        self._places, self._values = places, values

    def __getitem__(self, name: str) -> bool:
        return self._values[self._places[name]] == 1

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return repr(dict(self))


def reset_state(circuit: Aig) -> tuple[bool, ...]:
    return tuple(bool(latch.reset) for latch in circuit.latches)


def next_state(circuit: Aig, values: Sequence[bool]) -> tuple[bool, ...]:
    return tuple([values[latch.next] for latch in circuit.latches])


def run(circuit: Aig, stimulus: Iterable[Mapping[str, bool]]) -> Trace:
    recorder, state, cycles = Recorder(circuit), reset_state(circuit), []
    for inputs in stimulus:
        values = circuit.evaluate(state, inputs)
        cycles.append(recorder.cycle(values))
        state = next_state(circuit, values)
    return Trace(tuple(cycles))
