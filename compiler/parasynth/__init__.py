"""A synthesis compiler for hardware: from temporal logic to checked circuits.

The names in `__all__` are public. Every submodule is private.
"""

from __future__ import annotations

from parasynth_hdl.imports import deferred

TYPE_CHECKING = False  # importing `typing` would take longer than all of `--version`
if TYPE_CHECKING:
    from parasynth_hdl.errors import InputError

    from .pipeline.api import synthesize
    from .pipeline.result import Result
    from .verdict import Verdict

with deferred():
    from parasynth_hdl import errors as _errors

    from . import verdict as _verdict
    from .pipeline import api as _api

__all__ = ["InputError", "Result", "Verdict", "synthesize"]


def __getattr__(name: str) -> object:
    # Users get the real function and classes, not stand-ins.
    if name in __all__:
        return getattr({"InputError": _errors, "Verdict": _verdict}.get(name, _api), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
