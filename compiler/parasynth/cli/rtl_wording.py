"""How a user's module was set up for its check, and its counterexample, as lines for the terminal and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from parasynth_hdl.model.trace import Trace
from parasynth_hdl.simulation.buses import vectors
from parasynth_hdl.simulation.waveform import waveform_text

from ..check.rtl.connections import names_used
from ..check.rtl.harness import Setup
from ..pipeline.user_rtl import Fitted
from ..rtl_model import Origin

_NAMES_LISTED = 6
MOST_ROWS_OF_A_VECTOR = 8


def setup_lines(fitted: Fitted, setup: Setup) -> list[str]:
    """All that the verdicts rest on, and that the command line does not say."""
    rtl, harness = fitted.rtl, fitted.harness
    parameters = listed([f"{name} = {value}" for name, value in rtl.parameters.items()])
    facts = [f"clock {harness.clock}" if rtl.circuit.latches else "no registers"]
    if reset := harness.reset:
        held = f", held for {setup.reset_cycles} cycles" * (setup.reset_cycles > 1)
        facts.append(f"reset {reset.port}, active {'low' if reset.active_low else 'high'}{held}")
    elif rtl.circuit.latches:
        facts.append("no reset, so it starts from its initial values")
    lines = [f"module {rtl.name}{f' ({parameters})' * bool(parameters)}: {'; '.join(facts)}"]
    mapped = [f"{signal.name} is {each.text}" for signal, each in fitted.connected.items() if each.text != signal.name]
    kinds = {"signals": mapped, "free inputs": harness.free, "start with any value": registers_of(harness.arbitrary)}
    return lines + [f"  {kind}: {listed(names)}" for kind, names in kinds.items() if names]


def setup_json(fitted: Fitted) -> dict[str, Any]:
    harness, reset = fitted.harness, fitted.harness.reset
    return {
        "module": fitted.rtl.name,
        "parameters": dict(fitted.rtl.parameters),
        "clock": harness.clock,
        "reset": reset and reset.port,
        "reset_active": reset and ("low" if reset.active_low else "high"),
        "signals": {signal.name: each.text for signal, each in fitted.connected.items()},
        "free_inputs": list(harness.free),
        "arbitrary_registers": registers_of(harness.arbitrary),
    }


def counterexample_lines(fitted: Fitted, label: str, trace: Trace, origins: Sequence[Origin]) -> list[str]:
    """The spec's signals, and what else the checker chose. The VCD has all ports and registers."""
    harness = fitted.harness
    names = {*names_used(each.text for each in fitted.connected.values()), *harness.free}
    names |= set(registers_of(harness.arbitrary)[:_NAMES_LISTED])
    bits = [bit for bit in trace.cycles[0] if bit.rpartition("[")[0] in names or bit.partition("[")[0] in names]
    buses = {name for name, members in vectors(bits).items() if len(members) > MOST_ROWS_OF_A_VECTOR}
    buses |= {signal.name for signal in fitted.spec.signals if signal.width and not signal.per_process}
    start = ", from the first cycle after reset" * bool(harness.reset)
    waveform = waveform_text(trace, bits, buses).rstrip("\n")
    return [f"Counterexample to {label}{start}:", waveform, *origin_hints(origins), *_hints(fitted)]


def origin_hints(origins: Sequence[Origin]) -> list[str]:
    kinds = {True: "an x, which may be any value", False: "a value that may be either"}
    return [
        f"This run has {kinds[each.is_x]}, from {each.what} at {each.position}." for each in origins[:_NAMES_LISTED]
    ]


def _hints(fitted: Fitted) -> list[str]:
    harness, hints = fitted.harness, []
    if harness.free:
        hints.append(f"If a free input is constant in your design, say so, as in --tie {harness.free[0]}=1.")
    if harness.cycles_that_help:
        hints.append(f"A longer reset defines more registers: --reset-cycles {harness.cycles_that_help}.")
    if harness.initial_values_help:
        hints.append("If initial values hold when reset comes, as on an FPGA, give --initial-values.")
    return hints


def registers_of(bits: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(bit.rpartition("[")[0] if bit.endswith("]") else bit for bit in bits))


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMES_LISTED]) + f" and {len(names) - _NAMES_LISTED} more" * (len(names) > _NAMES_LISTED)
