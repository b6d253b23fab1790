"""Smaller games whose wins are wins of the original."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...bdds import Bdd, assign, is_empty, is_full, restrict
from ..construction.arena import Game
from ..construction.conditions import already_won, blameless, with_values
from .fixpoint import safe_region
from .strategy import Strategy


@dataclass(frozen=True)
class Aftermath:
    """What is left of a game once broken assumptions have settled its condition: the unconditional promises."""

    game: Game
    states: Bdd
    safe: Bdd  # where the promises can be kept for ever
    trivial: bool  # every behaviour keeps them

    @property
    def moves(self) -> Bdd:
        return self.game.allowed & self.game.into(self.safe)

    def before(self) -> Game:
        """An equivalent game that ends where the aftermath begins."""
        entering = self.game.into(self.states)
        latches = {name: min(each, restrict(each, ~entering), key=len) for name, each in self.game.latches.items()}
        return replace(self.game, latches=latches, winning=entering & self.moves, allowed=self.game.allowed & ~entering)

    def appended_to(self, strategy: Strategy) -> Strategy:
        """From a strategy for `before()` to one for the whole game."""
        game = replace(self.game, turns=strategy.game.turns, latches={**strategy.game.latches, **self.game.latches})
        choose = game.manager.ite
        return Strategy(
            game, choose(self.states, self.moves, strategy.moves), choose(self.states, self.safe, strategy.region)
        )


def aftermath_of(game: Game) -> Aftermath:
    manager = game.manager
    states = already_won(manager, game.condition)
    if is_empty(states) or is_full(states):
        return Aftermath(game, manager.false, manager.true, trivial=True)
    signals = game.signals(True) + game.signals(False)
    free = manager.forall(signals, game.allowed)
    carefree = safe_region(lambda region: manager.forall(signals, game.into(region)), free, None)
    entries = game.plausible & ~states & game.allowed & game.into(states)
    if is_full(game.into(free)) or game.initial <= ~states and entries <= game.into(carefree):
        return Aftermath(game, states, manager.true, trivial=True)
    safe = safe_region(game.predecessors(manager.false, game.allowed), states, None)
    return Aftermath(game, states, safe, trivial=False)


def strict(game: Game) -> Game:
    """A harder game, in which a broken guarantee loses at once unless an assumption broke no later."""
    return replace(game, allowed=game.allowed & game.into(blameless(game.manager, game.condition)))


def without_idle_latches(game: Game) -> Game:
    """Drop the latches that stay low while the play lasts."""
    idle = {name: False for name in game.latches if not any(name in start for start in game.starts)}
    while True:
        allowed = assign(game.allowed, idle)
        rising = [name for name in idle if not allowed <= ~assign(game.latches[name], idle)]
        if not rising:
            break
        for name in rising:
            del idle[name]
    latches = {name: assign(update, idle) for name, update in game.latches.items() if name not in idle}
    winning, condition = assign(game.winning, idle), with_values(game.condition, idle)
    return replace(game, latches=latches, winning=winning, allowed=allowed, condition=condition)
