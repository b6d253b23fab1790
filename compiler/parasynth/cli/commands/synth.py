"""`parasynth synth`."""

from __future__ import annotations

import argparse

from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError
from parasynth_hdl.imports import deferred
from parasynth_hdl.model.spec import Kind, Spec

from ...frontend import formula_spec
from ...pipeline.diagnosis import synth
from ...pipeline.loading import size_of
from ...pipeline.report import result_json
from ...pipeline.settings import make_deadline, require_applicable
from ...runtime.deadline import Deadline
from ...verdict import Verdict
from ..answer import Answer
from ..exit_codes import OF_VERDICT
from ..shared_flags import options_from, require_outputs, save_trace, spec_from
from ..stderr import say
from ..wording import result_lines

with deferred():
    from ...architectures.guarded.text import templates_text


def run(arguments: argparse.Namespace) -> Answer:
    deadline, options = make_deadline(arguments.timeout), options_from(arguments)
    require_outputs(arguments.output, arguments.vcd, keep=arguments.spec)
    spec, size = _spec(arguments, deadline)
    require_applicable(options, spec)
    result = synth(spec, size, options, deadline, brief=arguments.aiger and arguments.vcd is None)
    design, lines, json = result.design, result_lines(spec, result), result_json(result)
    if design is not None and spec.kind is Kind.GUARDED:
        lines.append(templates_text(design).rstrip("\n"))
    lines += save_trace(arguments.vcd, result.conflict.play if result.conflict else None, spec)
    if design is not None and arguments.output is not None:
        result.save(arguments.output)
        lines.append(f"wrote {arguments.output}")
    if arguments.aiger:
        json["aiger"] = design and render(design, size_of(design, None), ".aag").decode()
        lines = [result.verdict.upper(), *([json["aiger"].rstrip("\n")] if design else [])]
        if result.verdict is Verdict.UNKNOWN:
            say(f"parasynth: {result.reason}")
    return Answer(OF_VERDICT[result.verdict], "\n".join(lines), json)


def _spec(arguments: argparse.Namespace, deadline: Deadline) -> tuple[Spec, int | None]:
    if (arguments.spec is None) == (arguments.formula is None):
        raise InputError("give either a SPEC or -f FORMULA")
    if arguments.formula is None:
        if arguments.ins is not None or arguments.outs is not None:
            raise InputError("--ins and --outs go with -f; a SPEC declares its own signals")
        return spec_from(arguments, deadline)
    if arguments.n is not None or arguments.param:
        raise InputError("-n and -p go with a SPEC; a formula has no parameters")
    return formula_spec(arguments.formula, arguments.ins, arguments.outs), None
