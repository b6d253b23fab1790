"""The game projected onto what one goal needs. A move counts only if it works for all values of the hidden bits."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ....runtime.work import spend
from ...bdds import Bdd, and_exists, assign, restrict
from ..construction.arena import Game
from .dictation import Dictation
from .goals import Goal


class Rules(NamedTuple):
    """A game whose dictated outputs are put in."""

    game: Game
    values: Mapping[str, Bdd]  # of the dictated outputs, in terms of the other signals and the latches
    bounds: Bdd
    sound: tuple[Bdd, Bdd]  # a move in both wins, or else is allowed and stays in bounds; their product is large
    undecided: Bdd  # among the sound moves, those that do not win


class Pursuit(NamedTuple):
    """Each position of `region` has a sound move in one of the two sets, and any such move will do."""

    region: Bdd
    meeting: Bdd
    approaching: Bdd


def rules_of(game: Game, dictation: Dictation) -> Rules:
    values: dict[str, Bdd] = {}
    for name, function in dictation.functions.items():
        values[name] = assign(function, values)
    winning = assign(game.winning, values)
    lasting = winning | assign(game.allowed, values)
    undecided = restrict(~winning, lasting)
    staying = undecided.implies(assign(game.into(dictation.safe), values))
    return Rules(game, values, dictation.bounds, (lasting, staying), undecided)


class Projection:
    def __init__(self, rules: Rules, goal: Goal, hidden: frozenset[str]) -> None:
        self._rules, self._goal, self._hidden = rules, goal, hidden
        game = rules.game
        self._inputs = [name for name in game.signals(False) if name not in hidden]
        self._outputs = [name for name in game.signals(True) if name not in rules.values]
        self.states = game.manager.exist(hidden, rules.bounds)
        lasting, staying = map(self.known, rules.sound)
        self._sound = lasting & staying
        self._nodes = len(self._sound)

    def known(self, function: Bdd) -> Bdd:
        """Where it holds for all that may be hidden within the bounds."""
        spend(len(function) + len(self._rules.bounds))
        return restrict(~and_exists(self._rules.bounds, ~function, self._hidden), self.states)

    def pursuit(self, ends: Bdd, states: Bdd) -> Pursuit:
        """How to stay in `states` until a move meets the goal and leads to `ends`, or else starve an assumption."""
        manager = self._rules.game.manager
        meeting, approaching = self._sure(self._goal.moves & self._into(ends)), manager.false
        met = and_exists(self._sound, meeting, self._outputs)
        region = states & manager.forall(self._inputs, met)
        assumptions, fruitless = self._goal.assumptions, 0
        while fruitless <= len(assumptions) and region != states:
            nearer = self._into(region)
            if fruitless == 0:
                moves = self._sure(nearer)
                larger = states & self._forcing(met, moves)
            else:
                larger, moves = self._waiting(met, nearer, assumptions[fruitless - 1], states)
            if larger <= region:
                fruitless += 1
            else:
                approaching |= moves & ~restrict(region, self.states)
                region, fruitless = region | larger, 0
        return Pursuit(region, meeting, approaching)

    def sound_ones(self, moves: Bdd) -> Bdd:
        return self._sound & moves

    def _waiting(self, met: Bdd, nearer: Bdd, assumption: Bdd, states: Bdd) -> tuple[Bdd, Bdd]:
        """The states in which we can wait until the assumption's next move brings us nearer, and the moves for it."""
        while True:
            moves = self._sure(nearer | ~assumption & self._into(states))
            if (smaller := states & self._forcing(met, moves)) == states:
                return states, moves
            states = smaller

    def _into(self, region: Bdd) -> Bdd:
        return self._rules.game.into(restrict(region, self.states))

    def _sure(self, moves: Bdd) -> Bdd:
        rules = self._rules
        return ~and_exists(rules.undecided, ~assign(moves, rules.values), self._hidden)

    def _forcing(self, met: Bdd, moves: Bdd) -> Bdd:
        spend(self._nodes)
        return self._rules.game.manager.forall(self._inputs, met | and_exists(self._sound, moves, self._outputs))
