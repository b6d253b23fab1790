"""What the schema cannot say: that the parts of a design fit together, so that every output can be built."""

from __future__ import annotations

import graphlib
from collections.abc import Mapping

from ..interconnects.table import interconnect_of
from ..model.design import Design, TokenMode
from ..model.formula import Formula, Op, names_in, postorder
from ..model.spec import Direction, Kind, Signal, Spec, Timing
from ..netlist import elaborate
from ..wiring.signals import FIXED_SIZE, all_signals, total_width
from .damage import Damaged, refuse, require, require_distinct

_MAX_BITS = 1 << 20  # of all signals together, for one process or at the fixed size


def check_signals(spec: Spec) -> None:
    """The part that needs no template."""
    require_distinct((signal.name for signal in spec.signals), "signals")
    require(sum(total_width(s, spec.size or 1) for s in spec.signals) <= _MAX_BITS, f"it has over {_MAX_BITS} bits")
    for signal in spec.signals:
        _check_wiring(signal)
        _check_register(signal, spec)
    _check_no_wiring_loop(spec)


def check_consistency(design: Design) -> None:
    spec = design.spec
    check_signals(spec)
    require_distinct((each.label for each in spec.properties), "properties")
    require_distinct((template.name for template in design.templates), "templates")
    require((spec.guards is not None) == (spec.kind is Kind.GUARDED), "`guards` is for guarded systems, which need it")
    require(design.guarded is None or spec.kind is Kind.GUARDED, "only a guarded system has `guarded` templates")
    if spec.kind is not Kind.RING:
        require(spec.timing is Timing.SYNCHRONOUS, "only a ring has a `timing`")
        require(design.token is TokenMode.PASS, "only a ring has a `token`")
        require(design.selector is None, "only a ring has a `selector`")
    interconnect = interconnect_of(design)
    _check_formulas(spec, all_signals(spec, interconnect.probes() if spec.kind is Kind.RING else ()))
    refuse(interconnect.faults())
    if spec.kind in FIXED_SIZE:
        elaborate(design)  # finds combinational loops


def _check_wiring(signal: Signal) -> None:
    wiring, name = signal.wiring, repr(signal.name)
    if wiring is None:
        return
    require(signal.direction is not Direction.INPUT, f"the input {name} has wiring")
    require(len(wiring.bits) == (signal.width or 1), f"the wiring of {name} does not fit its width")
    require(not wiring.lowest or not (signal.per_process or signal.width), f"the index signal {name} has a width")
    bound = {wiring.var} if signal.per_process or wiring.lowest else set()
    for bit in wiring.bits:
        require(not bit.temporal and not bit.branching, f"the wiring of {name} has a temporal operator")
        require(bit.free <= bound, f"the wiring of {name} has an unbound index")


def _check_register(signal: Signal, spec: Spec) -> None:
    register, name = signal.register, repr(signal.name)
    if register is None:
        return
    require(
        spec.kind is not Kind.GUARDED and spec.timing is Timing.SYNCHRONOUS, f"{name} is a register, under a scheduler"
    )
    require(signal.direction is not Direction.INPUT and not signal.wiring, f"the register {name} is driven twice")
    require(len(register.next) == len(register.reset) == (signal.width or 1), f"the register {name} has two widths")
    require(not names_in(*register.reset), f"the reset value of {name} reads a signal")
    for bit in signal.definition:
        require(not bit.temporal and not bit.branching, f"the register {name} has a temporal operator")
        require(bit.free <= ({register.var} if signal.per_process else set()), f"{name} has an unbound index")


def _check_formulas(spec: Spec, signals: Mapping[str, Signal]) -> None:
    for each in spec.properties:
        require(not each.formula.free, f"the property {each.label!r} has an unbound index")
    wired = [bit for signal in spec.signals for bit in signal.definition]
    for node in postorder(*wired, *(each.formula for each in spec.properties)):
        if node.op is Op.ATOM or node.op is Op.POINTS_AT:
            require(node.name in signals, f"a formula reads {node.name!r}, which is no signal")
            require(_fits(node, signals[node.name]), f"a formula reads {node!r}, which does not fit the signal's shape")


def _fits(node: Formula, signal: Signal) -> bool:
    _, process, bit = node.data
    if node.op is Op.POINTS_AT or signal.holds_index:
        return node.op is Op.POINTS_AT and signal.holds_index
    in_bus = bit is None if signal.width is None else bit is not None and bit < signal.width
    return in_bus and (process is not None) == signal.per_process


def _check_no_wiring_loop(spec: Spec) -> None:
    reads = {signal.name: names_in(*signal.wiring.bits) for signal in spec.signals if signal.wiring}
    try:
        graphlib.TopologicalSorter(reads).prepare()
    except graphlib.CycleError as cycle:
        raise Damaged(f"the wiring of {cycle.args[1][0]!r} depends on itself") from None
