"""The readers. Every format becomes one typed Spec with source positions."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.allocation import no_collections
from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.imports import deferred
from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecText
from parasynth_hdl.text import read_text

from .expansion import check_grounded_size
from .source import Source

with deferred():
    from . import ltl
    from .party import read as read_party
    from .spec.reader import read as read_own_language
    from .sva import read as read_sva
    from .sva import read_checker as read_checker
    from .tlsf.reader import read as read_tlsf

_READERS = {".spec": read_own_language, ".tlsf": read_tlsf, ".ltl": read_party}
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


def read_spec(
    path: str | os.PathLike[str], parameters: Mapping[str, int] | None = None, verilog: Preprocessing | None = None
) -> Spec:
    """Read a `.spec`, SystemVerilog, TLSF or PARTY file. A spec for every size ignores the parameter `n`."""
    return parse_spec(read_text(path, MAX_SPEC_BYTES), os.fspath(path), parameters, verilog)


def parse_spec(
    text: str, file: str = "<spec>", parameters: Mapping[str, int] | None = None, verilog: Preprocessing | None = None
) -> Spec:
    """The extension of `file` picks the format; without a known one, the first word does."""
    extension, verilog = _format(text, file), verilog or Preprocessing()
    with no_collections():
        if extension == ".sv":
            spec = read_sva(text, file, parameters or {}, verilog.libraries, verilog.include_dirs, verilog.defines)
        else:
            spec = _READERS[extension](Source(text, file), parameters or {})
    check_grounded_size(spec)
    return replace(spec, text=SpecText(extension, text))


def formula_spec(formula: str, ins: Sequence[str] | None, outs: Sequence[str] | None) -> Spec:
    """A Mealy machine for an LTL formula in Spot's syntax. A list that is None is inferred from the other."""
    return ltl.read(formula, ins, outs)


def _format(text: str, file: str) -> str:
    extension = os.path.splitext(file)[1].lower()
    if extension in SVA_EXTENSIONS:
        return ".sv"
    if extension not in _READERS:
        start = _FIRST_WORD.match(text)
        extension = _FORMAT_BY_FIRST_WORD.get(start[1] if start else "", "" if extension else ".spec")
    if not extension:
        cause = "this is no spec: expected a .spec, a .tlsf or a PARTY .ltl file, or assertions in a .sv file"
        raise InputError(cause, Position(file))
    return extension
