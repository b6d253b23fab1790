"""`parasynth convert`."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError, Position

from ...pipeline.converting import convert
from ...pipeline.files import write_files
from ...pipeline.settings import make_deadline
from ...runtime.race import isolated
from ..answer import Answer
from ..exit_codes import Exit
from ..shared_flags import require_outputs, spec_from


def run(arguments: argparse.Namespace) -> Answer:
    deadline, path = make_deadline(arguments.timeout), arguments.output
    if path.suffix.lower() != ".tlsf":
        raise InputError("convert writes TLSF, so the extension must be .tlsf", Position(str(path)))
    require_outputs(path, keep=arguments.spec)
    spec, size = spec_from(arguments, deadline)
    write_files({path: isolated("convert", deadline, convert, spec, size, arguments.witnesses).encode()})
    return Answer(Exit.YES, f"wrote {path}", {"files": [str(path)]})
