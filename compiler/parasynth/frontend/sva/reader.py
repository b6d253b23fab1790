"""Chooses the parameters, and between a spec for every size and one for a single size."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace

from parasynth_hdl.errors import InputError, Position
from parasynth_hdl.model.spec import Spec
from parasynth_hdl.model.wording import SpecWarning

from ..expansion import check_overrides
from ..recursion import deep_stack
from ..verilog.parsing import Parsed
from .assembly import Assembly
from .checker_file import has_outputs, parsed_checker, size_in, size_parameter
from .every_size.dependence import OneSizeOnly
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
    outputs: Sequence[str] = (),
) -> Spec:
    """A ring where the text means the same for every size, unless the size's own parameter is given. Else a machine."""
    parsed = parsed_checker(text, file, libraries, include_dirs, defines)
    size, naming = size_parameter(parsed), Naming(outputs)
    drives = bool(outputs) or has_outputs(parsed.module)
    given = {name: value for name, value in parameters.items() if name != "n" or size is None}
    check_overrides(given, parsed.parameter_names(), file)
    with deep_stack(parsed.position(parsed.module)):
        obstacle = None
        if size is not None and size not in given and drives:
            try:
                members = EverySize(parsed, parsed.elaborate(given | {size: _SAMPLE_SIZE}), size)
                spec = Assembly(members, naming, size, every_size=True).spec()
                return replace(spec, default_size=_default_size(parsed, given, size))
            except OneSizeOnly as found:
                obstacle = found
            except InputError as error:
                # A real fault comes again below, at the size that the user chose.
                first = error.diagnostics[0]
                obstacle = OneSizeOnly(f"this ({first.cause})", first.position or Position(file))
        if size is not None and "n" in parameters and given.setdefault(size, parameters["n"]) != parameters["n"]:
            raise InputError(f"-n {parameters['n']} and -p {size}={given[size]} disagree")
        spec = _at_one_size(parsed, given, size, naming)
    if obstacle is not None:
        cause = f"{obstacle.what} cannot be read for every {size}, so the spec is for {size} = {spec.size} only"
        warning = SpecWarning(cause, obstacle.position)
    elif not drives:
        cause = "every port is an input; name those that the design drives with --outs, or declare them as 'output'"
        warning = SpecWarning(cause, spec.position)
    else:
        return spec
    return replace(spec, warnings=(warning, *spec.warnings))


def _at_one_size(parsed: Parsed, given: Mapping[str, int | str], size: str | None, naming: Naming) -> Spec:
    elaborated = parsed.elaborate(given)
    if size is not None:
        size_in(parsed, elaborated, size)
    return Assembly(Members(parsed, elaborated), naming, size, every_size=False).spec()


def _default_size(parsed: Parsed, given: Mapping[str, int], size: str) -> int | None:
    try:
        return size_in(parsed, parsed.elaborate(given), size)
    except InputError:
        return None
