"""Its entry in the table of architectures."""

from __future__ import annotations

from ..interface import Architecture
from .proof.timing import plain_spec
from .proof.verification import prove, small_sizes
from .search.first_try import first_try
from .search.recovery import labels_by_composition
from .search.refutation import refute
from .search.synthesis import search

RING = Architecture(
    search,
    prove,
    small_sizes,
    refute,
    plain_spec,
    labels_by_composition,
    first_try,
    made=lambda design: design.selector is None,
)
