"""Turns the options that a user names into checked `Options`."""

from __future__ import annotations

import difflib
import math
from collections.abc import Iterable, Sequence

from parasynth_hdl.errors import InputError
from parasynth_hdl.model.design import TokenMode
from parasynth_hdl.model.spec import Kind, Spec

from ..options import CTL_METHODS, ENGINES, Options, available_cores
from ..runtime.deadline import Deadline

_OWN_SWITCHES = {
    "lift": "solving a symmetric fixed-size spec as a ring",
    "explanation": "the search for conflicting guarantees after UNREALIZABLE",
    "warnings": "the search for empty wins after REALIZABLE",
}


def switches() -> dict[str, str]:
    """Everything that `--without` can turn off."""
    from ..architectures.ring import switches as ring
    from ..engines.bounded import switches as bounded
    from ..engines.ctl import switches as ctl
    from ..engines.guarded import switches as guarded

    return ring.SWITCHES | bounded.SWITCHES | ctl.SWITCHES | guarded.SWITCHES | _OWN_SWITCHES


def make_options(
    *,
    engine: str = "auto",
    minimal: bool = False,
    max_states: int | None = None,
    ctl: str | None = None,
    token: str = "pass",
    jobs: int | None = None,
    cluster: str | None = None,
    without: Iterable[str] = (),
) -> Options:
    _require_choice("--engine", engine, ENGINES)
    _require_choice("--token", token, list(TokenMode))
    if ctl is not None:
        _require_choice("--ctl", ctl, CTL_METHODS)
    names = [name for entry in ([without] if isinstance(without, str) else without) for name in entry.split(",")]
    for name in names:
        if name not in _OWN_SWITCHES:
            _require_choice("--without", name, list(switches()))
    for flag, count in (("--max-states", max_states), ("--jobs", jobs)):
        if count is not None and count < 1:
            raise InputError(f"{flag} must be at least 1, not {count}")
    return Options(
        engine, minimal, max_states, ctl, TokenMode(token), jobs or available_cores(), cluster, frozenset(names)
    )


def make_deadline(timeout: float | None) -> Deadline:
    if timeout is not None and (math.isnan(timeout) or timeout <= 0):
        raise InputError(f"--timeout must be a positive number of seconds, not {timeout:g}")
    return Deadline.after(timeout)


def require_applicable(options: Options, spec: Spec) -> None:
    if options.token is TokenMode.SKIP and spec.kind is not Kind.RING:
        raise InputError(f"--token skip is for rings, and this spec is a {spec.kind} spec", spec.position)


def _require_choice(flag: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        close = difflib.get_close_matches(str(value), choices, 1)
        hint = f"; did you mean {close[0]}?" if close else ""
        raise InputError(f"{flag} takes one of {', '.join(choices)}, not {value!r}{hint}")
