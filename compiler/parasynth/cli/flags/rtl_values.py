"""The flags of `rtl_flags`, as values."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError

from ...check.rtl.harness import Setup
from ...pipeline.user_rtl import Request
from ...rtl_model import Sources
from .rtl import first_given

_MOST_RESET_CYCLES = 10_000


def request_from(arguments: argparse.Namespace) -> Request:
    if arguments.no_reset and (flag := first_given(arguments, ("reset", "reset_active", "reset_cycles", "reset_once"))):
        raise InputError(f"--no-reset and {flag} disagree")
    cycles = 1 if arguments.reset_cycles is None else arguments.reset_cycles
    if not 1 <= cycles <= _MOST_RESET_CYCLES:
        raise InputError(f"--reset-cycles must be from 1 to {_MOST_RESET_CYCLES}, not {cycles}")
    files = [*filter(None, [arguments.circuit]), *arguments.more, *arguments.libraries]
    sources = Sources(files, arguments.top, dict(arguments.overrides or ()), arguments.include_dirs, arguments.defines)
    setup = Setup(
        clock=arguments.clock,
        reset=arguments.reset,
        active_low=arguments.reset_active and arguments.reset_active == "low",
        has_reset=not arguments.no_reset,
        reset_cycles=cycles,
        reset_once=arguments.reset_once,
        initial_values=arguments.initial_values,
        ports=dict(arguments.ports or ()),
        ties=dict(arguments.ties or ()),
    )
    return Request(arguments.spec, arguments.n, dict(arguments.param), sources, setup)
