"""How the runs of a design with assertions begin: its clock, its reset, and whether the reset must come first."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW
from parasynth_hdl.model.formula import Op, postorder

from ...rtl_model import Model, Module, Register, Role
from .from_model import TwoStateModule
from .harness import Setup, tied_inputs
from .resets import Reset, State, UnclearReset, find_reset, settled_state, state_after


@dataclass(frozen=True)
class Start:
    clock: str | None
    reset: Reset | None
    is_forced: bool  # the reset is on in the first cycles. Otherwise the sources say themselves how they start.
    cycles: int  # that every reset lasts at least
    ties: Mapping[str, int]  # by the name of an input's bit
    arbitrary: Collection[str]  # the register bits that may then hold any value
    cycles_that_help: int | None  # a longer reset that defines some of those
    possible_reset: str | None  # an input that acts like one, and is left free
    can_start_alone: bool  # initial values are there for all that the reset defines
    power_up_marks: Collection[Register]  # with an initial value that no reset brings back
    unreset: str | None = None  # starts the names of a checker's registers, if it cannot see the reset


def start_of(model: Model, design: Module, setup: Setup) -> Start:
    read = [node for node in postorder(*(each.attempt for each in model.statements)) if node.op is Op.ATOM]
    ticks = [tick for each in model.statements for tick in each.ticks]
    module = TwoStateModule(model, design, (), [*read, *(each.clock for each in ticks)])
    rtl, clock = module.rtl, module.clocking(setup.clock, ticks).port
    tied = tied_inputs(rtl, setup.ties, set())
    taken = {*tied, *([rtl.input_bit(clock, "--clock")] if clock else ())}
    if len(taken) == len(tied) and clock:
        raise InputError(f"`{clock}` is the clock, so it cannot be tied")
    reset, possible = None, None
    try:
        reset = find_reset(rtl, setup.reset, setup.active_low, taken) if setup.has_reset else None
    except UnclearReset as doubt:
        disabling = {module.gates.value(each.disable) & ~1 for each in model.statements}
        possible = next((name for name in doubt.ports if rtl.input_bit(name, "") in disabling), None)
        reset = find_reset(rtl, possible, setup.active_low, taken) if possible else None
        possible = None if reset else doubt.ports[0]
    latches = rtl.circuit.latches
    state: State = [each.reset for each in latches]
    longer = state
    is_forced, needs_it, cycles = False, False, 0
    if reset is not None:
        longer, cycles = settled_state(rtl.circuit, tied | reset.asserted)
        needs_it = any(
            each.name and each.reset is None and end is not None for each, end in zip(latches, longer, strict=True)
        )
        is_forced = needs_it or setup.reset_once or not _knows_its_first_cycle(model, module)
        state = state_after(rtl.circuit, state, tied | reset.asserted, setup.reset_cycles) if is_forced else state
    unknown = [k for k, each in enumerate(latches) if state[k] is None and each.name and each.reset is None]
    names = rtl.input_names()
    return Start(
        clock,
        reset,
        is_forced,
        setup.reset_cycles,
        {names[literal]: level for literal, level in tied.items()},
        {latches[k].name for k in unknown if module.gates.registers[latches[k].literal].tick},
        cycles if any(longer[k] is not None for k in unknown) else None,
        possible,
        not needs_it,
        {
            module.gates.registers[each.literal]
            for each, end in zip(latches, longer, strict=True)
            if each.reset not in (None, end)
        },
    )


def _knows_its_first_cycle(model: Model, module: TwoStateModule) -> bool:
    """Through `initial assume`, or a register like `f_past_valid`."""
    flags = (each for each in module.rtl.circuit.latches if each.reset is not None and each.next in (LOW, HIGH))
    is_assumed = any(each.once and each.role is Role.ASSUME for each in model.statements)
    return is_assumed or any(each.reset != bool(each.next) for each in flags)
