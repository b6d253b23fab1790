"""Finds the binary counters in a circuit, whoever wrote it. A wrong guess costs time, never truth."""

from __future__ import annotations

from parasynth_hdl.model.aig import Aig

from ...circuit.cone import Fanin
from ..space import Space

_FEWEST_BITS = 3
_MOST_SOURCES = 150  # inputs and latches that one bit reads


def counters_in(aig: Aig) -> list[list[int]]:
    """The literals of each, lightest first. Where a bit carries when it is low, its negation stands for it.

    So a counter that goes down is seen to go up. A bit counts where its next value is its own negation, which no
    load or reset makes it; and then each lighter bit carries, and changes too.
    """
    space, fanin = Space(), Fanin(aig)
    reads = ((latch, fanin.sources([latch.next])) for latch in aig.latches)
    latches = [latch for latch, read in reads if latch.literal in read and len(read) <= _MOST_SOURCES]
    updates = [latch.next for latch in latches]
    now = {literal: space.variable(f"v{literal}", False) for literal in fanin.sources(updates)}
    flips, changes = {}, {}
    for bit, update in zip((each.literal for each in latches), space.functions(aig, now, updates), strict=True):
        low, high = (space.manager.let({f"v{bit}": value}, update) for value in (False, True))
        if low & ~high != space.false:
            flips[bit], changes[bit] = low & ~high, update.equiv(~now[bit])

    def carrying(heavy: int) -> list[int]:
        flip = flips[heavy]
        along = (bit for bit in flips if bit != heavy and flip <= space.manager.exist([f"v{heavy}"], changes[bit]))
        return [bit ^ low for bit in along for low in (0, 1) if flip <= (~now[bit] if low else now[bit])]

    lighter = {bit: carrying(bit) for bit in flips}
    counters: list[list[int]] = []
    taken: set[int] = set()
    for top in sorted(lighter, key=lambda bit: -len(lighter[bit])):
        bits = [bit for bit in sorted(lighter[top], key=lambda bit: len(lighter[bit & ~1])) if bit & ~1 not in taken]
        # A flag that turns at one count looks like a heavy bit, but not all that carries into its bits carries into it.
        whole = all(set(lighter[bit & ~1]) <= set(lighter[top]) for bit in bits)
        if whole and top not in taken and len(bits) + 1 >= _FEWEST_BITS:
            counters.append([*bits, top])
            taken.update(bit & ~1 for bit in counters[-1])
    return counters
