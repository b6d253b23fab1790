"""`parasynth check`."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.trace import Trace

from ...check.claims import overall
from ...check.findings import Claim, Status
from ...check.rtl.verdicts import Fate
from ...frontend import SVA_EXTENSIONS
from ...pipeline.assertions import check_assertions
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
from ..assertion_wording import exit_code, report_json, report_lines, verdict_to_show
from ..exit_codes import OF_STATUS, Exit
from ..flags.rtl import MODULE_FLAGS, first_given
from ..flags.rtl_values import request_from
from ..flags.shared import require_outputs, require_spec, save_trace, spec_from
from ..rtl_wording import counterexample_lines, setup_json, setup_lines
from ..wording import claim_lines, first_counterexample


def run(arguments: argparse.Namespace) -> Answer:
    deadline, jobs = make_deadline(arguments.timeout), make_options(jobs=arguments.jobs).jobs
    for source in (arguments.spec, arguments.circuit, *arguments.more):
        require_outputs(arguments.vcd, keep=source)
    is_design = arguments.circuit is None or is_verilog(arguments.circuit) or arguments.top is not None
    if is_design and (is_verilog(arguments.spec) or arguments.spec.suffix.lower() in SVA_EXTENSIONS):
        return _check_assertions(arguments, deadline, jobs)
    if is_design and arguments.circuit is not None:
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
    lines = claim_lines(spec, claims) + _saved(arguments.vcd, _to_save(claims), spec.name)
    return _answer(spec, claims, lines, warnings)


def _check_assertions(arguments: argparse.Namespace, deadline: Deadline, jobs: int) -> Answer:
    _refuse_fairness(arguments)
    _refuse_outs(arguments)
    require_spec(arguments.spec)
    checked = check_assertions(request_from(arguments), deadline, jobs)
    code, lines, shown = exit_code(checked), report_lines(checked, arguments.reset_once), verdict_to_show(checked)
    # A failure says more than a warning, also under --strict.
    warnings = Warnings(arguments.strict and code is not Exit.NO)
    warnings.give(checked.warnings)
    lines += _saved(arguments.vcd, shown.trace if shown else None, checked.module, checked.start.clock)
    for each in checked.verdicts if code is Exit.BAD_INPUT else ():
        if each.fate is Fate.REFUSED:
            warn(f"{each.note}; so {each.label} is not checked")
    return Answer(code, "\n".join(lines), report_json(checked) | {"warnings": list(warnings.texts)})


def _check_verilog(arguments: argparse.Namespace, deadline: Deadline, jobs: int) -> Answer:
    _refuse_fairness(arguments)
    _refuse_outs(arguments)
    require_spec(arguments.spec)
    request = request_from(arguments)
    fitted = fit(request, deadline if deadline.timeout is not None else Deadline.after(DEFAULT_CHECK_SECONDS))
    spec, harness = fitted.spec, fitted.harness
    warnings = _warned_about(fitted.written, arguments, deadline)
    warnings.give(fitted.warnings)
    found = check_netlist(spec, harness.circuit, fitted.n, deadline, jobs, witnesses=arguments.vcd is not None)
    if overall(found) is Status.HOLDS:
        circuit, n = harness.circuit, fitted.n
        warnings.about_circuit(spec, lambda own, limit: check_netlist(own, circuit, n, limit, jobs, False), deadline)
    origins = [harness.needed_by(each.trace) for each in found if each.trace and each.fails_at is not None]
    claims = [replace(each, trace=each.trace and harness.in_own_names(each.trace)) for each in found]
    lines = setup_lines(fitted, request.setup) + claim_lines(spec, [replace(each, trace=None) for each in claims])
    if (failure := first_counterexample(claims)) and failure.trace:
        lines += counterexample_lines(fitted, failure.label, failure.trace, origins[0])
    lines += _saved(arguments.vcd, _to_save(claims), fitted.rtl.name, harness.clock)
    return _answer(spec, claims, lines, warnings, rtl=setup_json(fitted))


def _refuse_outs(arguments: argparse.Namespace) -> None:
    if arguments.outs is not None:
        raise InputError("--outs is not needed here: the Verilog says what it drives")


def _refuse_fairness(arguments: argparse.Namespace) -> None:
    if arguments.fairness is not None:
        raise InputError("--fairness is for guarded templates; a circuit has its own scheduler")


def _warned_about(spec: Spec, arguments: argparse.Namespace, deadline: Deadline) -> Warnings:
    warnings = Warnings(arguments.strict)
    warnings.about_spec(spec, deadline, unused=False)
    progress("checking")
    return warnings


def _to_save(claims: Sequence[Claim]) -> Trace | None:
    shown = first_counterexample(claims) or next((claim for claim in claims if claim.trace is not None), None)
    return shown.trace if shown else None


def _saved(path: Path | None, trace: Trace | None, module: str, clock: str | None = None) -> list[str]:
    if path is not None and trace is None:
        warn(f"there is no counterexample or witness to save in {path}")
    return save_trace(path, trace, module, clock)


def _answer(spec: Spec, claims: Sequence[Claim], lines: Sequence[str], warnings: Warnings, **more: Any) -> Answer:
    facts = {"warnings": list(warnings.texts), **more}
    return Answer(OF_STATUS[overall(claims)], "\n".join(lines), claims_json(spec, claims) | facts)
