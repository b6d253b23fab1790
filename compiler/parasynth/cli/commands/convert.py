"""`parasynth convert`."""

from __future__ import annotations

import argparse

from parasynth_hdl.errors import InputError, Position

from ...frontend import SVA_EXTENSIONS
from ...pipeline.converting import convert, convert_to_sva
from ...pipeline.settings import make_deadline
from ...pipeline.storage.files import write_files
from ...runtime.race import isolated
from ..answer import Answer
from ..exit_codes import Exit
from ..flags.shared import require_outputs, spec_from


def run(arguments: argparse.Namespace) -> Answer:
    deadline, path = make_deadline(arguments.timeout), arguments.output
    to_sva = path.suffix.lower() in SVA_EXTENSIONS
    if not to_sva and path.suffix.lower() != ".tlsf":
        raise InputError("convert writes TLSF or SVA, so the extension must be .tlsf or .sv", Position(str(path)))
    if to_sva and arguments.witnesses is not None:
        raise InputError("--witnesses is for TLSF; an SVA checker has no path quantifiers")
    require_outputs(path, keep=arguments.spec)
    spec, size = spec_from(arguments, deadline)
    if to_sva:
        text = isolated("convert", deadline, convert_to_sva, spec, size)
    else:
        text = isolated("convert", deadline, convert, spec, size, arguments.witnesses)
    write_files({path: text.encode()})
    return Answer(Exit.YES, f"wrote {path}", {"files": [str(path)]})
