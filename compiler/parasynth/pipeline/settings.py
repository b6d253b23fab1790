"""Turns the options that a user names into checked `Options`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import Kind, Spec

from ..options import CTL_METHODS, ENGINES, Options, available_cores
from ..runtime.deadline import Deadline
from ..suggestions import did_you_mean
from ..switches import SWITCHES


def make_options(
    *,
    engine: str = "auto",
    minimal: bool = False,
    max_states: int | None = None,
    ctl: str | None = None,
    token: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    without: Iterable[str] = (),
    strict: bool = False,
) -> Options:
    _require_choice("--engine", engine, ENGINES)
    if token is not None:
        _require_choice("--token", token, list(TokenMode))
    if ctl is not None:
        _require_choice("--ctl", ctl, CTL_METHODS)
    names = [name for entry in ([without] if isinstance(without, str) else without) for name in entry.split(",")]
    for name in names:
        _require_choice("--without", name, list(SWITCHES))
    for flag, count in (("--max-states", max_states), ("--jobs", jobs)):
        if count is not None and count < 1:
            raise InputError(f"{flag} must be at least 1, not {count}")
    jobs, mode = jobs or available_cores(), TokenMode(token or TokenMode.PASS)
    return Options(engine, minimal, max_states, ctl, mode, jobs, cluster, frozenset(names), token is not None, strict)


def make_deadline(timeout: float | None) -> Deadline:
    if timeout is not None and (math.isnan(timeout) or timeout <= 0):
        raise InputError(f"--timeout must be a positive number of seconds, not {timeout:g}")
    return Deadline.after(timeout)


def require_applicable(options: Options, spec: Spec) -> None:
    if options.token is TokenMode.SKIP and spec.kind is not Kind.RING:
        raise InputError(f"--token skip is for rings, and this spec is a {spec.kind} spec", spec.position)


def _require_choice(flag: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        hint = did_you_mean(str(value), choices)
        raise InputError(f"{flag} takes one of {', '.join(choices)}, not {value!r}{hint}")
