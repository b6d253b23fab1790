"""Its entry in the table of architectures."""

from __future__ import annotations

from parasynth_hdl.model.spec import Kind

from ..interface import Architecture
from .proof.responses import with_responses
from .proof.verification import prove, small_sizes
from .search.recognition import labels_by_composition
from .search.synthesis import first_try, search

SELECTOR = Architecture(
    Kind.RING,
    search,
    prove,
    small_sizes,
    prove_netlist=labels_by_composition,
    first_try=first_try,
    extend_claims=with_responses,
    made=lambda design: design.selector is not None,
)
