"""`parasynth build`."""

from __future__ import annotations

import argparse

from ...check.findings import Status
from ...pipeline.building import build
from ...pipeline.settings import make_deadline, require_applicable
from ...pipeline.storage.verilog_files import Packaging
from ..answer import Answer
from ..exit_codes import OF_STATUS, OF_VERDICT
from ..flags.house_values import rules_from
from ..flags.shared import options_from, require_outputs, require_something_to_drive, save_trace, spec_from
from ..wording import claim_lines, first_counterexample, result_lines

_NOT_WRITTEN = {
    Status.FAILS: "Nothing was written: the circuit failed its check.",
    Status.UNKNOWN: "Nothing was written: the check did not finish. Use synth and emit for an unchecked circuit.",
}
_OUT_OF_TIME = "Nothing was written: the check did not finish. Raise --timeout, or use synth and emit unchecked."


def run(arguments: argparse.Namespace) -> Answer:
    deadline, options = make_deadline(arguments.timeout), options_from(arguments)
    require_outputs(arguments.vcd, keep=arguments.spec)
    spec, size = spec_from(arguments, deadline)
    require_something_to_drive(spec)
    require_applicable(options, spec)
    packaging = Packaging(rules_from(arguments, spec), arguments.sby)
    done = build(spec, size, arguments.output, options, deadline, packaging)
    result, lines = done.result, result_lines(spec, done.result)
    if result.design is None and not done.claims:
        lines += save_trace(arguments.vcd, result.conflict.play if result.conflict else None, spec.name)
        return Answer(OF_VERDICT[result.verdict], "\n".join(lines), done.json())
    status, failure = done.status, first_counterexample(done.claims)
    lines += claim_lines(spec, done.claims) + save_trace(arguments.vcd, failure.trace if failure else None, spec.name)
    if done.verilog is not None:
        lines.append(f"Verilog: {done.verilog.summary()}")
    out_of_time = status is Status.UNKNOWN and done.out_of_time
    lines += [f"wrote {path}" for path in done.files] or [_OUT_OF_TIME if out_of_time else _NOT_WRITTEN[status]]
    return Answer(OF_STATUS[status], "\n".join(lines), done.json() | {"files": list(map(str, done.files))})
