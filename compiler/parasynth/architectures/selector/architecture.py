"""Its entry in the table of architectures."""

from __future__ import annotations

from functools import partial

from ..interface import Architecture
from ..ring.proof.hub_proof import keeps_token_rules
from .proof.responses import with_responses
from .proof.verification import prove, small_sizes
from .search.recognition import labels_by_composition
from .search.synthesis import first_try, search

SELECTOR = Architecture(
    search,
    prove,
    small_sizes,
    prove_netlist=labels_by_composition,
    first_try=first_try,
    extend_claims=partial(with_responses, keeps_token_rules),
    made=lambda design: design.selector is not None,
)
