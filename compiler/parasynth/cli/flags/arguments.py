"""The command line."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from parasynth_hdl.errors import InputError

from ...options import CTL_METHODS, ENGINES, FAIRNESS
from ...suggestions import did_you_mean
from ...version import VERSION
from .inputs import add_formula_flags, add_outputs_flag, add_strict_flag
from .rtl import add_house_flags, add_preprocessor_flags, add_rtl_flags, take_late_files

_EXIT_CODES = "exit codes: 0 realizable or all checks hold, 1 unrealizable or a check fails, 2 bad input, 3 no answer"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break with the next flag.
        super().__init__(allow_abbrev=False, epilog=_EXIT_CODES, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see `{self.prog} --help`)")


def parse_arguments(words: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(prog="parasynth", description="From temporal logic to model-checked hardware.")
    parser.add_argument("--version", action="version", version=f"parasynth {VERSION}", help="show the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    named = words[0] if words else ""
    for name in [named] if named in _COMMANDS else _COMMANDS:
        add_flags, job = _COMMANDS[name]
        command = commands.add_parser(name, help=job, description=job)
        add_flags(command)
        command.add_argument("--json", action="store_true", help="print one JSON object instead of text")
        command.add_argument("-q", "--quiet", action="store_true", help="print no progress")
        command.add_argument("-v", "--verbose", action="store_true", help="print all progress, and internal details")
    arguments, unknown = parser.parse_known_args(words)
    if unknown := take_late_files(arguments, unknown):
        command = commands.choices[arguments.command]
        flags = re.findall(r"--[\w-]+", command.format_usage())
        command.error(f"unknown argument {unknown[0]}{did_you_mean(unknown[0].split('=')[0], flags)}")
    return arguments


def _build(command: argparse.ArgumentParser) -> None:
    _spec_flags(command)
    command.add_argument("-o", "--output", type=Path, default=Path("build"), metavar="DIR", help="default: build")
    add_house_flags(command)
    _synthesis_flags(command)


def _synth(command: argparse.ArgumentParser) -> None:
    _spec_flags(command, optional=True)
    command.add_argument("-o", "--output", type=Path, metavar="DESIGN", help="write the design file")
    command.add_argument("--aiger", action="store_true", help="print the verdict, an ASCII AIGER circuit, and no more")
    add_formula_flags(command)
    _synthesis_flags(command)


def _emit(command: argparse.ArgumentParser) -> None:
    _design_flags(command)
    command.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=".v .aag .aig .dot or .svg")
    command.add_argument("--monitors", action="store_true", help="add the spec as AIGER 1.9 sections or assertions")
    command.add_argument("--for-abc", action="store_true", help="monitors that ABC proves with `fold; pdr`, in .aig")
    add_house_flags(command)
    _timeout_flag(command)


def _check(command: argparse.ArgumentParser) -> None:
    _spec_flags(command)
    circuit_help = "Verilog, an AIGER file, a design file or guarded templates; omit it if SPEC has the templates"
    command.add_argument("circuit", type=Path, nargs="?", metavar="CIRCUIT", help=circuit_help)
    add_rtl_flags(command)
    command.add_argument("--fairness", choices=FAIRNESS, help="for guarded templates; default: strong")
    command.add_argument("--vcd", type=Path, metavar="FILE", help="save a counterexample, or else a witness")
    add_strict_flag(command)
    _timeout_flag(command)
    _jobs_flag(command)


def _sim(command: argparse.ArgumentParser) -> None:
    _design_flags(command)
    command.add_argument("--cycles", type=int, metavar="C", help="how long to run")
    command.add_argument("--seed", type=int, default=0, metavar="S", help="of the random stimulus; default: 0")
    command.add_argument("--stimulus", type=Path, metavar="FILE", help="take the inputs from a file")
    command.add_argument("--vcd", type=Path, metavar="FILE", help="save the run")
    _timeout_flag(command)


def _convert(command: argparse.ArgumentParser) -> None:
    _spec_flags(command)
    command.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help="a .tlsf or .sv file")
    command.add_argument("-k", "--witnesses", type=int, metavar="K", help="for CTL*; default: the complete bound")
    _timeout_flag(command)


def _examples(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", type=Path, nargs="?", default=Path("specs"), metavar="DIR", help="default: specs")


def _fusesoc(command: argparse.ArgumentParser) -> None:
    command.add_argument("call", type=Path, nargs="?", metavar="FILE", help="FuseSoC's input for the generator")


_COMMANDS = {
    "build": (_build, "synthesize, model-check the netlist, and write Verilog, AIGER, the design and a report"),
    "synth": (_synth, "synthesize only"),
    "emit": (_emit, "write a design at any size as Verilog, AIGER or a picture"),
    "check": (_check, "model-check a circuit, a design or guarded templates against a spec"),
    "sim": (_sim, "simulate a design under inputs that keep the assumptions"),
    "convert": (_convert, "write a spec as TLSF, or as an SVA checker"),
    "examples": (_examples, "copy the example specs into a folder"),
    "fusesoc": (_fusesoc, "print the folder of the FuseSoC generator, or run it"),
}


def _spec_flags(command: argparse.ArgumentParser, optional: bool = False) -> None:
    command.add_argument(
        "spec", type=Path, nargs="?" if optional else None, metavar="SPEC", help=".spec .sv .tlsf or .ltl"
    )
    add_preprocessor_flags(command)
    add_outputs_flag(command)
    _size_flag(command)
    command.add_argument(
        "-p", "--param", type=_parameter, action="append", default=[], metavar="NAME=VALUE", help="set a parameter"
    )


def _design_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("design", type=Path, metavar="DESIGN", help="a design file from build or synth")
    _size_flag(command)


def _synthesis_flags(command: argparse.ArgumentParser) -> None:
    command.add_argument("--engine", choices=ENGINES, default="auto", help="default: auto, a race of them")
    command.add_argument("--minimal", action="store_true", help="look for the fewest states")
    command.add_argument("--max-states", type=int, metavar="K", help="accept at most K states per template")
    command.add_argument("--ctl", choices=CTL_METHODS, help="the CTL* method; default: a race of them")
    command.add_argument("--token", choices=("pass", "skip"), help="build a token ring, and move its token so")
    command.add_argument("--cluster", metavar="ADDRESS", help="race on this Dask scheduler's workers")
    command.add_argument("--without", action="append", default=[], metavar="NAME", help="switch an optimisation off")
    command.add_argument("--vcd", type=Path, metavar="FILE", help="save the environment's play or a counterexample")
    add_strict_flag(command)
    _timeout_flag(command)
    _jobs_flag(command)


def _size_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument("-n", type=int, metavar="N", help="the number of processes")


def _timeout_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument("--timeout", type=float, metavar="SECONDS", help="stop after this long")


def _jobs_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument("-j", "--jobs", type=int, metavar="J", help="solvers at a time; default: one per core")


def _parameter(text: str) -> tuple[str, int]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), int(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected NAME=INTEGER, not {text!r}") from None
