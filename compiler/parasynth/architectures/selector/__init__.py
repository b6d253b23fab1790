"""Processes round a selector, which picks a winner within the cycle: the interconnect of everyday arbiters."""

from __future__ import annotations

from parasynth_hdl.imports import deferred
from parasynth_hdl.model.spec import Kind

from ..interface import Architecture

with deferred():
    from .proof.verification import prove, small_sizes
    from .search.synthesis import first_try, search

SELECTOR = Architecture(
    Kind.RING, search, prove, small_sizes, first_try=first_try, made=lambda design: design.selector is not None
)
