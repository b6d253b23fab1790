"""The flags of `rtl_flags`, as values."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError
from parasynth_hdl.imports import deferred
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.verilog.house_rules import HouseRules, looks_active_low, rules_of

from .rtl import NAME_FLAGS, first_given, spelling

with deferred():
    from ...check.rtl.harness import Setup
    from ...check.rtl.reading.header import Sources
    from ...pipeline.user_rtl import Request

_MOST_RESET_CYCLES = 10_000


def rules_from(arguments: argparse.Namespace, spec: Spec) -> HouseRules:
    """What no flag says is as in the spec."""
    for flag in NAME_FLAGS:
        if (name := getattr(arguments, flag)) in (port.name for port in spec.ports):
            raise InputError(f"{spelling(flag)} {name}: the spec has a port of that name; choose another")
    own, level, reset = rules_of(spec), arguments.reset_active, arguments.reset
    if level is not None:
        active_low = level == "low"
    else:
        active_low = own.active_low if reset in (None, own.reset) else looks_active_low(reset)
    if reset is None:
        reset = own.reset if active_low == own.active_low else "rst_n" if active_low else "rst"
    return HouseRules(
        module=arguments.module,
        clock=own.clock if arguments.clock is None else arguments.clock,
        reset=reset,
        active_low=active_low,
        asynchronous=arguments.async_reset,
        enable=arguments.clock_enable,
        initial_values=not arguments.no_initial_values,
    )


def request_from(arguments: argparse.Namespace) -> Request:
    if arguments.no_reset and (flag := first_given(arguments, ("reset", "reset_active", "reset_cycles"))):
        raise InputError(f"--no-reset and {flag} disagree")
    cycles = 1 if arguments.reset_cycles is None else arguments.reset_cycles
    if not 1 <= cycles <= _MOST_RESET_CYCLES:
        raise InputError(f"--reset-cycles must be from 1 to {_MOST_RESET_CYCLES}, not {cycles}")
    files = [arguments.circuit, *arguments.more, *arguments.libraries]
    sources = Sources(files, arguments.top, dict(arguments.overrides or ()), arguments.include_dirs, arguments.defines)
    setup = Setup(
        clock=arguments.clock,
        reset=arguments.reset,
        active_low=arguments.reset_active and arguments.reset_active == "low",
        has_reset=not arguments.no_reset,
        reset_cycles=cycles,
        initial_values=arguments.initial_values,
        ports=dict(arguments.ports or ()),
        ties=dict(arguments.ties or ()),
    )
    return Request(arguments.spec, arguments.n, dict(arguments.param), sources, setup)
