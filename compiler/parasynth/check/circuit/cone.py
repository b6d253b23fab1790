"""Cones of influence: the part of a circuit that some of its bits depend on."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from parasynth_hdl.circuits import ConeCopier, gate_operands
from parasynth_hdl.model.aig import LOW, Aig


def named_bits(circuit: Aig) -> dict[str, int]:
    """The literal of every name that a formula may use. No probe hides a port."""
    return circuit.probes | circuit.outputs | circuit.inputs


def extensible(circuit: Aig) -> Aig:
    """A copy with the same literals, which can grow while the circuit stays as it is."""
    result = Aig()
    vars(result).update((name, copy.copy(value)) for name, value in vars(circuit).items())
    return result


class Fanin:
    """A circuit's wires, followed backwards."""

    def __init__(self, circuit: Aig) -> None:
        self.circuit = circuit
        self.operands = gate_operands(circuit)
        self.latches = {latch.literal: latch for latch in circuit.latches}

    def walk(self, roots: Iterable[int], through_latches: bool) -> list[int]:
        """The plain literals of the gates, latches and inputs that the roots depend on, depth first."""
        seen: dict[int, None] = {}
        stack = list(roots)[::-1]
        while stack:
            literal = stack.pop() & ~1
            if literal != LOW and literal not in seen:
                seen[literal] = None
                if literal in self.operands:
                    stack.extend(self.operands[literal])
                elif through_latches and literal in self.latches:
                    stack.append(self.latches[literal].next)
        return list(seen)

    def sources(self, roots: Iterable[int], through_latches: bool = False) -> list[int]:
        """Of those, the latches and inputs."""
        return [literal for literal in self.walk(roots, through_latches) if literal not in self.operands]


@dataclass(frozen=True)
class Cone:
    aig: Aig  # a copy, free to grow
    bits: Mapping[str, int]
    origin: Mapping[int, int]  # for each copied input and latch, its literal in the whole circuit


def cone_of(circuit: Aig, names: Iterable[str]) -> Cone:
    named = named_bits(circuit)
    roots = {name: named[name] for name in names}
    fanin = Fanin(circuit)
    aig = Aig()
    copier, origin = ConeCopier(aig, fanin.operands), {}
    for theirs in sorted(fanin.walk(roots.values(), through_latches=True), key=lambda x: (x in fanin.operands, x)):
        if theirs in fanin.operands:
            copier.copy(theirs)
        else:
            latch = fanin.latches.get(theirs)
            literal = aig.add_latch("", latch.reset).literal if latch else fresh_input(aig)
            origin[literal] = theirs
            copier.define(theirs, literal)
    for latch in aig.latches:
        latch.next = copier.copy(fanin.latches[origin[latch.literal]].next)
    return Cone(aig, {name: copier.copy(literal) for name, literal in roots.items()}, origin)


def fresh_input(aig: Aig) -> int:
    """An input with a name that no spec's bit has."""
    return aig.add_input(f"?{aig.variables}")
