"""A synthesis compiler for hardware: from temporal logic to checked circuits.

The names in `__all__` are public. Every submodule is private.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from parasynth_hdl.errors import InputError
from parasynth_hdl.imports import deferred

from .verdict import Verdict

if TYPE_CHECKING:
    from .pipeline.api import synthesize
    from .pipeline.result import Result

with deferred():
    from .pipeline import api as _api

__all__ = ["InputError", "Result", "Verdict", "synthesize"]


def __getattr__(name: str) -> Any:
    # Users get the real function and class, not stand-ins.
    if name in __all__:
        return getattr(_api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
