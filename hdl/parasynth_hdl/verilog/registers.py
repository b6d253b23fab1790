"""Which register of the Verilog stands for which latch of the netlist."""

from __future__ import annotations

import re

# From either spelling to a common one, in this order.
_SPELLINGS = [
    (re.compile(pattern), common)
    for pattern, common in (
        (r"_\d+(?=[.\[]|$)", ""),  # a name that was taken
        (r"^(ring\.other|each|last)\[", "process["),
        (r"^first\.", "process[0]."),
        (r"^u_", ""),
        (r"\[0\]$", ""),  # Yosys gives a register of one bit no number
        (r"\.", "_"),
    )
]


def register_key(name: str) -> str:
    """The same for the hierarchical name of a register bit and for that of its latch. A miss only slows the proof."""
    for pattern, common in _SPELLINGS:
        name = pattern.sub(common, name)
    return name
