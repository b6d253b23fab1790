"""Runs one command, and turns every way that it can end into a message and an exit code."""

from __future__ import annotations

import argparse
import contextlib
import gc
import importlib
import io
import json
import os
import sys
import time
from collections.abc import Sequence
from typing import Any

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError

from ..runtime.jobs import breakdown
from ..runtime.process import undo_inherited_settings
from ..runtime.suspension import suspendable
from .answer import Answer
from .exit_codes import Exit
from .flags.arguments import parse_arguments
from .interrupts import unwinding_on_signals
from .stderr import diagnostic_text, reporting, say


@suspendable()
def run_command(words: Sequence[str]) -> int:
    undo_inherited_settings()
    # Python has no stream for a descriptor that was closed when it started.
    sys.stdout = sys.stdout or open(1, "w", closefd=False)  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    return _print(_answer(words), "--json" in words)


def _answer(words: Sequence[str]) -> Answer:
    try:
        try:
            with contextlib.redirect_stdout(io.StringIO()) as shown:
                arguments = parse_arguments(words)
        except SystemExit:  # after --help or --version
            return Answer(Exit.YES, shown.getvalue().removesuffix("\n"), {})
        with reporting(quiet=arguments.quiet, verbose=arguments.verbose):
            return _run(arguments)
    except InputError as refusal:
        for diagnostic in refusal.diagnostics:
            say(diagnostic_text(diagnostic))
        return Answer(Exit.BAD_INPUT, "", {"errors": list(map(str, refusal.diagnostics))})


def _run(arguments: argparse.Namespace) -> Answer:
    started = time.monotonic()
    try:
        with no_collections():
            command = importlib.import_module(f".commands.{arguments.command}", __package__)
        gc.freeze()  # modules are no garbage, so neither later collections nor those at exit need walk them
        with unwinding_on_signals():
            return command.run(arguments)
    except InputError:
        raise
    except TimeoutError as stop:
        reason = f"{stop}; raise --timeout"
    except Exception as error:
        reason = str(breakdown("the command", error))
    say(f"parasynth: {reason}")
    if arguments.command not in ("synth", "build"):
        return Answer(Exit.NO_ANSWER, "", {"reason": reason})
    unknown: dict[str, Any] = {"verdict": "unknown", "engine": arguments.engine, "states": None, "minimal": False}
    return Answer(
        Exit.NO_ANSWER, "UNKNOWN", unknown | {"seconds": round(time.monotonic() - started, 3), "reason": reason}
    )


def _print(answer: Answer, as_json: bool) -> int:
    text = json.dumps(answer.json, indent=2) if as_json and answer.json else answer.text
    try:
        if text:
            print(text, flush=True)
    except OSError as error:
        # Python flushes stdout again at exit, and would print a traceback for the same error.
        with contextlib.suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            say(f"parasynth: cannot write the result: {error.strerror}")
            return Exit.BAD_INPUT
    return answer.code
