"""A design as the bytes of an output file. No solver runs."""

from __future__ import annotations

import functools
from collections.abc import Callable

from .aiger import write_aiger
from .errors import InputError
from .model.design import Design
from .netlist import elaborate
from .provenance import provenance_lines
from .verilog import verilog_text
from .wiring.signals import chosen_size


def _aiger(design: Design, n: int, monitors: None, *, binary: bool) -> bytes:
    aig = elaborate(design, n)
    underscore = design.spec.underscore_symbols
    return write_aiger(aig, binary=binary, underscore=underscore, comments=provenance_lines(design))


def _verilog(design: Design, n: int, monitors: None) -> bytes:
    return verilog_text(design, n).encode()


_FORMATS: dict[str, Callable[[Design, int, None], bytes]] = {
    ".v": _verilog,
    ".aag": functools.partial(_aiger, binary=False),
    ".aig": functools.partial(_aiger, binary=True),
}


def render(design: Design, n: int | None, extension: str, monitors: None = None) -> bytes:
    """Without `n`, the size is the design's own."""
    if extension.lower() not in _FORMATS:
        raise InputError(f"the extension picks the format, and `{extension}` is none of {', '.join(_FORMATS)}")
    return _FORMATS[extension.lower()](design, chosen_size(design, n), monitors)
