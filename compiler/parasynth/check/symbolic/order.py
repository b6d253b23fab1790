"""A first order for BDD variables, which sifting then improves."""

from __future__ import annotations

from collections.abc import Iterable

from parasynth_hdl.model.aig import Aig

from ..cone import Fanin

_ROUNDS = 4


def variable_order(aig: Aig, anchored: int, roots: Iterable[int]) -> list[int]:
    """The latches and inputs, those that are used together next to each other.

    The first `anchored` latches keep their order, which in a composed circuit goes process by process.
    The rest move to the centre of their neighbours, as in FORCE (Aloul, Markov and Sakallah, 2003).
    """
    fanin = Fanin(aig)
    groups = [[latch.literal, *fanin.sources([latch.next])] for latch in aig.latches]
    groups += [fanin.sources([root]) for root in roots]
    place = {latch.literal: float(number) for number, latch in enumerate(aig.latches[:anchored])}
    anchors = set(place)
    for _ in range(_ROUNDS):
        pulls: dict[int, list[tuple[float, float]]] = {}
        for number, group in enumerate(groups):
            if placed := [place[member] for member in (group[:1] if number < anchored else group) if member in place]:
                pull = sum(placed) / len(placed), len(group) ** -2
                for member in group:
                    pulls.setdefault(member, []).append(pull)
        for member in pulls.keys() - anchors:
            place[member] = sum(at * weight for at, weight in pulls[member]) / sum(w for _, w in pulls[member])
    everything = dict.fromkeys([*(member for group in groups for member in group), *aig.inputs.values()])
    return sorted(everything, key=lambda member: place.get(member, anchored))
