"""Finds a spec's signals in a circuit, whoever made it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.grounding import bit_name
from parasynth_hdl.model.spec import Direction, Signal, Spec

from .cone import extensible

EXTRA_INPUT = "(extra) "  # starts the name of an input that the spec does not have
_SUBSCRIPT = re.compile(r"\[(\d+)\]")
_NAMES_LISTED = 6


def bind(spec: Spec, circuit: Aig, n: int, mentioned: Iterable[str]) -> Aig:
    """A copy whose ports have the spec's names, with a probe for each local or `mentioned` bit that it exposes.

    Other inputs stay, and are free. No wired local is taken from the circuit, which could lie about it.
    """
    own = {bit for signal in (*spec.signals, *spec.ports) for bit in signal.bits(n)}
    driven = _with_aliases(circuit.outputs)
    inputs, outputs = (
        _find_ports([port for port in spec.ports if port.direction is direction], offered, n, own)
        for direction, offered in ((Direction.INPUT, circuit.inputs), (Direction.OUTPUT, driven))
    )
    _refuse_misfit(spec, circuit, n, inputs | outputs, own)
    bound = extensible(circuit)
    bound.inputs = {bit: circuit.inputs[name] for bit, name in inputs.items() if name}
    used = set(inputs.values())
    bound.inputs.update((EXTRA_INPUT + name, each) for name, each in circuit.inputs.items() if name not in used)
    bound.outputs = {bit: driven[name] for bit, name in outputs.items() if name}
    inner = _with_aliases({latch.name: latch.literal for latch in circuit.latches}) | driven | circuit.probes
    # The checker's own names start with a bracket.
    inner = {name: literal for name, literal in inner.items() if not name.startswith("(")}
    wired = {bit for signal in spec.signals if signal.wiring for bit in signal.bits(n)}
    local = [bit for signal in spec.with_direction(Direction.LOCAL) for bit in signal.bits(n)]
    bound.probes = {
        bit: inner[name]
        for bit in (*local, *mentioned, *circuit.probes)
        if bit not in wired and bit not in inputs and bit not in outputs and (name := _find(bit, (), inner, own))
    }
    return bound


def _with_aliases(named: Mapping[str, int]) -> dict[str, int]:
    """Yosys lists all names of a bit in one symbol, and writes `!name` for a latch that holds the complement."""
    aliases: dict[str, set[int]] = {}
    for symbol, literal in named.items():
        for name in () if symbol.startswith("(") else symbol.split():
            aliases.setdefault(name.removeprefix("!"), set()).add(literal ^ name.startswith("!"))
    return {name: min(literals) for name, literals in aliases.items() if len(literals) == 1} | dict(named)


def _find_ports(ports: Sequence[Signal], offered: Mapping[str, int], n: int, own: set[str]) -> dict[str, str | None]:
    found = {}
    for port in ports:
        bits = port.bits(n)
        for place, bit in enumerate(bits):
            # Yosys numbers a vector's bits straight through, and gives a vector of one bit no number.
            found[bit] = _find(bit, [bit_name(port.name, place), *([port.name] * (len(bits) == 1))], offered, own)
    return found


def _find(bit: str, others: Sequence[str], offered: Mapping[str, int], own: set[str]) -> str | None:
    spellings = (bit, _SUBSCRIPT.sub(r"_\1", bit), *others)
    return next((name for name in spellings if name in offered and (name == bit or name not in own)), None)


def _refuse_misfit(spec: Spec, circuit: Aig, n: int, found: Mapping[str, str | None], own: set[str]) -> None:
    ports = circuit.inputs | circuit.outputs
    causes = []
    for direction in (Direction.INPUT, Direction.OUTPUT):
        bits = (bit for port in spec.ports if port.direction is direction for bit in port.bits(n))
        if missing := [bit for bit in bits if found[bit] is None]:
            causes.append(f"no {direction} {_listed(missing)}")
    size = f" at n = {n}" if any(port.per_process for port in spec.ports) else ""
    if causes:
        raise InputError(f"the circuit has {' and '.join(causes)}, which the spec{size} declares")
    for port in spec.ports:
        beyond = _find(port.bits(n + 1)[-1], (), ports, own) if port.per_process else None
        if beyond and beyond not in found.values():
            raise InputError(f"the circuit has a port `{beyond}`, so it is larger than the spec{size}")


def _listed(names: Sequence[str]) -> str:
    more = f" or {len(names) - _NAMES_LISTED} more" if len(names) > _NAMES_LISTED else ""
    return ", ".join(f"`{name}`" for name in names[:_NAMES_LISTED]) + more
