"""The readers. Every format becomes one typed Spec with source positions."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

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
    from .tlsf.reader import read as read_tlsf

_READERS = {".spec": read_own_language, ".tlsf": read_tlsf, ".ltl": read_party}
_FIRST_WORD = re.compile(r"(?:\s|#[^\n]*|//[^\n]*|/\*[\s\S]*?\*/)*+(\w+|\[)?")
_FORMAT_BY_FIRST_WORD = {"INFO": ".tlsf", "[": ".ltl"} | dict.fromkeys(
    ("ring", "guarded", "machine", "network"), ".spec"
)


def read_spec(path: str | os.PathLike[str], parameters: Mapping[str, int] | None = None) -> Spec:
    """Read a `.spec`, TLSF or PARTY file. A spec for every size ignores the parameter `n`."""
    return parse_spec(read_text(path, MAX_SPEC_BYTES), os.fspath(path), parameters)


def parse_spec(text: str, file: str = "<spec>", parameters: Mapping[str, int] | None = None) -> Spec:
    """The extension of `file` picks the format; without a known one, the first word does."""
    extension = _format(text, file)
    with no_collections():
        spec = _READERS[extension](Source(text, file), parameters or {})
    check_grounded_size(spec)
    return replace(spec, text=SpecText(extension, text))


def formula_spec(formula: str, ins: Sequence[str] | None, outs: Sequence[str] | None) -> Spec:
    """A Mealy machine for an LTL formula in Spot's syntax. A list that is None is inferred from the other."""
    return ltl.read(formula, ins, outs)


def _format(text: str, file: str) -> str:
    extension = os.path.splitext(file)[1].lower()
    if extension not in _READERS:
        start = _FIRST_WORD.match(text)
        extension = _FORMAT_BY_FIRST_WORD.get(start[1] if start else "", "" if extension else ".spec")
    if extension not in _READERS:
        raise InputError("this is no spec: expected a .spec, a .tlsf or a PARTY .ltl file", Position(file))
    return extension
