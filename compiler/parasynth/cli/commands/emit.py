"""`parasynth emit`."""

from __future__ import annotations

import argparse
from dataclasses import replace

from parasynth_hdl.design_file import read_design
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.imports import deferred
from parasynth_hdl.model.design import Design

from ...pipeline.files import write_files
from ...pipeline.loading import size_of
from ...pipeline.settings import make_deadline
from ...runtime.progress import progress
from ...runtime.race import isolated
from ..answer import Answer
from ..exit_codes import Exit
from ..shared_flags import require_outputs

with deferred():
    from ...architectures.table import plain_spec
    from ...check.monitors import monitors

_CIRCUITS = (".v", ".aag", ".aig")
_PICTURES = (".dot", ".svg")


def run(arguments: argparse.Namespace) -> Answer:
    deadline, path = make_deadline(arguments.timeout), arguments.output
    _require_extension(arguments)
    require_outputs(path, keep=arguments.design)
    design = read_design(arguments.design)
    n = size_of(design, arguments.n)
    progress(f"writing {path}")
    write_files({path: isolated("emit", deadline, _render, design, n, arguments)})
    return Answer(Exit.YES, f"wrote {path}", {"n": n, "files": [str(path)]})


def _require_extension(arguments: argparse.Namespace) -> None:
    allowed: tuple[str, ...]
    if arguments.for_abc:
        rule, allowed = "ABC reads binary AIGER, so with --for-abc the extension must be", (".aig",)
    elif arguments.monitors:
        rule, allowed = "with --monitors, the extension must be one of", _CIRCUITS
    else:
        rule, allowed = "the extension picks the format and must be one of", _CIRCUITS + _PICTURES
    if arguments.output.suffix.lower() not in allowed:
        raise InputError(f"{rule} {', '.join(allowed)}", Position(str(arguments.output)))


def _render(design: Design, n: int, arguments: argparse.Namespace) -> bytes:
    if not arguments.monitors and not arguments.for_abc:
        return render(design, n, arguments.output.suffix)
    watched = replace(monitors(plain_spec(design.spec), n, design), for_abc=arguments.for_abc)
    return render(design, n, arguments.output.suffix, watched)
