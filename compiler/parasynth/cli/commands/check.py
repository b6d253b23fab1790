"""`parasynth check`."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError

from ...check.claims import overall
from ...pipeline.checking import check_file, check_templates, names_templates
from ...pipeline.report import claims_json
from ...pipeline.settings import make_deadline, make_options
from ...pipeline.warning import Warnings
from ...runtime.progress import progress, warn
from ..answer import Answer
from ..exit_codes import OF_STATUS
from ..shared_flags import require_outputs, save_trace, spec_from
from ..wording import claim_lines, first_counterexample


def run(arguments: argparse.Namespace) -> Answer:
    deadline, jobs = make_deadline(arguments.timeout), make_options(jobs=arguments.jobs).jobs
    for source in (arguments.spec, arguments.circuit):
        require_outputs(arguments.vcd, keep=source)
    spec, size = spec_from(arguments, deadline)
    warnings = Warnings(arguments.strict)
    warnings.about_spec(spec, deadline, unused=False)
    progress("checking")
    if names_templates(spec, arguments.circuit):
        claims = check_templates(spec, arguments.circuit, arguments.fairness or "strong", deadline)
    elif arguments.circuit is None:
        raise InputError("name the CIRCUIT to check: an AIGER file or a design file")
    elif arguments.fairness is not None:
        raise InputError("--fairness is for guarded templates; a circuit has its own scheduler")
    else:
        claims = check_file(spec, arguments.circuit, size, deadline, jobs, witnesses=arguments.vcd is not None)
    shown = first_counterexample(claims) or next((claim for claim in claims if claim.trace is not None), None)
    if arguments.vcd is not None and shown is None:
        warn(f"there is no counterexample or witness to save in {arguments.vcd}")
    lines = claim_lines(spec, claims) + save_trace(arguments.vcd, shown.trace if shown else None, spec)
    return Answer(
        OF_STATUS[overall(claims)], "\n".join(lines), claims_json(spec, claims) | {"warnings": list(warnings.texts)}
    )
