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

_NAMES_LISTED = 6
_MOST_ROWS_OF_A_VECTOR = 8


def setup_lines(fitted: Fitted, setup: Setup) -> list[str]:
    """All that the verdicts rest on, and that the command line does not say."""
    rtl, harness = fitted.rtl, fitted.harness
    parameters = _listed([f"{name} = {value}" for name, value in rtl.parameters.items()])
    facts = [f"clock {harness.clock}" if rtl.circuit.latches else "no registers"]
    if reset := harness.reset:
        held = f", held for {setup.reset_cycles} cycles" * (setup.reset_cycles > 1)
        facts.append(f"reset {reset.port}, active {'low' if reset.active_low else 'high'}{held}")
    elif rtl.circuit.latches:
        facts.append("no reset, so it starts from its initial values")
    lines = [f"module {rtl.name}{f' ({parameters})' * bool(parameters)}: {'; '.join(facts)}"]
    mapped = [f"{signal.name} is {each.text}" for signal, each in fitted.connected.items() if each.text != signal.name]
    kinds = {"signals": mapped, "free inputs": harness.free, "start with any value": _registers(harness.arbitrary)}
    return lines + [f"  {kind}: {_listed(names)}" for kind, names in kinds.items() if names]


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
        "arbitrary_registers": _registers(harness.arbitrary),
    }


def counterexample_lines(fitted: Fitted, label: str, trace: Trace) -> list[str]:
    """The spec's signals, and what else the checker chose. The VCD has all ports and registers."""
    harness = fitted.harness
    names = {*names_used(each.text for each in fitted.connected.values()), *harness.free}
    names |= set(_registers(harness.arbitrary)[:_NAMES_LISTED])
    bits = [bit for bit in trace.cycles[0] if bit.rpartition("[")[0] in names or bit.partition("[")[0] in names]
    buses = {name for name, members in vectors(bits).items() if len(members) > _MOST_ROWS_OF_A_VECTOR}
    buses |= {signal.name for signal in fitted.spec.signals if signal.width and not signal.per_process}
    start = ", from the first cycle after reset" * bool(harness.reset)
    return [f"Counterexample to {label}{start}:", waveform_text(trace, bits, buses).rstrip("\n"), *_hints(fitted)]


def _hints(fitted: Fitted) -> list[str]:
    harness, hints = fitted.harness, []
    if harness.free:
        hints.append(f"If a free input is constant in your design, say so, as in --tie {harness.free[0]}=1.")
    if harness.cycles_that_help:
        hints.append(f"A longer reset defines more registers: --reset-cycles {harness.cycles_that_help}.")
    if harness.initial_values_help:
        hints.append("If initial values hold when reset comes, as on an FPGA, give --initial-values.")
    if harness.undefined:
        hints.append("The module has an x, an undriven wire or a select out of range, which takes any value.")
    return hints


def _registers(bits: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(bit.rpartition("[")[0] if bit.endswith("]") else bit for bit in bits))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMES_LISTED]) + f" and {len(names) - _NAMES_LISTED} more" * (len(names) > _NAMES_LISTED)
