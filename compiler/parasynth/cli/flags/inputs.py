"""The flags for a spec given as a formula, spelt as in ltlsynt, and the flag that makes warnings fatal."""

from __future__ import annotations

import argparse
from pathlib import Path


def add_formula_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("as in ltlsynt").add_argument
    add("-f", "--formula", action="append", help="a spec as one LTL formula, instead of SPEC; each gets an answer")
    add("-F", "--file", type=Path, metavar="FILE", help="take each line of FILE as such a formula; - is stdin")
    add("--tlsf", type=Path, metavar="FILE", help="the same as giving FILE as SPEC")
    add("--ins", type=_names, metavar="A,B", help="the inputs of a formula; default: all but --outs")
    add("--semantics", type=str.capitalize, choices=("Mealy", "Moore"), help="of a formula; default: Mealy")
    add("--realizability", action="store_true", help="print the verdict, and no more")
    add("--hide-status", action="store_true", help="leave out the line REALIZABLE or UNREALIZABLE")


def add_outputs_flag(command: argparse.ArgumentParser) -> None:
    job = "the ports of a monitor that the design drives, or the outputs of a formula (default: all but --ins)"
    command.add_argument("--outs", type=_names, metavar="C,D", help=job)


def add_strict_flag(command: argparse.ArgumentParser) -> None:
    command.add_argument("--strict", action="store_true", help="fail, and write nothing, if the spec gets a warning")


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
