"""Its entry in the table of architectures."""

from __future__ import annotations

from ..interface import Architecture
from .proof.ports import plain_spec
from .proof.verification import prove, sizes_up_to_cutoff
from .search.refutation import refute
from .search.synthesis import search

GUARDED = Architecture(search, prove, sizes_up_to_cutoff, refute, plain_spec)
