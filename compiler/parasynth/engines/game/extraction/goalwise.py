"""Logic for a game too large to hold all of a strategy's moves in one BDD.

Outputs that safety alone dictates get one function each. The others are chosen for one goal at a time, and the
goal counter selects among them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ....runtime.work import spend
from ...bdds import Bdd, Manager, and_exists, assign, disjoin
from ...circuits.netlists import Logic
from ..construction.arena import Game
from ..solving.fixpoint import Plan, Rotation, Step
from ..solving.strategy import counter_codes, updated, with_counters
from .choosing import Chooser
from .functions import between, narrowed, needed_logic

_FEW_SIGNALS = 8  # for these, blinding the moves costs more than it saves on each function


def goalwise_logic(game: Game, plan: Plan) -> Logic:
    """All our signals must be set after the opponent's."""
    manager, region = game.manager, plan.region
    dictated, winning = _dictated(game, region)
    counted, counters = with_counters(game, plan)
    counting = _counting(manager, plan, counters[0]) if isinstance(plan, Rotation) else {}
    free = [name for name in counted.signals(True) if name not in dictated]
    chooser = Chooser(counted, [name for name in free if name not in counting], len(free) > _FEW_SIGNALS)
    builder = _Builder(counted, list(dictated), chooser.signals)
    cases: dict[str, list[Bdd]] = {name: [] for name in chooser.signals}
    for code, moves in builder.by_goal(plan, counters):
        for name, function in chooser.functions(winning | moves & game.open_positions, region).items():
            cases[name].append(code & function)
    wires = {name: disjoin(manager, each) for name, each in cases.items()}
    return needed_logic(counted, wires | dictated | counting, manager.true)


def _counting(manager: Manager, plan: Rotation, counter: list[str]) -> dict[str, Bdd]:
    """The next value of each bit of a counter that goes on when its goal is met."""
    codes, _ = counter_codes(manager, counter, len(plan.plans))
    steps = disjoin(manager, (code & step for code, step in zip(codes, _steps(manager, plan, counter), strict=True)))
    names = [updated(name) for name in counter]
    return {name: manager.exist(names, steps & manager.var(name)) for name in names}


def _steps(manager: Manager, plan: Rotation, counter: list[str]) -> list[Bdd]:
    """For each goal, how a move sets the counter."""
    _, becomes = counter_codes(manager, counter, len(plan.plans))
    return list(map(manager.ite, plan.goals, becomes[1:] + becomes[:1], becomes))


def _demands(moves: Bdd, signal: str) -> tuple[Bdd, Bdd]:
    """Where the signal must be high to make one of the moves, and where low."""
    high, low = assign(moves, {signal: True}), assign(moves, {signal: False})
    return high & ~low, low & ~high


def _dictated(game: Game, region: Bdd) -> tuple[dict[str, Bdd], Bdd]:
    """Functions for the last turn's signals that the others leave no choice in, and the winning moves without them.

    Each function reads only those before it. It makes a winning move if there is one, or else the allowed one.
    """
    manager, winning, allowed = game.manager, game.winning, game.allowed
    signals = [*game.signals(False), *game.signals(True)]
    functions: dict[str, Bdd] = {}
    for name in reversed(game.turns[-1].signals):
        spend(len(allowed))
        high, low = assign(allowed, {name: True}), assign(allowed, {name: False})
        won = manager.exist([name], winning)
        if not and_exists(high & low, ~won, signals) <= ~region:
            continue
        function = _function(high & ~low, low & ~high)
        if not and_exists(won, ~assign(winning, {name: function}), signals) <= ~region:
            on, off = _demands(winning, name)
            function = _function(region & (on | high & ~won), region & (off | low & ~won))
        functions[name] = function
        winning, allowed = won, high | low
    return dict(reversed(functions.items())), winning


def _function(on: Bdd, off: Bdd) -> Bdd:
    spend(len(on) + len(off))
    return between(*narrowed(on, off, sorted(on.support | off.support, key=on.bdd.level_of_var, reverse=True)))


@dataclass(frozen=True)
class _Builder:
    """Sets of allowed moves that follow a plan, without the dictated signals."""

    game: Game
    dictated: Sequence[str]
    chosen: Sequence[str]

    def by_goal(self, plan: Plan, counters: Sequence[list[str]]) -> Iterator[tuple[Bdd, Bdd]]:
        """Values of the outermost counter, with the moves for them."""
        manager = self.game.manager
        if isinstance(plan, Rotation):
            codes, _ = counter_codes(manager, counters[0], len(plan.plans))
            return zip(codes, (self._moves(part, counters[1:], manager.true) for part in plan.plans), strict=True)
        moves = self._moves(plan, counters, manager.true)
        return ((code, rest) for rest, code in _cofactors(moves, counters[0] if counters else []).items())

    def _moves(self, plan: Plan, counters: Sequence[list[str]], counting: Bdd) -> Bdd:
        game, manager = self.game, self.game.manager
        if isinstance(plan, Step):
            spend(len(game.allowed))
            wanted = plan.winning | plan.allowed & game.into(plan.target)
            return and_exists(game.allowed, wanted & counting, self.dictated)
        if isinstance(plan, Rotation):
            codes, _ = counter_codes(manager, counters[0], len(plan.plans))
            turns = zip(codes, plan.plans, _steps(manager, plan, counters[0]), strict=True)
            return disjoin(
                manager, (code & self._moves(part, counters[1:], counting & step) for code, part, step in turns)
            )
        # The first layer that has a move is as good as the state's own, and is told from fewer latches.
        moves = served = manager.false
        for layer in plan.layers:
            offered = self._moves(layer, counters, counting)
            moves = manager.ite(served, moves, offered)
            served |= manager.exist(self.chosen, offered)
        return moves


def _cofactors(function: Bdd, names: Sequence[str]) -> Mapping[Bdd, Bdd]:
    """What is left of the function for any values of `names`, and the values that leave it."""
    manager = function.bdd
    found = {function: manager.true}
    for name in names:
        previous, found = found, {}
        for rest, values in previous.items():
            for value in (False, True):
                cofactor = assign(rest, {name: value})
                found[cofactor] = found.get(cofactor, manager.false) | values & manager.cube({name: value})
    return found
