"""The groups that a spec's signals fall into, and the order of BDD variables that suits them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from .ordering import Supports, neighbourly_order

# A wider conjunct is mostly a long conjunction or disjunction, which is small in any order.
_WIDEST, _NARROWEST = 6, 4
_LEAST_CLUSTERS = 4
_LEAST_ALIKE = 3
_LEAST_SHARED, _MOST_SHARED = 5, 14


class Clustering(NamedTuple):
    order: list[str]
    clusters: tuple[frozenset[str], ...] = ()  # all the signals but the shared ones
    alike: int = 0  # how many signals are in clusters that look like the clients of one server


def clustered_order(supports: Supports) -> Clustering | None:
    """For a spec that falls into clusters (a bus's masters) once a few shared signals (its control lines) are removed.

    The clusters that are alike come last, after the shared signals, so that the BDD remembers nothing else across them.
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
    rest, shared = dict.fromkeys(order), []
    while (clusters := _clusters(rest, neighbours)) and len(clusters[0]) > max(1, len(order) // _LEAST_CLUSTERS):
        shared.append(max(clusters[0], key=lambda name: len(neighbours[name])))
        del rest[shared[-1]]
        if len(shared) > min(_MOST_SHARED, len(order) // 3):
            return None
    for signal in shared[::-1] if widest < _WIDEST else ():
        # With few clients, a client's signal has as many neighbours as a shared one, but it holds no clusters together.
        if len(joined := _clusters(rest | {signal: None}, neighbours)) == len(clusters):
            shared.remove(signal)
            rest[signal], clusters = None, joined
    if len(shared) < _LEAST_SHARED or sum(len(cluster) > 1 for cluster in clusters) < _LEAST_CLUSTERS:
        return None
    met = [frozenset(signal for signal in shared if not neighbours[signal].isdisjoint(cluster)) for cluster in clusters]
    usual = Counter(met).most_common(1)[0][0]
    unusual = [name for cluster, each in zip(clusters, met, strict=True) if each != usual for name in cluster]
    order = list(dict.fromkeys([*unusual, *reversed(shared), *(name for cluster in clusters for name in cluster)]))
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
