"""Functions for the moves of one goal after another, with the function of an earlier goal wherever that will do."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ....runtime.work import spend
from ...bdds import Bdd, and_exists, assign, restrict
from ..construction.arena import Game
from ..construction.conditions import leaves
from .functions import between, narrowed

_REUSED_FUNCTIONS = 3


@dataclass(frozen=True)
class Chooser:
    game: Game
    signals: Sequence[str]  # in the order of play
    blinding: bool
    known: dict[str, list[Bdd]] = field(default_factory=dict)  # each signal's functions so far, the last used first
    read: dict[str, int] = field(default_factory=dict)  # for how many goals in a row a latch or input was needed

    def functions(self, moves: Bdd, region: Bdd) -> dict[str, Bdd]:
        """A function of the latches and inputs for each signal, which together make one of the moves in `region`."""
        manager = self.game.manager
        if self.blinding:
            moves, states = self._blinded(moves, region)
        else:
            moves, states = min(moves, restrict(moves, region), key=len), region
        chosen = {}
        for place, name in enumerate(self.signals):
            spend(len(moves))
            chosen[name] = self._choice(name, manager.exist(self.signals[place + 1 :], moves), states)
            moves = assign(moves, {name: chosen[name]})
        return chosen

    def _blinded(self, moves: Bdd, states: Bdd) -> tuple[Bdd, Bdd]:
        """Fewer moves, which depend on fewer latches and inputs, and the region as far as the others tell."""
        manager = self.game.manager
        names = sorted((moves.support | states.support).difference(self.signals), key=manager.level_of_var)
        inputs = [name for name in names if name not in self.game.latches]
        latches = [name for name in names if name in self.game.latches]
        if self.read:
            # Goals are much alike, so what the last one did without goes first, and what two needed stays.
            batches = [[name] for name in (*latches, *inputs) if self.read.get(name) == 1]
            batches += ([name for name in group if name not in self.read] for group in (latches, inputs))
        else:
            # What the condition reads is the likeliest to stay, so it is tried last, on the smallest BDD.
            judged = {name for leaf in leaves(self.game.condition) for name in leaf.moves.support}
            batches = [[name] for name in sorted((*latches, *inputs), key=lambda name: name not in judged)]
        needed = {name: goals + 1 for name, goals in self.read.items() if goals > 1}
        while batches:
            batch = batches.pop()
            spend(len(moves))
            if (wider := manager.exist(batch, states)) == states:
                blind = manager.forall(batch, moves)
            else:
                blind = wider & ~and_exists(states, ~moves, batch)
            if wider <= manager.exist(self.signals, blind):
                moves, states = blind, wider
            elif len(batch) > 1:
                batches += batch[len(batch) // 2 :], batch[: len(batch) // 2]
            else:
                needed |= {name: self.read.get(name, 0) + 1 for name in batch}
        self.read.clear()
        self.read.update(needed)
        return moves, states

    def _choice(self, name: str, possible: Bdd, states: Bdd) -> Bdd:
        manager = self.game.manager
        known = self.known.setdefault(name, [manager.false])
        high, low = assign(possible, {name: True}), assign(possible, {name: False})
        for function in known[:_REUSED_FUNCTIONS]:
            if states <= manager.ite(function, high, low):
                known.remove(function)
                break
        else:
            spend(len(possible))
            unwanted = [*self.game.latches, *self.game.signals(False)]
            on, off = narrowed(high & ~low, low & ~high, unwanted)
            care = manager.exist(states.support - on.support - off.support, states)
            function = between(*narrowed(on & care, off & care, unwanted))
        known.insert(0, function)
        return function
