"""The flags that fit the Verilog to a project, as values."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.verilog.house_rules import HouseRules, looks_active_low, rules_of

from .rtl import NAME_FLAGS, spelling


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
