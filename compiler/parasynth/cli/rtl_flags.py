"""The flags for the Verilog that `build` and `emit` write, and for the Verilog that `check` reads."""

from __future__ import annotations

import argparse
from pathlib import Path

_LEVELS = ("high", "low")
_SPELLINGS = {"overrides": "-P", "include_dirs": "-I", "defines": "-D", "ports": "--port", "ties": "--tie"}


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
    add("-I", dest="include_dirs", type=Path, action="append", metavar="DIR", help="look for includes here")
    add("-D", dest="defines", action="append", metavar="NAME[=VALUE]", help="define a macro")
    add("--clock", metavar="PORT", help="default: the port that clocks the registers")
    add("--reset", metavar="PORT", help="default: the port named like rst or reset")
    add("--reset-active", choices=_LEVELS, help="default: by its name, and by what it does")
    add("--no-reset", action="store_true", help="start from the initial values")
    port_help = "the spec's SIGNAL is this port, inner wire or number; !NAME inverts"
    add("--port", dest="ports", type=_pair, action="append", metavar="SIGNAL=NAME", help=port_help)
    add("--tie", dest="ties", type=_pair, action="append", metavar="PORT=NUMBER", help="hold an input constant")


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
