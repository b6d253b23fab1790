"""`parasynth emit`."""

from __future__ import annotations

import argparse

from parasynth_hdl.design_file import read_design
from parasynth_hdl.emit import render
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.design import Design

from ..pipeline.files import write_files
from ..pipeline.loading import size_of
from ..pipeline.settings import make_deadline
from ..runtime.progress import progress
from ..runtime.race import isolated
from .answer import Answer
from .exit_codes import Exit
from .shared_flags import require_outputs

_CIRCUITS = (".v", ".aag", ".aig")
_PICTURES = (".dot", ".svg")


def run(arguments: argparse.Namespace) -> Answer:
    deadline, path = make_deadline(arguments.timeout), arguments.output
    extension, allowed = path.suffix.lower(), _CIRCUITS if arguments.monitors else _CIRCUITS + _PICTURES
    if extension not in allowed:
        rule = "with --monitors, the extension" if arguments.monitors else "the extension picks the format and"
        raise InputError(f"{rule} must be one of {', '.join(allowed)}", Position(str(path)))
    require_outputs(path, keep=arguments.design)
    design = read_design(arguments.design)
    n = size_of(design, arguments.n)
    progress(f"writing {path}")
    write_files({path: isolated("emit", deadline, _render, design, n, extension, arguments.monitors)})
    return Answer(Exit.YES, f"wrote {path}", {"n": n, "files": [str(path)]})


def _render(design: Design, n: int, extension: str, with_monitors: bool) -> bytes:
    if not with_monitors:
        return render(design, n, extension)
    from ..architectures.dispatch import plain_spec
    from ..check.monitors import monitors

    return render(design, n, extension, monitors(plain_spec(design.spec), n, design))
