"""Shows that a netlist is the design's templates round its selector, so that what is proved for every n holds of it.

The netlist may encode its pointers in any way. Its probes say what they stand for, and which values of its latches
are sane. One induction over cycles confirms that, against the selector's definition; no hint is trusted.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.design import SANE, WIN, Design, Order, Selector, ahead_name, stage_name, want_name
from parasynth_hdl.model.grounding import bit_name

from ....check.circuit.binding import bind
from ....check.circuit.combinational import is_never_high
from ....check.circuit.cone import named_bits
from ....check.circuit.definitions import at_reset_and_next
from ....check.scans import scan_gates
from ....runtime.deadline import Deadline
from ...proof.composition import composition_faults
from . import contract
from .system import system_of


def conforms(design: Design, netlist: Aig, n: int, deadline: Deadline) -> bool:
    """False says nothing: the netlist may be right in another way. Raises TimeoutError."""
    system, circuit = system_of(design), bind(design.spec, netlist, n, ())
    try:
        faults = composition_faults(design.spec, circuit, [system.template(process, n) for process in range(n)])
        stages = list(_selector_faults(circuit, named_bits(circuit), system.selector, n))
    except KeyError:
        return False  # the netlist hides one of the signals
    return all(is_never_high(circuit, fault, deadline) for fault in (circuit.any_of(faults), *stages))


def _selector_faults(circuit: Aig, bits: Mapping[str, int], selector: Selector, n: int) -> Iterator[int]:
    def vector(name: str) -> list[int]:
        return [bits[bit_name(name, process)] for process in range(n)]

    classes, sane = selector.classes, bits.get(SANE, HIGH)
    wants = {want_name(rank): vector(want_name(rank)) for rank in range(len(classes))}
    pointers = {ahead_name(rank): vector(ahead_name(rank)) for rank in contract.rotating(classes)}
    hints = [sane, *itertools.chain(*pointers.values())]
    if (found := at_reset_and_next(circuit, hints)) is None:
        yield HIGH
        return
    at_reset, (stays_sane, *following) = found
    yield circuit.any_of([at_reset[0] ^ 1, *at_reset[1:]])
    # The contract keeps each pointer a boundary, and the argument has shown that no sole class is wanted twice.
    impossible = _no_boundary(circuit, pointers)
    for rank in (rank for rank, order in enumerate(classes) if order is Order.SOLE):
        row = wants[want_name(rank)]
        impossible += map(circuit.and_, row[1:], itertools.accumulate(row, circuit.or_))
    premise, wins = circuit.and_(sane, circuit.any_of(impossible) ^ 1), [LOW] * n
    # Each stage starts from the netlist's own values, which the stage before has shown to be right.
    for stage in range(1, selector.winners):
        expected = _expected(circuit, selector, wants, wins, pointers)
        wins, pointers = vector(stage_name(stage, WIN)), {name: vector(stage_name(stage, name)) for name in pointers}
        broken = circuit.any_of(_no_boundary(circuit, pointers))
        wrong = _differences(circuit, [*wins, *itertools.chain(*pointers.values())], expected)
        yield circuit.and_(premise, circuit.any_of([broken, *wrong]))
        premise = circuit.and_(premise, broken ^ 1)
    wrong = _differences(circuit, [*vector(WIN), *following], _expected(circuit, selector, wants, wins, pointers))
    yield circuit.and_(premise, circuit.any_of([stays_sane ^ 1, *wrong]))


def _no_boundary(circuit: Aig, pointers: Mapping[str, list[int]]) -> list[int]:
    return [circuit.and_(low, high ^ 1) for row in pointers.values() for low, high in itertools.pairwise(row)]


def _differences(circuit: Aig, found: list[int], expected: list[int]) -> list[int]:
    return [circuit.xor(*pair) for pair in zip(found, expected, strict=True)]


def _expected(
    circuit: Aig, selector: Selector, wants: Mapping[str, list[int]], wins: list[int], pointers: Mapping[str, list[int]]
) -> list[int]:
    """Who has won after one more stage, and then all the pointers."""
    left = {name: [circuit.and_(a, b ^ 1) for a, b in zip(row, wins, strict=True)] for name, row in wants.items()}
    stage = scan_gates(circuit, contract.definition(selector.classes), {**left, **pointers}, len(wins))
    moved = (stage[contract.moved_name(rank)] for rank in contract.rotating(selector.classes))
    return [*map(circuit.or_, wins, stage[contract.PICK]), *itertools.chain(*moved)]
