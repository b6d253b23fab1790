"""Forward reachability in BDDs, with a budget: its result only serves to make circuits smaller."""

from __future__ import annotations

from collections.abc import Mapping

from ...runtime.work import spend
from ..bdds import Bdd, and_exists, assign, declare_beside, is_empty

_MAX_STEPS = 300
_CLUSTER_NODES = 500


def primed(name: str) -> str:
    return f"{name}'"


def latch_updates(latches: Mapping[str, Bdd]) -> list[Bdd]:
    """For each latch, the relation between a move and its primed variable."""
    return [declare_beside(update.bdd, primed(name), name).equiv(update) for name, update in latches.items()]


def reachable(
    latches: Mapping[str, Bdd], initial: Bdd, moves: Bdd, budget: int, within: Bdd | None = None
) -> Bdd | None:
    """The states that `moves` lead to without leaving `within`; None if that takes over `budget` BDD nodes in all."""
    # Neighbours in the order of the variables mostly read the same signals, which can then be quantified early.
    neighbours = sorted(latches, key=moves.bdd.level_of_var)
    clusters = _clustered(latch_updates({name: latches[name] for name in neighbours}))
    unprimed = {primed(name): name for name in latches}
    schedule, kept = [], set(unprimed)
    for cluster in reversed([moves, *clusters]):
        schedule.append((cluster, (cluster.support | (set(latches) if cluster is moves else set())) - kept))
        kept |= cluster.support
    reached = frontier = initial
    largest = budget // 8
    for _ in range(_MAX_STEPS):
        for cluster, finished in reversed(schedule):
            frontier = and_exists(frontier, cluster, finished)
            size = frontier.dag_size
            spend(cost := size + cluster.dag_size // 2)
            if (budget := budget - cost) < 0 or size > largest:
                return None
        frontier = assign(frontier, unprimed) & ~reached
        if within is not None:
            frontier &= within
        if is_empty(frontier):
            return reached
        reached |= frontier
    return None


def _clustered(relations: list[Bdd]) -> list[Bdd]:
    clusters: list[Bdd] = []
    for relation in relations:
        if clusters and clusters[-1].dag_size + relation.dag_size < _CLUSTER_NODES:
            clusters[-1] &= relation
        else:
            clusters.append(relation)
    return clusters
