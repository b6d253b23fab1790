"""Logic that is the same in every lane, joined by OR scans, and its gates at one size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.model.aig import LOW, Aig
from parasynth_hdl.model.formula import Formula, names_in


@dataclass(frozen=True)
class Lanewise:
    name: str
    value: Formula  # over the vectors before it, in the same lane


@dataclass(frozen=True)
class Scan:
    """Lane i of `name` is high if `source` is in a lane before i. Every lane of `total` is high if it is in any."""

    name: str
    total: str
    source: str
    downward: bool = False


Step = Lanewise | Scan


def scan_gates(circuit: Aig, steps: Sequence[Step], given: Mapping[str, Sequence[int]], n: int) -> dict[str, list[int]]:
    """The literals of every vector."""
    vectors = {name: list(lanes) for name, lanes in given.items()}
    for step in steps:
        if isinstance(step, Lanewise):
            read = names_in(step.value)
            vectors[step.name] = [circuit.encode(step.value, {x: vectors[x][i] for x in read}) for i in range(n)]
        else:
            direction = -1 if step.downward else 1
            seen = [LOW, *_running_or(circuit, vectors[step.source][::direction])]
            vectors[step.name], vectors[step.total] = seen[:-1][::direction], seen[-1:] * n
    return vectors


def _running_or(circuit: Aig, lanes: Sequence[int]) -> list[int]:
    """Lane i is the OR of the lanes up to i. SAT matches a tree with the hardware's much sooner than a chain."""
    if len(lanes) < 2:
        return list(lanes)
    odd = _running_or(circuit, list(map(circuit.or_, lanes[::2], lanes[1::2])))
    return [lanes[0], *(odd[i // 2] if i % 2 else circuit.or_(odd[i // 2 - 1], lanes[i]) for i in range(1, len(lanes)))]
