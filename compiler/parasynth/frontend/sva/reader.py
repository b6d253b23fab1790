"""Chooses the parameters, and between a spec for every size and one for a single size."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.limits import MAX_SIZE, MAX_SPEC_BYTES
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecWarning
from parasynth_hdl.text import read_text

from ..expansion import check_overrides
from ..recursion import deep_stack
from .assembly import Assembly
from .elaboration import Elaborated, Parsed, Sources, descendants, kind, tokens
from .every_size.dependence import OneSizeOnly, loop_header
from .every_size.generates import EverySize
from .interface import Naming
from .members import Members

_Paths = Sequence[str | os.PathLike[str]]
# Large enough for every order of three indices, the first and the last. Nothing else depends on it.
_SAMPLE_SIZE = 5


def read(
    text: str,
    file: str,
    parameters: Mapping[str, int],
    libraries: _Paths = (),
    include_dirs: _Paths = (),
    defines: Sequence[str] = (),
) -> Spec:
    """A ring where the text means the same for every size, unless the size's own parameter is given. Else a machine."""
    parsed = Parsed(Sources(text, file, libraries, include_dirs, defines))
    size = _size_parameter(parsed)
    given = {name: value for name, value in parameters.items() if name != "n" or size is None}
    check_overrides(given, parsed.parameter_names(), file)
    with deep_stack(parsed.position(parsed.module)):
        obstacle = None
        if size is not None and size not in given and _has_outputs(parsed):
            try:
                members = EverySize(parsed, parsed.elaborate(given | {size: _SAMPLE_SIZE}), size)
                spec = Assembly(members, Naming(), size, every_size=True).spec()
                return replace(spec, default_size=_default_size(parsed, given, size))
            except OneSizeOnly as found:
                obstacle = found
            except InputError as error:
                # A real fault comes again below, at the size that the user chose.
                first = error.diagnostics[0]
                obstacle = OneSizeOnly(f"this ({first.cause})", first.position or Position(file))
        if size is not None and "n" in parameters and given.setdefault(size, parameters["n"]) != parameters["n"]:
            raise InputError(f"-n {parameters['n']} and -p {size}={given[size]} disagree")
        spec = _at_one_size(parsed, given, size, Naming())
    if obstacle is not None:
        cause = f"{obstacle.what} cannot be read for every {size}, so the spec is for {size} = {spec.size} only"
        warning = SpecWarning(cause, obstacle.position)
    elif not _has_outputs(parsed):
        warning = SpecWarning("every port is an input; declare as 'output' those that the design drives", spec.position)
    else:
        return spec
    return replace(spec, warnings=(warning, *spec.warnings))


def read_checker(
    path: str | os.PathLike[str],
    *,
    libraries: _Paths = (),
    include_dirs: _Paths = (),
    defines: Sequence[str] = (),
    parameters: Mapping[str, int | str] | None = None,
    inherited: Mapping[str, int | str] | None = None,
    size: int | None = None,
    outputs: Collection[str] = (),
    top: str | None = None,
    clock: str | None = None,
    reset: str | None = None,
    reset_active_low: bool | None = None,
) -> Spec:
    """A checker at one size. Of `inherited`, it takes the parameters that it has. The circuit drives `outputs`."""
    parsed = Parsed(Sources(read_text(path, MAX_SPEC_BYTES), os.fspath(path), libraries, include_dirs, defines, top))
    declared = parsed.parameter_names()
    check_overrides(dict.fromkeys(parameters or {}, 0), declared, parsed.file)
    given = {name: value for name, value in (inherited or {}).items() if name in declared}
    sized_by = _size_parameter(parsed)
    if size is not None and sized_by is not None:
        given[sized_by] = size
    given |= parameters or {}
    with deep_stack(parsed.position(parsed.module)):
        return _at_one_size(parsed, given, sized_by, Naming(clock, reset, reset_active_low, outputs))


def _at_one_size(parsed: Parsed, given: Mapping[str, int | str], size: str | None, naming: Naming) -> Spec:
    elaborated = parsed.elaborate(given)
    if size is not None:
        _size_in(parsed, elaborated, size)
    return Assembly(Members(parsed, elaborated), naming, size, every_size=False).spec()


def _default_size(parsed: Parsed, given: Mapping[str, int], size: str) -> int | None:
    try:
        return _size_in(parsed, parsed.elaborate(given), size)
    except InputError:
        return None


def _size_in(parsed: Parsed, elaborated: Elaborated, size: str) -> int:
    symbol = elaborated.body.find(size)
    if not symbol.type.isIntegral or symbol.value.hasUnknown() or not 1 <= int(symbol.value.value) <= MAX_SIZE:
        raise parsed.error(f"{size} must be 1 to {MAX_SIZE}, but it is {symbol.value}", symbol)
    return int(symbol.value.value)


def _size_parameter(parsed: Parsed) -> str | None:
    """Of the parameters P with a `[P-1:0]`: N, or else the one that bounds loops, or else the one named like NumX."""
    text = " ".join(token.valueText for token in tokens(parsed.module))
    widths = [name for name in parsed.parameter_names() if f"[ {name} - 1 : 0 ]" in text]
    bounds = {name for each in descendants(parsed.module) if kind(each) == "LoopGenerate" for name in loop_header(each)}
    for found in (
        [name for name in widths if name in ("N", "n")],
        [name for name in widths if name in bounds],
        [name for name in widths if re.match(r"(?i)num|n_", name)],
    ):
        if len(found) == 1:
            return found[0]
    return None


def _has_outputs(parsed: Parsed) -> bool:
    return any(kind(token) == "OutputKeyword" for token in tokens(parsed.module))
