"""A synthesis compiler for hardware: from temporal logic to checked circuits.

The names in `__all__` are public. Every submodule is private.
"""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

from parasynth_hdl.errors import InputError

from .verdict import Verdict

if TYPE_CHECKING:
    from .pipeline.api import synthesize
    from .pipeline.result import Result

__all__ = ["InputError", "Result", "Verdict", "synthesize"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that a command pays only for the stages that it runs.
    if name in __all__:
        return getattr(importlib.import_module(".pipeline.api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
