"""Proves that a Verilog module does what a netlist does, under a project's house rules.

Registers are paired by name, which is only a guess. Each paired register is read from its partner, and the miter
also compares their next values. If its output can never rise, then by induction the pairs and the ports agree in
every cycle (van Eijk, "Sequential equivalence checking based on structural similarities", 2000).
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from parasynth_hdl.aiger import write_aiger
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.verilog.house_rules import HouseRules

from ...runtime.abc import run_abc
from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from ..circuit.cone import fresh_input
from .clocks import find_clock
from .model import Rtl
from .resets import values_after

# Rewriting merges the small differences inside each process, and then most of the rest is the same gates.
_ONE_CYCLE = "drw; drw; &get; &fraig -y -C 1000; &put; iprove"
_ALL_CYCLES = "scleanup; scorr; dc2; scleanup; print_stats; pdr"
_PROVED = re.compile(r"Property proved| lat = +0 ")


class Mismatch(Exception):
    """How the Verilog differs from the netlist."""


@dataclass(frozen=True)
class Reference:
    """What the module must be."""

    netlist: Aig
    ports: Mapping[str, Sequence[str]]  # for each port of the module, the netlist's bits
    rules: HouseRules
    key: Callable[[str], object]  # the same for a register bit and for the latch that it should equal


def prove_equal(rtl: Rtl, reference: Reference, deadline: Deadline) -> None:
    """Raises Mismatch, or TimeoutError or JobFailed if it stays open."""
    _compare_ports(rtl, reference)
    start = _reset_state(rtl, reference.rules)
    places = {reference.key(latch.name): k for k, latch in enumerate(reference.netlist.latches)}
    partners = [places.get(reference.key(latch.name)) for latch in rtl.circuit.latches]
    pairs = {k: partner for k, partner in enumerate(partners) if partner is not None}
    if _never_rises(_miter(rtl, reference, start, dict(enumerate(partners)), sequential=False), deadline):
        return
    # The two may differ in states that neither reaches, or the pairs may be wrong.
    for guess in (pairs, {}) if pairs else ({},):
        if _never_rises(_miter(rtl, reference, start, guess, sequential=True), deadline):
            return
    raise Mismatch("some inputs make an output differ")


def _compare_ports(rtl: Rtl, reference: Reference) -> None:
    netlist, rules = reference.netlist, reference.rules
    inputs = {port: len(bits) for port, bits in reference.ports.items() if bits[0] in netlist.inputs}
    outputs = {port: len(bits) for port, bits in reference.ports.items() if port not in inputs}
    if {bit for bits in reference.ports.values() for bit in bits} != {*netlist.inputs, *netlist.outputs}:
        raise Mismatch("the netlist has other ports than the spec")
    for wanted, found in ((inputs | dict.fromkeys(rules.controls, 1), rtl.inputs), (outputs, rtl.outputs)):
        if wrong := set(wanted.items()) ^ {(port, len(wire.literals)) for port, wire in found.items()}:
            raise Mismatch(f"its port `{min(wrong)[0]}` is not as the spec declares")
    find_clock(rtl, rules.clock)
    if not all(edge.rising for edge in rtl.edges):
        raise Mismatch("its registers use the falling edge")
    if any(edge.asynchronous != rules.asynchronous for edge in rtl.edges):
        raise Mismatch(f"a register's reset is {'not ' * rules.asynchronous}asynchronous")


def _reset_state(rtl: Rtl, rules: HouseRules) -> list[bool]:
    """One cycle of reset must define every register."""
    latches = rtl.circuit.latches
    held = {rtl.inputs[rules.reset].literals[0]: LOW if rules.active_low else HIGH}
    state = []
    for latch, value in zip(latches, values_after(rtl.circuit, [None] * len(latches), held), strict=True):
        if value is None:
            raise Mismatch(f"reset does not define `{latch.name}`")
        if latch.reset != (value if rules.initial_values else None):
            raise Mismatch(f"`{latch.name}` has the wrong initial value")
        state.append(value)
    return state


def _miter(
    rtl: Rtl, reference: Reference, start: Sequence[bool], partners: Mapping[int, int | None], sequential: bool
) -> Aig:
    """`partners` maps a register to the netlist's latch, or to None if it is guessed to be constant.

    Reset and enable are free inputs. Unless it is `sequential`, so is the state.
    """
    miter, netlist, rules = Aig(), reference.netlist, reference.rules
    theirs = {literal: fresh_input(miter) for literal in rtl.circuit.inputs.values()}
    ours = {
        netlist.inputs[bit]: theirs[literal]
        for port, bits in reference.ports.items()
        if port in rtl.inputs
        for bit, literal in zip(bits, rtl.inputs[port].literals, strict=True)
    }
    running = theirs[rtl.inputs[rules.reset].literals[0]] ^ (not rules.active_low)
    enabled = theirs[rtl.inputs[rules.enable].literals[0]] if rules.enable else HIGH

    def stored() -> int:
        return miter.add_latch("").literal if sequential else fresh_input(miter)

    # Every bit of state is kept as its difference from the reset value.
    state = [stored() for _ in netlist.latches]
    unpaired = {k: stored() for k in range(len(start)) if k not in partners}
    shown = [miter.and_(running, bit) for bit in state] if rules.asynchronous else state
    ours |= {latch.literal: bit ^ bool(latch.reset) for latch, bit in zip(netlist.latches, shown, strict=True)}
    for k, latch in enumerate(rtl.circuit.latches):
        partner = partners.get(k)
        theirs[latch.literal] = unpaired.get(k, LOW if partner is None else state[partner]) ^ start[k]
    wanted, found = miter.copy_gates(netlist, ours), miter.copy_gates(rtl.circuit, theirs)

    wanted_next = [
        miter.and_(running, miter.mux(enabled, wanted[latch.next] ^ bool(latch.reset), bit))
        for latch, bit in zip(netlist.latches, shown, strict=True)
    ]
    found_next = [found[latch.next] ^ value for latch, value in zip(rtl.circuit.latches, start, strict=True)]
    if sequential:
        for latch, following in zip(miter.latches, (*wanted_next, *(found_next[k] for k in unpaired)), strict=True):
            latch.next = following
    compared = [(found_next[k], LOW if partner is None else wanted_next[partner]) for k, partner in partners.items()]
    for port, wire in rtl.outputs.items():
        bits = zip(wire.literals, reference.ports[port], strict=True)
        compared += ((found[literal], wanted[netlist.outputs[bit]]) for literal, bit in bits)
    differ = miter.any_of(miter.xor(a, b) for a, b in compared)
    if sequential:
        # The output is then low at reset, so if ABC removes every latch it is always low.
        late = miter.add_latch("")
        late.next, differ = differ, late.literal
    miter.outputs["differ"] = differ
    return miter


def _never_rises(miter: Aig, deadline: Deadline) -> bool:
    if miter.outputs["differ"] in (LOW, HIGH):
        return miter.outputs["differ"] == LOW
    files = {"miter": write_aiger(miter, binary=True)}
    if miter.latches:
        log = run_abc(f"read_aiger {{miter}}; {_ALL_CYCLES}", files, deadline=deadline).log
        if "was asserted" in log or _PROVED.search(log):
            return "was asserted" not in log
    else:
        log = run_abc(f"read_aiger {{miter}}; {_ONE_CYCLE}", files, deadline=deadline).log
        return any(line.startswith("UNSATISFIABLE") for line in log.splitlines())
    raise JobFailed(f"ABC gave no answer: {log.strip()[-200:]}")
