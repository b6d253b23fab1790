"""Shows that a netlist is the design's templates round its selector, so that what is proved for every n holds of it.

The netlist may encode its pointers in any way. Its probes say what they stand for, and which values of its latches
are sane. One induction over cycles confirms that, against the selector's definition; no hint is trusted.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping

from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.design import SANE, WIN, Design, Order, Selector, ahead_name, want_name
from parasynth_hdl.model.grounding import bit_name

from ....check.circuit.binding import bind
from ....check.circuit.combinational import is_never_high
from ....check.circuit.cone import named_bits
from ....check.circuit.definitions import at_reset_and_next
from ....check.scans import scan_gates
from ....runtime.deadline import Deadline
from ...ring.proof.composition import composition_faults
from . import contract
from .system import system_of


def conforms(design: Design, netlist: Aig, n: int, deadline: Deadline) -> bool:
    """False says nothing: the netlist may be right in another way. Raises TimeoutError."""
    system, circuit = system_of(design), bind(design.spec, netlist, n, ())
    try:
        faults = composition_faults(design.spec, circuit, [system.template(process, n) for process in range(n)])
        faults += _selector_faults(circuit, named_bits(circuit), system.selector, n)
    except KeyError:
        return False  # the netlist hides one of the signals
    return is_never_high(circuit, circuit.any_of(faults), deadline)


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
    wins, moved = _expected(circuit, selector, wants, pointers, n)
    wrong = [circuit.xor(*pair) for pair in zip([*vector(WIN), *following], [*wins, *moved], strict=True)]
    # The contract keeps each pointer a boundary, and the argument has shown that no sole class is wanted twice.
    impossible = [circuit.and_(low, high ^ 1) for row in pointers.values() for low, high in itertools.pairwise(row)]
    for rank in (rank for rank, order in enumerate(classes) if order is Order.SOLE):
        row = wants[want_name(rank)]
        impossible += map(circuit.and_, row[1:], itertools.accumulate(row, circuit.or_))
    yield circuit.all_of([sane, circuit.any_of(impossible) ^ 1, circuit.any_of([stays_sane ^ 1, *wrong])])


def _expected(
    circuit: Aig, selector: Selector, wants: Mapping[str, list[int]], pointers: Mapping[str, list[int]], n: int
) -> tuple[list[int], list[int]]:
    """Who wins, and all the pointers after that."""
    steps, wins = contract.definition(selector.classes), [LOW] * n
    for _ in range(selector.winners):
        left = {name: [circuit.and_(a, b ^ 1) for a, b in zip(row, wins, strict=True)] for name, row in wants.items()}
        stage = scan_gates(circuit, steps, {**left, **pointers}, n)
        wins = list(map(circuit.or_, wins, stage[contract.PICK]))
        pointers = {ahead_name(rank): stage[contract.moved_name(rank)] for rank in contract.rotating(selector.classes)}
    return wins, list(itertools.chain(*pointers.values()))
