"""`parasynth emit`."""

from __future__ import annotations

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from parasynth_hdl.design_file import read_design
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.interconnects.table import interconnect_of
from parasynth_hdl.model.design import Design, Integrity

from ...architectures.matching import match_netlist
from ...architectures.proof.composition import mismatch
from ...check.findings import Status
from ...pipeline.settings import make_deadline
from ...pipeline.storage.files import write_files
from ...pipeline.storage.loading import size_of
from ...pipeline.storage.verilog_files import Packaging, monitors_of, proof_json, proved_verilog
from ...runtime.deadline import Deadline
from ...runtime.progress import progress, warn
from ...runtime.race import isolated
from ..answer import Answer
from ..exit_codes import Exit
from ..flags.house_values import rules_from
from ..flags.rtl import HOUSE_FLAGS, first_given
from ..flags.shared import require_outputs

_CIRCUITS = (".v", ".aag", ".aig")
_PICTURES = (".dot", ".svg")
_PROOF_SHARE = 0.8
_MATCH_SECONDS = 120.0  # without --timeout


def run(arguments: argparse.Namespace) -> Answer:
    deadline, path = make_deadline(arguments.timeout), arguments.output
    _require_extension(arguments)
    require_outputs(path, keep=arguments.design)
    design = read_design(arguments.design)
    n = size_of(design, arguments.n)
    if design.integrity is Integrity.EDITED:
        warn(f"{arguments.design} was edited after its check, so its claims are dropped")
    shapes = interconnect_of(design).shape_sizes() if path.suffix.lower() == ".v" else ()
    for size in sorted({n, *shapes}) if path.suffix.lower() in _CIRCUITS else ():
        match = match_netlist(design, size, deadline if deadline.timeout else deadline.within(_MATCH_SECONDS))
        if match is Status.FAILS:
            wrong = mismatch(size)
            text = f"{wrong.label}: FAILS at n = {size} ({wrong.note})\nnothing was written"
            return Answer(Exit.NO, text, {"n": n, "files": []})
        if match is Status.UNKNOWN and design.claims:
            warn(f"the netlist at n = {size} was not matched with its templates in time, so the file has no claims")
            design = replace(design, claims=())
    progress(f"writing {path}")
    if path.suffix.lower() == ".v":
        return _emit_verilog(design, n, arguments, deadline)
    return _written({path: isolated("emit", deadline, _render, design, n, arguments)}, {"n": n})


def _require_extension(arguments: argparse.Namespace) -> None:
    allowed: tuple[str, ...]
    flag = first_given(arguments, HOUSE_FLAGS)
    if flag and arguments.for_abc:
        raise InputError(f"{flag} is for Verilog, and --for-abc for AIGER; leave one out")
    if flag:
        rule, allowed = f"{flag} is for Verilog, so the extension must be", (".v",)
    elif arguments.for_abc:
        rule, allowed = "ABC reads binary AIGER, so with --for-abc the extension must be", (".aig",)
    elif arguments.monitors:
        rule, allowed = "with --monitors, the extension must be one of", _CIRCUITS
    else:
        rule, allowed = "the extension picks the format and must be one of", _CIRCUITS + _PICTURES
    if arguments.output.suffix.lower() not in allowed:
        raise InputError(f"{rule} {', '.join(allowed)}", Position(str(arguments.output)))


def _emit_verilog(design: Design, n: int, arguments: argparse.Namespace, deadline: Deadline) -> Answer:
    packaging = Packaging(rules_from(arguments, design.spec), arguments.sby, arguments.monitors)
    words = design, n, arguments.output, packaging, deadline.share(_PROOF_SHARE)
    files, proof = isolated("emit", deadline, proved_verilog, *words)
    facts = {"n": n, "verilog": proof_json(proof)}
    if proof.status is Status.FAILS:
        return Answer(Exit.NO, f"Verilog: {proof.summary()}\nnothing was written", facts | {"files": []})
    if proof.undecided:
        warn(f"the Verilog is {proof.summary()}")
    return _written(files, facts)


def _render(design: Design, n: int, arguments: argparse.Namespace) -> bytes:
    if not arguments.monitors and not arguments.for_abc:
        return render(design, n, arguments.output.suffix)
    return render(design, n, arguments.output.suffix, replace(monitors_of(design, n), for_abc=arguments.for_abc))


def _written(files: dict[Path, bytes], facts: dict[str, Any]) -> Answer:
    write_files(files)
    return Answer(Exit.YES, "\n".join(f"wrote {each}" for each in files), facts | {"files": list(map(str, files))})
