"""`parasynth synth`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path

from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Kind, Spec

from ...architectures.guarded.text import templates_text
from ...frontend.ltl import read as read_formula
from ...frontend.ltl import read_lines
from ...options import Options
from ...pipeline.report import result_json
from ...pipeline.settings import make_deadline, require_applicable
from ...pipeline.solving.diagnosis import synth
from ...pipeline.storage.loading import size_of
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..answer import Answer
from ..exit_codes import OF_VERDICT
from ..flags.shared import options_from, require_outputs, require_something_to_drive, save_trace, spec_from
from ..stderr import say
from ..wording import result_lines


def run(arguments: argparse.Namespace) -> Answer:
    deadline, options = make_deadline(arguments.timeout), options_from(arguments)
    specs = _specs(arguments, deadline)
    answers = [_answer(spec, size, arguments, options, deadline) for spec, size in specs]
    text = "\n".join(each.text for each in answers if each.text)
    return Answer(max(each.code for each in answers), text, answers[0].json)


def _answer(
    spec: Spec, size: int | None, arguments: argparse.Namespace, options: Options, deadline: Deadline
) -> Answer:
    require_applicable(options, spec)
    terse = arguments.aiger or arguments.realizability
    brief = terse and arguments.vcd is None
    result = synth(spec, size, options, deadline, brief=brief)
    design, lines, json = result.design, result_lines(spec, result), result_json(result)
    if design is not None and spec.kind is Kind.GUARDED:
        lines.append(templates_text(design).rstrip("\n"))
    lines += save_trace(arguments.vcd, result.conflict.play if result.conflict else None, spec.name)
    if design is not None and arguments.output is not None:
        result.save(arguments.output)
        lines.append(f"wrote {arguments.output}")
    if terse:
        lines = [result.verdict.upper()]
        if result.verdict is Verdict.UNKNOWN:
            say(f"parasynth: {result.reason}")
    if arguments.aiger and not arguments.realizability:
        json["aiger"] = design and render(design, size_of(design, None), ".aag").decode()
        lines += [json["aiger"].rstrip("\n")] if design else []
    hidden = arguments.hide_status and result.verdict is not Verdict.UNKNOWN
    return Answer(OF_VERDICT[result.verdict], "\n".join(lines[1:] if hidden else lines), json)


def _specs(arguments: argparse.Namespace, deadline: Deadline) -> list[tuple[Spec, int | None]]:
    if sum(each is not None for each in (arguments.spec, arguments.tlsf, arguments.formula, arguments.file)) != 1:
        raise InputError("give either a SPEC or -f FORMULA or -F FILE")
    arguments.spec = arguments.spec or arguments.tlsf
    require_outputs(arguments.output, arguments.vcd, keep=arguments.spec or arguments.file)
    if arguments.spec is None:
        return [(replace(each, moore=arguments.semantics == "Moore"), None) for each in _formulas(arguments)]
    if arguments.ins is not None:
        raise InputError("--ins and --outs go with -f or -F; a SPEC declares its own signals")
    spec, size = spec_from(arguments, deadline)
    require_something_to_drive(spec)
    own = "Moore" if spec.moore else "Mealy"
    if arguments.semantics not in (None, own):
        raise InputError(f"--semantics goes with -f or -F; this SPEC declares its own, which is {own}", spec.position)
    return [(spec, size)]


def _formulas(arguments: argparse.Namespace) -> list[Spec]:
    if arguments.n is not None or arguments.param:
        raise InputError("-n and -p go with a SPEC; a formula has no parameters")
    if arguments.formula is not None:
        specs = [read_formula(each, arguments.ins, arguments.outs) for each in arguments.formula]
    else:
        path = Path("/dev/stdin") if str(arguments.file) == "-" else arguments.file
        specs = read_lines(path, arguments.ins, arguments.outs)
    if len(specs) > 1 and (arguments.output or arguments.vcd or arguments.json):
        cause = "-o, --vcd and --json take one formula, and each line or -f is one; join them with `&`"
        raise InputError(cause, specs[1].position)
    return specs
