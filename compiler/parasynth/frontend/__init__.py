"""The readers. Every format becomes one typed Spec with source positions."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecText
from parasynth_hdl.text import read_text

from . import ltl
from .expansion import check_grounded_size
from .source import Source

_EXTENSIONS = (".spec", ".tlsf", ".ltl")
SVA_EXTENSIONS = (".sv", ".sva", ".svh")
_FIRST_WORD = re.compile(r"(?>(?:\s+|#[^\n]*|//[^\n]*|/\*[\s\S]*?\*/)*)(\w+|\[)?")
_FORMAT_BY_FIRST_WORD = {"INFO": ".tlsf", "[": ".ltl"} | dict.fromkeys(
    ("ring", "guarded", "machine", "network"), ".spec"
)


@dataclass(frozen=True)
class Preprocessing:
    """What a SystemVerilog spec needs beside its own text."""

    libraries: Sequence[str | os.PathLike[str]] = ()
    include_dirs: Sequence[str | os.PathLike[str]] = ()
    defines: Sequence[str] = ()
    outputs: Sequence[str] = ()  # inputs of the module that the design drives, as in a monitor


def read_spec(
    path: str | os.PathLike[str], parameters: Mapping[str, int] | None = None, verilog: Preprocessing | None = None
) -> Spec:
    """Read a `.spec`, SystemVerilog, TLSF or PARTY file. A spec for every size ignores the parameter `n`."""
    return parse_spec(read_text(path, MAX_SPEC_BYTES), os.fspath(path), parameters, verilog)


def parse_spec(
    text: str, file: str = "<spec>", parameters: Mapping[str, int] | None = None, verilog: Preprocessing | None = None
) -> Spec:
    """The extension of `file` picks the format; without a known one, the first word does."""
    extension = _format(text, file)
    with no_collections():
        spec = _read(extension, text, file, parameters or {}, verilog or Preprocessing())
    check_grounded_size(spec)
    return replace(spec, text=SpecText(extension, text))


def formula_spec(formula: str, ins: Sequence[str] | None, outs: Sequence[str] | None) -> Spec:
    """A Mealy machine for an LTL formula in Spot's syntax. A list that is None is inferred from the other."""
    return ltl.read(formula, ins, outs)


def _read(extension: str, text: str, file: str, parameters: Mapping[str, int], verilog: Preprocessing) -> Spec:
    """Only that format's reader is loaded, since some bring a solver or a compiler with them."""
    if extension == ".sv":
        from .sva import read as read_sva  # noqa: PLC0415

        return read_sva(
            text, file, parameters, verilog.libraries, verilog.include_dirs, verilog.defines, verilog.outputs
        )
    if verilog.outputs:
        raise InputError("--outs goes with a formula or a monitor in SystemVerilog; this SPEC declares its own signals")
    if extension == ".tlsf":
        from .tlsf.reader import read  # noqa: PLC0415
    elif extension == ".ltl":
        from .party import read  # noqa: PLC0415
    else:
        from .spec.reader import read  # noqa: PLC0415
    return read(Source(text, file), parameters)


def _format(text: str, file: str) -> str:
    extension = os.path.splitext(file)[1].lower()
    if extension in SVA_EXTENSIONS:
        return ".sv"
    if extension not in _EXTENSIONS:
        start = _FIRST_WORD.match(text)
        extension = _FORMAT_BY_FIRST_WORD.get(start[1] if start else "", "" if extension else ".spec")
    if not extension:
        cause = "this is no spec: expected a .spec, a .tlsf or a PARTY .ltl file, or assertions in a .sv file"
        raise InputError(cause, Position(file))
    return extension
