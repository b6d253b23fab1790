"""Reads a spec with the size and parameters that the user gave."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import Design
from parasynth_hdl.model.spec import MAX_SIZE, Kind, Spec

from ...frontend import Preprocessing, read_spec
from ...runtime.deadline import Deadline
from ...runtime.progress import warn
from ...runtime.race import isolated

DEFAULT_SIZE = 4


def has_any_size(spec: Spec) -> bool:
    return spec.kind in (Kind.RING, Kind.GUARDED)


def load_spec(
    path: str | Path,
    n: int | None,
    parameters: Mapping[str, int],
    deadline: Deadline,
    verilog: Preprocessing | None = None,
) -> tuple[Spec, int | None]:
    """The spec, and the size that was asked for. In a fixed-size spec, `n` is a parameter like any other."""
    others = dict(parameters)
    named = others.pop("n", n)
    if n is not None and named != n:
        raise InputError(f"-n {n} and -p n={named} disagree")
    if named is not None:
        require_size(named)
        others["n"] = named
    if deadline.timeout is None:
        return read_spec(path, others, verilog), named
    return isolated("reading the spec", deadline, read_spec, path, others, verilog), named


def require_size(n: int) -> None:
    if not 1 <= n <= MAX_SIZE:
        raise InputError(f"the size must be from 1 to {MAX_SIZE}, not {n}")


def size_of(design: Design, n: int | None) -> int:
    """The size at which to instantiate a design."""
    spec = design.spec
    if n is not None:
        require_size(n)
    if has_any_size(spec):
        return n or design.size or DEFAULT_SIZE
    own = dict(spec.parameters).get("n")
    if n is not None and own is None:
        warn(f"-n has no effect: {spec.name} has no parameter n")
    elif n is not None and n != own:
        raise InputError(f"{spec.name} was synthesized for n = {own} only; for n = {n}, run synth again with -n {n}")
    return spec.size or 1
