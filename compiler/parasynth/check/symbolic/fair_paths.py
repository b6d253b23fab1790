"""Reachability, fair cycles, and paths through them.

The fixpoint is Emerson and Lei's (1986); the lasso is built as by Clarke, Grumberg, McMillan and Zhao (1995).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from .relation import Relation
from .space import Bdd

_FindPath = Callable[[Bdd, Bdd, Bdd], list[Bdd]]  # from a start, within some states, to a goal


def explore(relation: Relation, start: Bdd, within: Bdd, goal: Bdd) -> tuple[list[Bdd], Bdd]:
    """The states at each distance from `start`, up to the first distance that meets `goal`, and all of them."""
    false = relation.space.false
    layers, reached = [start], start
    while layers[-1] & goal == false and (new := relation.image(layers[-1]) & within & ~reached) != false:
        layers.append(new)
        reached |= new
    return layers, reached


def fair_states(relation: Relation, within: Bdd, fairness: Sequence[Bdd], wanted: Bdd) -> Bdd:
    """The states with a path inside `within` that meets each fairness set infinitely often.

    It is empty as soon as none of `wanted` is left.
    """
    false = relation.space.false
    conditions = fairness or [relation.space.true]
    useful = [0]
    while within & wanted != false:
        for turn in _likeliest_first(len(conditions), useful):
            remaining = within & relation.preimage(_reaching(relation, within & conditions[turn], within))
            if remaining != within:
                useful = [turn, next((other for other in useful if other != turn), turn)]
                within = _without_dead_ends(relation, remaining)
                break
        else:
            return within
    return false


def _likeliest_first(count: int, useful: Sequence[int]) -> list[int]:
    """The conditions that last removed states, then their neighbours: those of a ring take turns."""
    return sorted(range(count), key=lambda turn: min(min((turn - at) % count, (at - turn) % count) for at in useful))


def _without_dead_ends(relation: Relation, states: Bdd) -> Bdd:
    while states != (states := states & relation.preimage(states)):
        pass
    return states


def _reaching(relation: Relation, goal: Bdd, within: Bdd) -> Bdd:
    while goal != within and goal != (goal := goal | relation.preimage(goal) & within):
        pass
    return goal


def path_back(relation: Relation, layers: Sequence[Bdd], goal: Bdd) -> list[Bdd]:
    """One state from each layer, each leading to the next, the last in `goal`."""
    path = [relation.one_of(layers[-1] & goal)]
    for layer in reversed(layers[:-1]):
        path.append(relation.one_of(layer & relation.preimage(path[-1])))
    return path[::-1]


def shortest_path(relation: Relation, start: Bdd, within: Bdd, goal: Bdd) -> list[Bdd]:
    """Empty if there is none."""
    layers, _ = explore(relation, start, within, goal)
    return [] if layers[-1] & goal == relation.space.false else path_back(relation, layers, goal)


def lasso(
    relation: Relation,
    start: Bdd,
    fair: Bdd,
    fairness: Sequence[Bdd],
    find_path: _FindPath | None = None,
) -> tuple[list[Bdd], int]:
    """A path from a fair state whose last state is the one at the returned place, with a fair loop between."""
    find_path = find_path or partial(shortest_path, relation)
    path = [start]
    while True:
        loop = len(path) - 1
        for condition in fairness:
            if all(state & condition == relation.space.false for state in path[loop:]):
                path += find_path(path[-1], fair, condition)[1:]
        successors = relation.image(path[-1]) & fair
        if len(path) - 1 > loop and path[-1] == path[loop]:
            return path, loop
        if way_back := find_path(successors, fair, path[loop]):
            return path + way_back, loop
        # The loop's start is in no fair component, and is never seen again: go on from further down.
        if len(path) - 1 == loop:
            path.append(relation.one_of(successors))
