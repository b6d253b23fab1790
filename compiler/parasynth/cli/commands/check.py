"""`parasynth check`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.trace import Trace

from ...check.claims import overall
from ...check.findings import Claim, Status
from ...pipeline.checking import (
    DEFAULT_CHECK_SECONDS,
    check_file,
    check_netlist,
    check_templates,
    is_verilog,
    names_templates,
)
from ...pipeline.report import claims_json
from ...pipeline.settings import make_deadline, make_options
from ...pipeline.solving.warning import Warnings
from ...pipeline.user_rtl import fit
from ...runtime.deadline import Deadline
from ...runtime.progress import progress, warn
from ..answer import Answer
from ..exit_codes import OF_STATUS
from ..flags.rtl import MODULE_FLAGS, first_given
from ..flags.rtl_values import request_from
from ..flags.shared import require_outputs, require_spec, save_trace, spec_from
from ..rtl_wording import counterexample_lines, setup_json, setup_lines
from ..wording import claim_lines, first_counterexample


def run(arguments: argparse.Namespace) -> Answer:
    deadline, jobs = make_deadline(arguments.timeout), make_options(jobs=arguments.jobs).jobs
    for source in (arguments.spec, arguments.circuit, *arguments.more):
        require_outputs(arguments.vcd, keep=source)
    if arguments.circuit is not None and (is_verilog(arguments.circuit) or arguments.top is not None):
        return _check_verilog(arguments, deadline, jobs)
    if extra := first_given(arguments, MODULE_FLAGS) or next(iter(arguments.more), None):
        raise InputError(f"{extra} needs a CIRCUIT in Verilog: a .v or .sv file, or any file with --top")
    spec, size = spec_from(arguments, deadline)
    warnings = _warned_about(spec, arguments, deadline)
    if names_templates(spec, arguments.circuit):
        claims = check_templates(spec, arguments.circuit, arguments.fairness or "strong", deadline)
    elif arguments.circuit is None:
        raise InputError("name the CIRCUIT to check: Verilog, an AIGER file or a design file")
    else:
        _refuse_fairness(arguments)
        claims = check_file(spec, arguments.circuit, size, deadline, jobs, witnesses=arguments.vcd is not None)
        if overall(claims) is Status.HOLDS and (path := arguments.circuit).suffix.lower() in (".aag", ".aig"):
            warnings.about_circuit(spec, lambda own, limit: check_file(own, path, size, limit, jobs, False), deadline)
    lines = claim_lines(spec, claims) + save_trace(arguments.vcd, _to_save(claims, arguments), spec)
    return _answer(spec, claims, lines, warnings)


def _check_verilog(arguments: argparse.Namespace, deadline: Deadline, jobs: int) -> Answer:
    _refuse_fairness(arguments)
    require_spec(arguments.spec)
    request = request_from(arguments)
    fitted = fit(request, deadline if deadline.timeout is not None else Deadline.after(DEFAULT_CHECK_SECONDS))
    spec, harness = fitted.spec, fitted.harness
    warnings = _warned_about(fitted.written, arguments, deadline)
    found = check_netlist(spec, harness.circuit, fitted.n, deadline, jobs, witnesses=arguments.vcd is not None)
    if overall(found) is Status.HOLDS:
        circuit, n = harness.circuit, fitted.n
        warnings.about_circuit(spec, lambda own, limit: check_netlist(own, circuit, n, limit, jobs, False), deadline)
    claims = [replace(each, trace=each.trace and harness.in_own_names(each.trace)) for each in found]
    lines = setup_lines(fitted, request.setup) + claim_lines(spec, [replace(each, trace=None) for each in claims])
    if (failure := first_counterexample(claims)) and failure.trace:
        lines += counterexample_lines(fitted, failure.label, failure.trace)
    lines += save_trace(arguments.vcd, _to_save(claims, arguments), replace(spec, name=fitted.rtl.name), harness.clock)
    return _answer(spec, claims, lines, warnings, rtl=setup_json(fitted))


def _refuse_fairness(arguments: argparse.Namespace) -> None:
    if arguments.fairness is not None:
        raise InputError("--fairness is for guarded templates; a circuit has its own scheduler")


def _warned_about(spec: Spec, arguments: argparse.Namespace, deadline: Deadline) -> Warnings:
    warnings = Warnings(arguments.strict)
    warnings.about_spec(spec, deadline, unused=False)
    progress("checking")
    return warnings


def _to_save(claims: Sequence[Claim], arguments: argparse.Namespace) -> Trace | None:
    shown = first_counterexample(claims) or next((claim for claim in claims if claim.trace is not None), None)
    if arguments.vcd is not None and shown is None:
        warn(f"there is no counterexample or witness to save in {arguments.vcd}")
    return shown.trace if shown else None


def _answer(spec: Spec, claims: Sequence[Claim], lines: Sequence[str], warnings: Warnings, **more: Any) -> Answer:
    facts = {"warnings": list(warnings.texts), **more}
    return Answer(OF_STATUS[overall(claims)], "\n".join(lines), claims_json(spec, claims) | facts)
