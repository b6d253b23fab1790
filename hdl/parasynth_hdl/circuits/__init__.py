"""Questions about the logic of a circuit, and small changes to it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from ..model.aig import LOW, Aig


def cone(circuit: Aig, roots: Iterable[int]) -> set[int]:
    """The even literals that the roots depend on within one cycle, their own included."""
    needed = {root & ~1 for root in roots}
    for (a, b), gate in reversed(circuit.gates.items()):
        if gate in needed:
            needed.update((a & ~1, b & ~1))
    return needed


class OpenCone(KeyError):
    """The logic reads a literal that has no copy, or it has a loop. `path` leads there from the root."""

    def __init__(self, path: list[int]) -> None:
        self.path = path


class ConeCopier:
    """Copies gates into `target` on demand. `operands` has those of each gate of the source."""

    def __init__(self, target: Aig, operands: Mapping[int, tuple[int, int]]) -> None:
        self._target, self._operands = target, operands
        self._ours = {LOW: LOW}

    def define(self, theirs: int, ours: int) -> None:
        """Copying stops at `theirs`. Its first definition stands."""
        self._ours.setdefault(theirs & ~1, ours ^ theirs & 1)

    def copy(self, literal: int) -> int:
        ours, operands, and_ = self._ours, self._operands, self._target.and_
        path = [] if literal & ~1 in ours else [literal & ~1]
        while path:
            if path[-1] not in operands or len(path) > len(operands):
                raise OpenCone(path)
            a, b = operands[path[-1]]
            if (left := ours.get(a & ~1)) is None:
                path.append(a & ~1)
            elif (right := ours.get(b & ~1)) is None:
                path.append(b & ~1)
            else:
                ours[path.pop()] = and_(left ^ (a & 1), right ^ (b & 1))
        return ours[literal & ~1] ^ (literal & 1)


def gate_operands(circuit: Aig) -> dict[int, tuple[int, int]]:
    return {gate: operands for operands, gate in circuit.gates.items()}


def cofactored(circuit: Aig, outputs: Collection[str], fixed: Mapping[str, int]) -> Aig:
    """A circuit in which `outputs` are computed with some inputs held at constants."""
    held = {circuit.inputs[name]: value for name, value in fixed.items() if name in circuit.inputs}
    if cone(circuit, (circuit.outputs[name] for name in outputs if name in circuit.outputs)).isdisjoint(held):
        return circuit
    copy = Aig()
    sources = {literal: copy.add_input(name) for name, literal in circuit.inputs.items()}
    sources |= {latch.literal: copy.add_latch(latch.name, latch.reset).literal for latch in circuit.latches}
    plain, restricted = copy.copy_gates(circuit, sources), copy.copy_gates(circuit, sources | held)
    for ours, theirs in zip(copy.latches, circuit.latches, strict=True):
        ours.next = plain[theirs.next]
    copy.outputs = {name: (restricted if name in outputs else plain)[each] for name, each in circuit.outputs.items()}
    return copy


def canonical_numbering(aig: Aig) -> list[int]:
    """Maps each literal to the one it has when the inputs come first, then the latches, then the gates."""
    number = [0, 1] * (aig.variables + 1)
    ordered = [*aig.inputs.values(), *(latch.literal for latch in aig.latches), *aig.gates.values()]
    for variable, literal in enumerate(ordered, 1):
        number[literal], number[literal + 1] = 2 * variable, 2 * variable + 1
    return number
