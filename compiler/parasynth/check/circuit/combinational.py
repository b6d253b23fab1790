"""Proves facts that hold within one cycle, whatever the inputs and latches are."""

from __future__ import annotations

from parasynth_hdl.aiger import write_aiger
from parasynth_hdl.model.aig import HIGH, LOW, Aig

from ...runtime.abc import run_abc
from ...runtime.deadline import Deadline
from .cone import Fanin, fresh_input


def is_never_high(circuit: Aig, literal: int, deadline: Deadline) -> bool:
    """Raises TimeoutError."""
    if literal in (LOW, HIGH):
        return literal == LOW
    fanin, miter = Fanin(circuit), Aig()
    ours: dict[int, int] = {}
    for theirs in sorted(fanin.walk([literal], through_latches=False), key=lambda x: (x in fanin.operands, x)):
        operands = fanin.operands.get(theirs)
        ours[theirs] = (
            miter.and_(*(ours[each & ~1] ^ each & 1 for each in operands)) if operands else fresh_input(miter)
        )
    miter.outputs["high"] = ours[literal & ~1] ^ literal & 1
    log = run_abc("read_aiger {miter}; dsat", {"miter": write_aiger(miter, binary=True)}, deadline=deadline).log
    return any(line.startswith("UNSATISFIABLE") for line in log.splitlines())
