"""Smaller games whose wins are wins of the original."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from parasynth_hdl.model.bit_names import signal_of

from ...bdds import Bdd, assign, conjoin, is_empty, is_full, restrict, trust_order
from ..construction.arena import Game
from ..construction.conditions import Condition, Junction, Kind, Leaf, already_won, blameless, simplified, with_values
from .fixpoint import safe_region
from .strategy import Strategy

_TRUSTED_GROWTH = 10
_LEAST_ONE_HOT = 4  # bits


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


def impatient(game: Game) -> Game:
    """A harder game with a shallower condition: where it is safe, what must hold in the end holds from the start.

    That is tried for each conjunction of "finitely often" and "infinitely often", on the leaves of one kind.
    """
    for leaves in _mixed_conjunctions(game.condition):
        for kind in (Kind.CEASES, Kind.RECURS):
            wanted = (each.moves if kind is Kind.RECURS else ~each.moves for each in leaves if each.kind is kind)
            allowed = game.allowed & conjoin(game.manager, wanted)
            if _is_safe(game, allowed):
                game = replace(game, allowed=allowed)
                break
    return game


def with_one_hot_buses(game: Game) -> Game | None:
    """A harder game with far fewer states: at most one high bit on each wide output bus where that is safe."""
    buses: dict[str, list[str]] = {}
    for name in game.signals(True):
        buses.setdefault(signal_of(name), []).append(name)
    harder = game
    for bits in (each for each in buses.values() if len(each) >= _LEAST_ONE_HOT):
        none = few = game.manager.true
        for bit in map(game.manager.var, bits):
            none, few = none & ~bit, game.manager.ite(bit, none, few)
        if (allowed := harder.allowed & few) != harder.allowed and _is_safe(game, allowed):
            harder = replace(game, allowed=allowed)
    return None if harder is game else harder


def _is_safe(game: Game, allowed: Bdd) -> bool:
    return bool(game.initial <= safe_region(game.predecessors(game.winning, allowed), game.manager.true, game.initial))


def _mixed_conjunctions(condition: Condition) -> Iterator[list[Leaf]]:
    if isinstance(condition, Junction):
        leaves = [part for part in condition.parts if isinstance(part, Leaf)]
        if condition.conjunctive and {Kind.CEASES, Kind.RECURS} <= {each.kind for each in leaves}:
            yield leaves
        for part in condition.parts:
            yield from _mixed_conjunctions(part)


def bounded(game: Game, least_nodes: int = 0) -> Game | None:
    """The game within its safe and reachable states, or as it is if it is small; None if an initial state is unsafe.

    What keeps a play safe is then said once, in the allowed moves, and no longer by every set of the fixpoint.
    """
    initial = game.initial
    safe = safe_region(game.predecessors(game.winning, game.allowed), game.manager.true, initial)
    if not initial <= safe:
        return None
    allowed = game.allowed & game.into(safe)
    if len(allowed) < least_nodes:
        return game
    trust_order(game.manager, _TRUSTED_GROWTH * len(allowed))
    bounds = safe & game.reachable(allowed, safe)
    condition = simplified(game.condition, allowed & ~game.winning)
    for care in (~game.winning, bounds):
        allowed = min(allowed, restrict(allowed, care), key=len)
    return replace(game, allowed=allowed, condition=condition, bounds=bounds)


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
