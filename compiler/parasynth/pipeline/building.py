"""The main job after synthesis: check the netlist, prove the Verilog, and only then write the files."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from parasynth_hdl.design_file import dumps
from parasynth_hdl.emit import render
from parasynth_hdl.interconnects.table import interconnect_of
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.verilog.house_rules import rules_of

from ..check.claims import is_settled, is_sized, overall, recorded
from ..check.findings import Claim, Status
from ..check.rtl.emitted import VerilogProof
from ..options import Options
from ..runtime.deadline import Deadline
from ..runtime.jobs import JobFailed
from ..runtime.progress import progress
from ..runtime.work import chances
from .checking import check_design, check_templates
from .report import claims_json, result_json
from .result import Result
from .solving.diagnosis import synth
from .storage.files import require_writable, write_files
from .storage.loading import DEFAULT_SIZE, has_any_size
from .storage.verilog_files import Packaging, proof_json, proved_verilog

# --minimal uses all the time that it is given, and the check needs some too.
_MINIMAL_SHARE = 0.8
_CHECK_SHARE = 0.85
_PROOF_SHARE = 0.9


@dataclass(frozen=True)
class Build:
    spec: Spec
    size: int
    result: Result
    claims: tuple[Claim, ...] = ()
    files: tuple[Path, ...] = ()  # empty unless every label holds, and the Verilog is proved
    verilog: VerilogProof | None = None
    out_of_time: bool = False  # a time limit ended a step of the last check

    @property
    def status(self) -> Status:
        """Of the checks. Verilog of which one shape was left undecided has not passed them."""
        if self.verilog is None or self.result.design is None:
            return overall(self.claims)
        untied = set(self.verilog.undecided).intersection(interconnect_of(self.result.design).shape_sizes())
        return Status.UNKNOWN if untied else self.verilog.status

    def json(self) -> dict[str, Any]:
        checks = claims_json(self.spec, self.claims) if self.result.design or self.claims else {}
        checks |= {"verilog": proof_json(self.verilog)} if self.verilog else {}
        heading = {"name": self.spec.name, "n": self.size if is_sized(self.spec) else None}
        return heading | {"parameters": dict(self.spec.parameters)} | result_json(self.result) | checks


def build(
    spec: Spec, size: int | None, folder: Path, options: Options, deadline: Deadline, packaging: Packaging | None = None
) -> Build:
    packaging = packaging or Packaging(rules_of(spec))
    require_writable(folder, folder=True)
    n = (size or spec.default_size or DEFAULT_SIZE) if has_any_size(spec) else spec.size or 1
    result = synth(
        spec, n, options, deadline.share(_MINIMAL_SHARE) if options.minimal else deadline, asked=size is not None
    )
    if result.design is None:
        return Build(spec, n, result, _faults_of_written(spec, deadline))
    with chances() as causes:
        claims = _claims(spec, result.design, n, deadline.share(_CHECK_SHARE), options.jobs)
    done = Build(
        spec, n, result if all(map(is_settled, claims)) else _noting(result, causes), claims, out_of_time=bool(causes)
    )
    if overall(done.claims) is not Status.HOLDS:
        return done
    design = replace(result.design, claims=tuple((each.label, recorded(each, spec)) for each in claims))
    progress("proving the Verilog")
    stem = packaging.rules.module or spec.name
    with chances() as causes:
        verilog, proof = proved_verilog(design, n, folder / f"{stem}.v", packaging, deadline.share(_PROOF_SHARE))
    done = replace(done, result=_noting(done.result, causes), verilog=proof, out_of_time=bool(causes))
    if done.status is not Status.HOLDS:
        return done
    progress(f"writing the files for n = {n}")
    contents = {
        **verilog,
        folder / f"{stem}.aag": render(design, n, ".aag"),
        folder / f"{stem}.design.json": dumps(design).encode(),
        folder / f"{stem}.report.json": json.dumps(done.json(), indent=2).encode() + b"\n",
    }
    write_files(contents)
    return replace(done, files=tuple(contents))


def _noting(result: Result, causes: list[str]) -> Result:
    return replace(result, not_reproducible=(*result.not_reproducible, *causes))


def _faults_of_written(spec: Spec, deadline: Deadline) -> tuple[Claim, ...]:
    """The claims on a spec's own templates, if one of them fails."""
    if spec.written is None or deadline.passed:
        return ()
    claims = tuple(check_templates(spec, None, "strong", deadline))
    return claims if overall(claims) is Status.FAILS else ()


def _claims(spec: Spec, design: Design, n: int, deadline: Deadline, jobs: int) -> tuple[Claim, ...]:
    try:
        return tuple(check_design(spec, design, n, deadline, jobs))
    except (TimeoutError, JobFailed) as stop:
        labels = [each.label for each in spec.claimed]
        return tuple(Claim(label, undecided=(n,), note=str(stop)) for label in labels)
