"""What the schema cannot say: that the parts of a design fit together, so that every output can be built."""

from __future__ import annotations

import graphlib
from collections.abc import Callable, Mapping

from ..model.design import Design, TokenMode
from ..model.formula import Formula, Op, names_in, postorder
from ..model.spec import RECEIVE, Direction, Kind, Signal, Spec, Timing
from ..netlist import elaborate
from ..wiring.ring import driven_signals, token_signals
from ..wiring.signals import all_signals, template_places, total_width
from .damage import Damaged, require, require_distinct
from .guarded import check_guarded

_MAX_BITS = 1 << 20  # of all signals together, for one process or at the fixed size


def check_consistency(design: Design) -> None:
    spec = design.spec
    require_distinct((signal.name for signal in spec.signals), "signals")
    require_distinct((each.label for each in spec.properties), "properties")
    require_distinct((template.name for template in design.templates), "templates")
    require(sum(total_width(s, spec.size or 1) for s in spec.signals) <= _MAX_BITS, f"it has over {_MAX_BITS} bits")
    require((spec.guards is not None) == (spec.kind is Kind.GUARDED), "`guards` is for guarded systems, which need it")
    require(design.guarded is None or spec.kind is Kind.GUARDED, "only a guarded system has `guarded` templates")
    if spec.kind is not Kind.RING:
        require(spec.timing is Timing.SYNCHRONOUS, "only a ring has a `timing`")
        require(design.token is TokenMode.PASS, "only a ring has a `token`")
    for signal in spec.signals:
        _check_wiring(signal)
        _check_register(signal, spec)
    _check_formulas(spec, all_signals(spec, token_signals(design) if spec.kind is Kind.RING else ()))
    _wiring_order(spec)
    _TEMPLATE_CHECKS[spec.kind](design)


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


def _wiring_order(spec: Spec) -> dict[str, list[str]]:
    """Each wired signal with those that it reads, after them."""
    reads = {signal.name: names_in(*signal.wiring.bits) for signal in spec.signals if signal.wiring}
    try:
        return {name: reads[name] for name in graphlib.TopologicalSorter(reads).static_order() if name in reads}
    except graphlib.CycleError as cycle:
        raise Damaged(f"the wiring of {cycle.args[1][0]!r} depends on itself") from None


def _check_ports(design: Design, number: int, readable: set[str], driven: set[str]) -> None:
    template = design.templates[number]
    circuit = template.controller.circuit
    for names, fault in (
        (circuit.inputs.keys() - readable, "may not read"),
        (circuit.outputs.keys() - driven, "may not drive"),
        (driven - circuit.outputs.keys(), "does not drive"),
    ):
        require(not names, f"template {template.name!r} {fault} {min(names, default='')!r}")


def _check_ring(design: Design) -> None:
    spec, templates = design.spec, design.templates
    require(len(templates) in (1, 2), f"a ring has one or two templates, not {len(templates)}")
    require(len(templates) == 2 or len(templates[0].controller.resets) > 1, "a ring's only template needs two resets")
    require(all(signal.per_process for signal in spec.synthesized), "a ring cannot drive a signal that is shared")
    from_inputs = {signal.name for signal in (*spec.with_direction(Direction.INPUT), *spec.registers)}
    for name, reads in _wiring_order(spec).items():
        if from_inputs.issuperset(reads):
            from_inputs.add(name)
    readable = template_places(s for s in spec.signals if s.name in from_inputs and not s.holds_index)
    for number in range(len(templates)):
        _check_ports(design, number, {*readable, RECEIVE}, set(template_places(driven_signals(design))))


def _check_fixed_size(design: Design) -> None:
    spec = design.spec
    bits = {signal.name: signal.bits(spec.size or 1) for signal in spec.signals}
    synthesized = [signal.name for signal in spec.synthesized]
    owners = [process.drives for process in spec.processes] if spec.kind is Kind.NETWORK else [tuple(synthesized)]
    require(len(design.templates) == len(owners), f"it has {len(design.templates)} templates instead of {len(owners)}")
    driven = sorted(name for names in owners for name in names)
    require(driven == sorted(synthesized), "its processes do not drive each synthesized signal once")
    require(all(name in bits for process in spec.processes for name in process.reads), "a process reads no signal")
    if spec.kind is Kind.MACHINE:
        held = design.templates[0].controller.circuit.outputs
        owners[0] += tuple(signal.name for signal in spec.registers if bits[signal.name][0] in held)
    for number, names in enumerate(owners):
        readable = spec.processes[number].reads if spec.kind is Kind.NETWORK else bits
        _check_ports(design, number, *({bit for name in part for bit in bits[name]} for part in (readable, names)))
    elaborate(design)  # finds combinational loops


_TEMPLATE_CHECKS: dict[Kind, Callable[[Design], None]] = {
    Kind.RING: _check_ring,
    Kind.GUARDED: check_guarded,
    Kind.MACHINE: _check_fixed_size,
    Kind.NETWORK: _check_fixed_size,
}
