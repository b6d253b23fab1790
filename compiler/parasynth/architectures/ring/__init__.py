"""Token rings: templates for any number of processes, and the proofs that they hold at every size."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .synthesis import synthesize, synthesize_by_hub
    from .timing import plain_spec
    from .verification import labels_by_composition, verify

__all__ = ["labels_by_composition", "plain_spec", "synthesize", "synthesize_by_hub", "verify"]

_MODULES = {
    "labels_by_composition": "verification",
    "plain_spec": "timing",
    "synthesize": "synthesis",
    "synthesize_by_hub": "synthesis",
    "verify": "verification",
}


def __getattr__(name: str) -> object:
    """Each part is loaded on first use, so that listing the switches imports no solver."""
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_MODULES[name]}", __name__), name)
