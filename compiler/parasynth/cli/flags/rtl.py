"""The flags for the Verilog that `build` and `emit` write, and for the Verilog that `check` reads."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import Path

_LEVELS = ("high", "low")
_SPELLINGS = {"overrides": "-P", "ports": "--port", "ties": "--tie"}
NAME_FLAGS = ("module", "clock", "reset", "clock_enable")
HOUSE_FLAGS = (*NAME_FLAGS, "reset_active", "async_reset", "no_initial_values", "sby")
MODULE_FLAGS = (
    "overrides",
    "clock",
    "reset",
    "reset_active",
    "no_reset",
    "reset_cycles",
    "reset_once",
    "initial_values",
    "ports",
    "ties",
)


def add_preprocessor_flags(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("for all SystemVerilog that is read")
    for flag, destination, kind, value, job in (
        ("-I", "include_dirs", Path, "DIR", "look for includes here"),
        ("-D", "defines", str, "NAME[=VALUE]", "define a macro"),
        ("--library", "libraries", Path, "FILE", "a file with packages or macros for a SPEC in SystemVerilog"),
    ):
        group.add_argument(flag, dest=destination, type=kind, action="append", default=[], metavar=value, help=job)


def add_house_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("house rules for the Verilog").add_argument
    add("--module", metavar="NAME", help="the top module; default: the spec's name")
    add("--clock", metavar="NAME", help="default: clk")
    add("--reset", metavar="NAME", help="default: rst, or rst_n if it is active low")
    add("--reset-active", choices=_LEVELS, help="default: low for a name like rst_n or rst_ni, else high")
    add("--async-reset", action="store_true", help="reset without waiting for the clock")
    add("--clock-enable", metavar="NAME", help="add a port without which no register changes")
    add("--no-initial-values", action="store_true", help="for ASIC flows: only reset defines the registers")
    add("--sby", action="store_true", help="add assertions for formal tools, and write a SymbiYosys job")


def add_rtl_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("more", type=Path, nargs="*", metavar="FILE", help="more Verilog files")
    add = command.add_argument_group("for a CIRCUIT in Verilog or SystemVerilog").add_argument
    add("--top", metavar="MODULE", help="default: the only one that nothing instantiates")
    add("-P", dest="overrides", type=_pair, action="append", metavar="NAME=VALUE", help="set a parameter of the top")
    add("--clock", metavar="PORT", help="default: the port that clocks the registers")
    add("--reset", metavar="PORT", help="default: the port that is named like one, or acts as one")
    add("--reset-active", choices=_LEVELS, help="default: by its name, and by what it does")
    add("--no-reset", action="store_true", help="start from the initial values")
    add("--reset-cycles", type=int, metavar="K", help="reset lasts at least this long; default: 1")
    add("--reset-once", action="store_true", help="for assertions: the reset does not come again, as for a spec")
    add(
        "--initial-values", action="store_true", help="for a spec: registers have their initial values when reset comes"
    )
    port_help = "the spec's SIGNAL is this port, inner wire or number; !NAME inverts"
    add("--port", dest="ports", type=_pair, action="append", metavar="SIGNAL=NAME", help=port_help)
    add("--tie", dest="ties", type=_pair, action="append", metavar="PORT=NUMBER", help="hold an input constant")


def first_given(arguments: argparse.Namespace, destinations: Sequence[str]) -> str | None:
    values = {name: getattr(arguments, name) for name in destinations}
    return next((spelling(name) for name, value in values.items() if value is not None and value is not False), None)


def spelling(destination: str) -> str:
    return _SPELLINGS.get(destination, f"--{destination.replace('_', '-')}")


def take_late_files(arguments: argparse.Namespace, unknown: list[str]) -> list[str]:
    """argparse stops taking files at the first flag. The result is what stays unknown."""
    if arguments.command != "check" or any(word.startswith("-") for word in unknown):
        return unknown
    files = [*filter(None, [arguments.circuit]), *arguments.more, *map(Path, unknown)]
    arguments.circuit, *arguments.more = files or [None]
    return []


def _pair(text: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    return name, value
