"""A first order for BDD variables, which sifting may then improve."""

from __future__ import annotations

import bisect
import itertools
import statistics
from collections.abc import Iterable, Mapping, Sequence

from parasynth_hdl.model.aig import Aig

from ..circuit.cone import Fanin

_ROUNDS = 3


def variable_order(aig: Aig, anchored: int, roots: Iterable[int]) -> list[int]:
    """The latches and inputs, those that are used together next to each other.

    The first `anchored` latches keep their order, which in a composed circuit goes process by process.
    Inputs go to those that read them, and then the rest to their neighbours. Medians, unlike means, do
    not let a shared input drag everything to the middle.
    """
    fanin = Fanin(aig)
    groups = [[latch.literal, *fanin.sources([latch.next])] for latch in aig.latches]
    groups += [fanin.sources([root]) for root in roots]
    place = {latch.literal: float(number) for number, latch in enumerate(aig.latches[:anchored])}
    place |= _drawn([(group, [place[group[0]]]) for group in groups[:anchored]], place)
    for _ in range(_ROUNDS):
        place |= _drawn([(group, [place[each] for each in group if each in place]) for group in groups], place)
    everything = dict.fromkeys([*(member for group in groups for member in group), *aig.inputs.values()])
    return sorted(everything, key=lambda member: place.get(member, anchored))


def _drawn(groups: Iterable[tuple[list[int], list[float]]], placed: Mapping[int, float]) -> dict[int, float]:
    """Each group draws its loose members to the middle of its places, and a small group draws harder."""
    pulls: dict[int, list[tuple[float, float]]] = {}
    for group, places in groups:
        if places:
            pull = statistics.median_low(places), len(group) ** -2
            for member in group:
                if member not in placed:
                    pulls.setdefault(member, []).append(pull)
    return {member: _weighted_median(each) for member, each in pulls.items()}


def _weighted_median(pulls: Sequence[tuple[float, float]]) -> float:
    places, weights = zip(*sorted(pulls), strict=True)
    totals = list(itertools.accumulate(weights))
    return places[bisect.bisect_left(totals, totals[-1] / 2)]
