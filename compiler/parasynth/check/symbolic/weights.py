"""Finds the binary counters in a circuit, whoever wrote it. Only a variable order depends on the result."""

from __future__ import annotations

from parasynth_hdl.model.aig import Aig

from ..circuit.cone import Fanin
from .space import Space


def bit_weights(aig: Aig) -> dict[int, int]:
    """For each latch, its place in a counter, from 0 for the lightest bit; or -1 if it is in none.

    Whenever a bit of an up-counter rises, each lighter bit falls; in a down-counter it is the other way round.
    """
    space = Space()
    order = Fanin(aig).sources([latch.next for latch in aig.latches] + [latch.literal for latch in aig.latches])
    now = {literal: space.variable(f"v{literal}", False) for literal in order}
    nexts = space.functions(aig, now, [latch.next for latch in aig.latches])
    rises = {latch.literal: ~now[latch.literal] & each for latch, each in zip(aig.latches, nexts, strict=True)}
    falls = {latch.literal: now[latch.literal] & ~each for latch, each in zip(aig.latches, nexts, strict=True)}

    def lighter(bit: int) -> list[int]:
        found = (
            [other for other in rises if own[bit] <= opposite[other]]
            for own, opposite in ((rises, falls), (falls, rises))
            if own[bit] != space.false
        )
        return max(found, key=len, default=[])

    below = {bit: lighter(bit) for bit in rises}
    counting = {each for bit, others in below.items() if len(others) > 1 for each in (bit, *others)}
    return {bit: len(others) if bit in counting else -1 for bit, others in below.items()}
