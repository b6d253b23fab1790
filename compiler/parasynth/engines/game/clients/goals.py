"""The goals of a game, and the clients that each has no need to see."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ...bdds import Bdd
from ..construction.arena import Game
from ..construction.conditions import simplified
from ..solving.zielonka import Branch, ZielonkaTree

Client = frozenset[str]  # its signals


class Goal(NamedTuple):
    """A play is won if the `moves` of every goal recur, or if those of one assumption do not."""

    moves: Bdd
    assumptions: tuple[Bdd, ...]


def goals_of(game: Game) -> list[Goal]:
    """There are none if meeting them all would lose. Unless the condition is GR(1), there may be other ways to win."""
    tree = ZielonkaTree(game.manager, simplified(game.condition, game.allowed & ~game.winning))

    def assumptions(goal: Branch) -> tuple[Bdd, ...]:
        others = {each.exits: tree.root - (goal.child - each.child) for each in tree.branches(goal.child)}
        return tuple(moves for moves, rest in others.items() if tree.wins(rest) and not tree.branches(rest))

    return [Goal(each.exits, assumptions(each)) for each in tree.branches(tree.root)] if tree.wins(tree.root) else []


def signals_behind(game: Game, function: Bdd) -> set[str]:
    """The signals that it depends on, now or through latches."""
    read = function.support.union(*(update.support for update in game.latches_behind(function).values()))
    return read - game.latches.keys()


def secrets_of(game: Game, goals: list[Goal]) -> Mapping[Client, frozenset[str]]:
    """The clusters whose inputs matter to some goals only, each with its inputs and the latches that record them."""
    inputs = frozenset(game.signals(False))
    read = [signals_behind(game, goal.moves) & inputs for goal in goals]
    clients = [each for each in game.clusters if 0 < sum(not each.isdisjoint(names) for names in read) < len(goals)]
    secrets = {client: client & inputs for client in clients}
    for name, update in game.latches.items():
        recorded = signals_behind(game, update) & inputs
        if len(owners := [client for client in clients if not client.isdisjoint(recorded)]) == 1:
            secrets[owners[0]] |= {name}
    return secrets
