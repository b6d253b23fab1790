"""A first order of the signals' BDD variables, which CUDD's sifting then improves."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from parasynth_hdl.model.formula import Formula, Op, conjuncts, names_in

from .pieces import Decomposition

# A signal in this many times more conjuncts than another, such as a select line, is no neighbour of it.
_SHARED = 4
# A wider conjunct is mostly a long conjunction or disjunction, which is small in any order.
_WIDEST = 6
_NARROWEST = 4
_LEAST_CLUSTERS = 4
_LEAST_ALIKE = 3
_LEAST_HUBS, _MOST_HUBS = 5, 14

Supports = list[list[str]]


class Clustering(NamedTuple):
    order: list[str]
    clusters: tuple[frozenset[str], ...] = ()  # all the signals but the hubs
    alike: int = 0  # how many signals are in clusters that look like the clients of one server


def supports_of(decomposition: Decomposition, steps: Mapping[str, Formula]) -> Supports:
    """The signals of each conjunct."""
    pasts = {name: names_in(past.formula) for name, past in decomposition.pasts.items()}
    pasts |= dict.fromkeys(steps, [])
    pieces = [*(piece for root in decomposition.roots for piece in root.pieces()), *steps.values()]

    def support(formula: Formula) -> list[str]:
        return list(dict.fromkeys(signal for name in names_in(formula) for signal in pasts.get(name, (name,))))

    def lines(formula: Formula) -> list[Formula]:
        """The lines of a strict spec all end with the same long `W`, which does not make them neighbours."""
        loop = formula
        while loop.op in (Op.NEXT, Op.OR, Op.IMPLIES) and sum(arg.temporal for arg in loop.args) == 1:
            loop = next(arg for arg in loop.args if arg.temporal)
        if loop.op is Op.WEAK_UNTIL and len(support(loop.args[1])) > _NARROWEST:
            return [*conjuncts(loop.args[0]), *(line for arg in loop.args[1].args for line in conjuncts(arg))]
        return [formula]

    found = (line for piece in pieces for conjunct in conjuncts(piece) for line in lines(conjunct))
    return list(map(support, dict.fromkeys(found)))


def neighbourly_order(supports: Supports) -> list[str]:
    """Each signal comes beside the least shared of those that it meets in a small conjunct."""
    uses = Counter(name for support in supports for name in support)
    followers: dict[str | None, list[str]] = {None: []}
    for support in sorted((each for each in supports if len(each) > 1), key=len):
        for name in sorted(support, key=uses.__getitem__, reverse=True):
            if name not in followers:
                peers = [each for each in support if each in followers and uses[each] <= _SHARED * uses[name]]
                followers[min(peers, key=uses.__getitem__, default=None)].append(name)
                followers[name] = []
    order: list[str] = []
    stack = followers[None][::-1]
    while stack:
        order.append(stack.pop())
        stack += followers[order[-1]][::-1]
    return order


def clustered_order(supports: Supports) -> Clustering | None:
    """For a spec that falls into clusters, such as a bus's masters, without a few hubs, such as its control lines.

    The clusters that are alike come last, after the hubs, so that nothing else has to be remembered across them.
    Sifting does not find this order, because a whole cluster would have to move at once.
    """
    order = neighbourly_order(supports)
    best = _clustering(order, supports, _WIDEST)
    # With few clients, even a conjunct about them all is short.
    for widest in range(_WIDEST - 1, _NARROWEST - 1, -1):
        if (other := _clustering(order, supports, widest)) and other.alike > (best.alike if best else 0):
            best = other
    return best


def _clustering(order: list[str], supports: Supports, widest: int) -> Clustering | None:
    neighbours: dict[str, set[str]] = {name: set() for name in order}
    for support in supports:
        for name in support if 1 < len(support) <= widest else ():
            neighbours[name].update(support)
    rest, hubs = dict.fromkeys(order), []
    while (clusters := _clusters(rest, neighbours)) and len(clusters[0]) > max(1, len(order) // _LEAST_CLUSTERS):
        hubs.append(max(clusters[0], key=lambda name: len(neighbours[name])))
        del rest[hubs[-1]]
        if len(hubs) > min(_MOST_HUBS, len(order) // 3):
            return None
    for hub in hubs[::-1] if widest < _WIDEST else ():
        # With few clients, a client's signal has as many neighbours as a hub, but it holds no clusters together.
        if len(joined := _clusters(rest | {hub: None}, neighbours)) == len(clusters):
            hubs.remove(hub)
            rest[hub], clusters = None, joined
    if len(hubs) < _LEAST_HUBS or sum(len(cluster) > 1 for cluster in clusters) < _LEAST_CLUSTERS:
        return None
    met = [frozenset(hub for hub in hubs if not neighbours[hub].isdisjoint(cluster)) for cluster in clusters]
    usual = Counter(met).most_common(1)[0][0]
    unusual = [name for cluster, each in zip(clusters, met, strict=True) if each != usual for name in cluster]
    order = list(dict.fromkeys([*unusual, *reversed(hubs), *(name for cluster in clusters for name in cluster)]))
    sizes = [len(cluster) for cluster, each in zip(clusters, met, strict=True) if each == usual and len(cluster) > 2]
    alike = sum(sizes) if len(sizes) >= _LEAST_ALIKE else 0
    return Clustering(order, tuple(map(frozenset, clusters)), alike)


def _clusters(signals: Mapping[str, None], neighbours: Mapping[str, set[str]]) -> list[list[str]]:
    leaders: dict[str, str] = {}
    clusters: dict[str, list[str]] = {}
    for name in signals:
        stack = [name]
        while stack:
            if (member := stack.pop()) in signals and member not in leaders:
                leaders[member] = name
                stack += neighbours[member]
        clusters.setdefault(leaders[name], []).append(name)
    return sorted(clusters.values(), key=len, reverse=True)
