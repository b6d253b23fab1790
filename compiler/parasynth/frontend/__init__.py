"""The readers. Every format becomes one typed Spec with source positions."""

from __future__ import annotations

import os
from collections.abc import Mapping

from parasynth_hdl.limits import MAX_SPEC_BYTES
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.text import read_text

from .source import Source
from .spec.guarded import read_template_file
from .spec.reader import read


def read_spec(path: str | os.PathLike[str], parameters: Mapping[str, int] | None = None) -> Spec:
    return parse_spec(read_text(path, MAX_SPEC_BYTES), os.fspath(path), parameters)


def read_templates(path: str | os.PathLike[str], spec: Spec) -> Spec:
    """A guarded spec with the templates that a file of their own holds."""
    return read_template_file(Source(read_text(path, MAX_SPEC_BYTES), os.fspath(path)), spec)


def parse_spec(text: str, file: str = "<spec>", parameters: Mapping[str, int] | None = None) -> Spec:
    return read(Source(text, file), parameters or {})
