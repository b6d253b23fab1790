"""Runs one query through ABC."""

from __future__ import annotations

import re

from parasynth_hdl.aiger import write_aiger

from ...runtime.abc import run_abc
from ...runtime.deadline import Deadline
from ...runtime.jobs import JobFailed
from ..replay import Run
from .queries import Query

# Signal correspondence is induction, and often the whole proof.
PDR = "scleanup; scorr; dc2; scleanup; print_stats; pdr -s -f"
BMC = "scleanup; print_stats; bmc3 -g"
_MOST_BDD_NODES, _MOST_BDD_STEPS = 1_000_000, 1_000_000

# A query's output is low at reset, so with no latch left it is always low.
_PROVED = re.compile(r"Property proved|Explored all reachable states| lat = +0 ")


def ask_up_to(query: Query, cycle: int, deadline: Deadline) -> Run | None:
    """For an output that rises by this cycle, if it ever does."""
    return ask(query, f"{BMC} -F {cycle + 1}", deadline, frames=cycle + 1)


def is_proved_by_reachability(query: Query, deadline: Deadline) -> bool:
    """With ABC's BDDs. False says nothing."""
    script = f"read_aiger {{query}}; scleanup; scorr; dc2; reach -B {_MOST_BDD_NODES} -F {_MOST_BDD_STEPS}"
    try:
        result = run_abc(script, {"query": write_aiger(query.cone.aig, binary=True)}, [], deadline)
    except (TimeoutError, JobFailed):
        return False
    return "The miter is proved unreachable" in result.log


def ask(query: Query, engine: str, deadline: Deadline, frames: int | None = None) -> Run | None:
    """A run that raises the output, or None if there is none. Raises TimeoutError."""
    aig = query.cone.aig
    script = f"read_aiger {{query}}; {engine}; write_cex -a {{run}}"
    result = run_abc(script, {"query": write_aiger(aig, binary=True)}, ["run"], deadline)
    if "was asserted" in result.log:
        _, *rows = result.files["run"].decode().partition("#")[0].splitlines()
        inputs = aig.inputs.values()
        return query.run([frozenset(x for x, bit in zip(inputs, row, strict=True) if bit == "1") for row in rows])
    if _PROVED.search(result.log) or f"No output asserted in {frames} frames" in result.log:
        return None
    if "No output asserted" in result.log:
        raise TimeoutError("ABC reached its bound")
    raise JobFailed(f"ABC gave no answer: {result.log.strip()[-200:]}")
