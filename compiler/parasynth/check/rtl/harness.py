"""A user's module as a circuit with a spec's ports, which starts where reset ends and is never reset again."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.spec import Direction, Signal
from parasynth_hdl.model.trace import Trace

from ...rtl_model import Origin
from ...suggestions import did_you_mean
from ..circuit.binding import EXTRA_INPUT
from ..circuit.cone import Fanin
from .connections import Connection, number_bits
from .model import Rtl
from .open_values import needed_origins
from .resets import Reset, State, find_reset, settled_state, state_after

# Starts the name of a probe that only traces need. No spec has such a name.
SHOWN = "rtl:"


@dataclass(frozen=True)
class Setup:
    """What the user said of the module."""

    clock: str | None = None
    reset: str | None = None
    active_low: bool | None = None
    has_reset: bool = True
    reset_cycles: int = 1
    reset_once: bool = False  # for assertions, as it always is for a spec
    initial_values: bool = False  # the registers have them when reset comes
    ports: Mapping[str, str] = field(default_factory=dict)
    ties: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Harness:
    circuit: Aig
    clock: str | None
    reset: Reset | None
    free: Sequence[str]  # inputs that the spec does not have, and that its signals depend on
    arbitrary: Sequence[str]  # such register bits that start with any value
    open_values: Mapping[str, Origin]  # by the name of the input
    observed: Sequence[int]  # the literals of the spec's signals
    cycles_that_help: int | None  # a longer reset that defines some of `arbitrary`
    initial_values_help: bool
    # For each bit of the module: its name in traces, or None if it is constant, and whether it is inverted.
    origins: Mapping[str, tuple[str | None, bool]]

    def needed_by(self, trace: Trace) -> list[Origin]:
        """Raises InputError if it needs a value that cannot be modelled."""
        first = self.in_own_names(trace).cycles[0]
        start = [
            first.get(each.name[1:-1], False) if each.reset is None else each.reset for each in self.circuit.latches
        ]
        cycles = tuple({name.removeprefix(EXTRA_INPUT): value for name, value in each.items()} for each in trace.cycles)
        return needed_origins(self.circuit, self.open_values, start, Trace(cycles), self.observed)

    def in_own_names(self, trace: Trace) -> Trace:
        traced = {None, *trace.cycles[0]}
        known = {bit: origin for bit, origin in self.origins.items() if origin[0] in traced}
        cycles = (
            {bit: (name is not None and cycle[name]) ^ inverted for bit, (name, inverted) in known.items()}
            for cycle in trace.cycles
        )
        return Trace(tuple(cycles), trace.loop)


def harness_of(rtl: Rtl, connected: Mapping[Signal, Connection], n: int, setup: Setup) -> Harness:
    """Each input of the spec must be connected to input bits of its own. `setup` names the clock, if there is one."""
    bits = {signal: dict(zip(signal.bits(n), each.literals, strict=True)) for signal, each in connected.items()}
    observed = [literal for each in connected.values() for literal in each.literals]
    used = {literal & ~1 for literal in observed}
    tied = tied_inputs(rtl, setup.ties, used)
    clock = setup.clock
    ticking = {rtl.input_bit(clock, "--clock"): LOW} if clock else {}
    if ticking.keys() & {*used, *tied}:
        raise InputError(f"`{clock}` is the clock, so it cannot be tied or be a signal of the spec")
    reset = find_reset(rtl, setup.reset, setup.active_low, {*used, *tied, *ticking}) if setup.has_reset else None
    start = _start(rtl, reset, tied, setup.reset_cycles, setup.initial_values)

    circuit = Aig()
    sources = tied | ticking | ({reset.literal: HIGH if reset.active_low else LOW} if reset else {})
    for signal in (signal for signal in bits if signal.direction is Direction.INPUT):
        sources |= {literal & ~1: circuit.add_input(bit) ^ literal & 1 for bit, literal in bits[signal].items()}
    traced = {literal: name for name, literal in circuit.inputs.items()}
    for name, literal in rtl.circuit.inputs.items():
        if literal not in sources:
            sources[literal] = circuit.add_input(f"({name})")
            traced[sources[literal]] = f"{EXTRA_INPUT}({name})"
    for latch, value in zip(rtl.circuit.latches, start, strict=True):
        sources[latch.literal] = circuit.add_latch(f"({latch.name})", value).literal
    ours = circuit.copy_gates(rtl.circuit, sources)
    for latch, theirs in zip(circuit.latches, rtl.circuit.latches, strict=True):
        latch.next = ours[theirs.next]
    for signal in (signal for signal in bits if signal.direction is not Direction.INPUT):
        named = circuit.outputs if signal.direction is Direction.OUTPUT else circuit.probes
        named.update((bit, ours[literal]) for bit, literal in bits[signal].items())
    shown = {bit: ours[literal] for bit, literal in rtl.named_bits().items() if bit != clock}

    cone = set(Fanin(circuit).sources((ours[literal] for literal in observed), through_latches=True))
    extra = {literal for literal in cone if traced.get(literal, "").startswith(EXTRA_INPUT)}
    unknown = [k for k, latch in enumerate(circuit.latches) if latch.reset is None and latch.literal in cone]
    longer, cycles = settled_state(rtl.circuit, tied | reset.asserted) if reset and unknown else (start, 0)
    powered = _start(rtl, reset, tied, setup.reset_cycles, True) if unknown else start
    return Harness(
        circuit,
        clock,
        reset,
        free=[name for name, wire in rtl.inputs.items() if extra.intersection(ours[each] for each in wire.literals)],
        arbitrary=[name for k in unknown if (name := rtl.circuit.latches[k].name)],
        open_values={f"({name})": each for name, each in rtl.origins.items()},
        observed=[ours[each] for each in observed],
        cycles_that_help=cycles if any(longer[k] is not None for k in unknown) else None,
        initial_values_help=any(powered[k] is not None for k in unknown),
        origins=_origins(circuit, shown, traced),
    )


def tied_inputs(rtl: Rtl, ties: Mapping[str, str], used: set[int]) -> dict[int, int]:
    tied: dict[int, int] = {}
    for port, text in ties.items():
        place = f"--tie {port}={text}"
        if port not in rtl.inputs:
            raise InputError(f"{place}: `{rtl.name}` has no such input{did_you_mean(port, rtl.inputs)}")
        literals = rtl.inputs[port].literals
        if used.intersection(literals):
            raise InputError(f"{place}: the spec has that input; assume its value there")
        values = number_bits(text, len(literals), place)
        if values is None or len(values) != len(literals):
            raise InputError(f"{place}: expected a number of {len(literals)} bit{'s' * (len(literals) != 1)}")
        tied.update(zip(literals, values, strict=True))
    return tied


def _start(rtl: Rtl, reset: Reset | None, tied: Mapping[int, int], cycles: int, initial_values: bool) -> State:
    initial = [latch.reset for latch in rtl.circuit.latches]
    if reset is None:
        return initial
    before = initial if initial_values else [None] * len(initial)
    return state_after(rtl.circuit, before, {**tied, **reset.asserted}, cycles)


def _origins(circuit: Aig, shown: Mapping[str, int], inputs: Mapping[int, str]) -> dict[str, tuple[str | None, bool]]:
    """It adds a probe for each bit that traces would lack."""
    names: dict[int, tuple[str | None, bool]] = {LOW: (None, False)}
    names |= {literal & ~1: (name, bool(literal & 1)) for name, literal in circuit.outputs.items() if literal > HIGH}
    names |= {literal: (name, False) for literal, name in inputs.items()}
    origins = {}
    for bit, literal in shown.items():
        if literal & ~1 not in names:
            circuit.probes[SHOWN + bit] = literal & ~1
            names[literal & ~1] = SHOWN + bit, False
        name, inverted = names[literal & ~1]
        origins[bit] = name, inverted ^ bool(literal & 1)
    return origins
