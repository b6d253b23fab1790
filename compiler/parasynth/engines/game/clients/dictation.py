"""Functions for the outputs in which safety leaves us no choice.

They may read what a goal does not see. They are only guesses: what is solved is the game in which they are played.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import NamedTuple

from ....runtime.work import spend
from ...bdds import Bdd, and_exists, assign, is_empty, restrict
from ..construction.arena import Game
from ..extraction.functions import between, narrowed
from ..solving.fixpoint import safe_region
from .goals import Client, signals_behind


class Dictation(NamedTuple):
    functions: dict[str, Bdd]  # each may read those before it, and the other outputs
    safe: Bdd
    bounds: Bdd  # has the initial states, and no allowed move into `safe` leaves it unless it wins


def dictation_of(game: Game, clients: Collection[Client]) -> Dictation | None:
    """None if an initial state is unsafe."""
    manager, initial = game.manager, game.initial
    predecessors = game.predecessors(game.winning, game.allowed)
    safe = safe_region(predecessors, manager.true, initial)
    if not initial <= safe:
        return None
    bounds = game.reachable(game.allowed, safe, within=safe)
    functions = {name: each for client in clients for name, each in _local_functions(game, client, bounds)}
    allowed = manager.exist(functions, game.allowed)
    for name in reversed(game.signals(True)):
        if any(name in client for client in clients):
            continue
        # A choice is of no account if we can keep away from it, as from a binary number that names no client.
        choices = restrict(_choices(game, allowed, name), bounds)
        if is_empty(choices) or initial <= safe_region(predecessors, safe & ~choices, initial):
            functions[name] = _function(game, allowed, name)
            allowed = manager.exist([name], allowed)
    return Dictation(dict(reversed(functions.items())), safe, bounds)


def _local_functions(game: Game, client: Client, bounds: Bdd) -> Iterator[tuple[str, Bdd]]:
    """For the client's outputs that follow from its own signals, unlike the last of several exclusive grants."""
    manager = game.manager
    own = client.union(name for name, update in game.latches.items() if signals_behind(game, update) <= client)
    allowed = manager.exist(game.allowed.support - own, game.allowed)
    for name in game.signals(True):
        if name in client and is_empty(bounds & _choices(game, allowed, name)):
            yield name, _function(game, allowed, name)
            allowed = manager.exist([name], allowed)


def _choices(game: Game, moves: Bdd, name: str) -> Bdd:
    """The states that have two moves which differ only in this signal."""
    spend(len(moves))
    high, low = assign(moves, {name: True}), assign(moves, {name: False})
    return and_exists(high, low, [*game.signals(False), *game.signals(True)])


def _function(game: Game, moves: Bdd, name: str) -> Bdd:
    """It avoids the inputs first, so that it is likely to be right even when they break an assumption."""
    inputs = set(game.signals(False))
    high, low = assign(moves, {name: True}), assign(moves, {name: False})
    unwanted = sorted(moves.support, key=lambda each: (each not in inputs, -game.manager.level_of_var(each)))
    return between(*narrowed(high & ~low, low & ~high, unwanted))
