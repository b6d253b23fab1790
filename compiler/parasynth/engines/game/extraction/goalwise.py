"""Logic for a game too large to hold all of a strategy's moves in one BDD.

Outputs that safety alone dictates get one function each. The others are chosen for one goal at a time, with the
function of an earlier goal wherever that will do, and the goal counter selects among them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ....runtime.work import spend
from ...bdds import Bdd, Manager, and_exists, assign, disjoin, restrict
from ...circuits.netlists import Logic
from ..construction.arena import Game
from ..construction.conditions import leaves
from ..solving.fixpoint import Plan, Rotation, Step
from ..solving.strategy import counter_codes, updated, with_counters
from .functions import between, narrowed, needed_logic

_REUSED_FUNCTIONS = 3
_FEW_SIGNALS = 8  # for these, blinding the moves costs more than it saves on each function


def goalwise_logic(game: Game, plan: Plan) -> Logic:
    """All our signals must be set after the opponent's."""
    manager, region = game.manager, plan.region
    dictated, winning = _dictated(game, region)
    counted, counters = with_counters(game, plan)
    counting = _counting(manager, plan, counters[0]) if isinstance(plan, Rotation) else {}
    free = [name for name in counted.signals(True) if name not in dictated]
    chooser = _Chooser(counted, region, [name for name in free if name not in counting], len(free) > _FEW_SIGNALS)
    builder = _Builder(counted, list(dictated), chooser.signals)
    cases: dict[str, list[Bdd]] = {name: [] for name in chooser.signals}
    for code, moves in builder.by_goal(plan, counters):
        for name, function in chooser.functions(winning | moves & game.open_positions).items():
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


@dataclass(frozen=True)
class _Chooser:
    game: Game
    region: Bdd
    signals: Sequence[str]  # in the order of play
    blinding: bool
    known: dict[str, list[Bdd]] = field(default_factory=dict)  # each signal's functions so far, the last used first
    read: dict[str, int] = field(default_factory=dict)  # for how many goals in a row a latch or input was needed

    def functions(self, moves: Bdd) -> dict[str, Bdd]:
        """A function of the latches and inputs for each signal, which together make one of the moves."""
        manager = self.game.manager
        if self.blinding:
            moves, states = self._blinded(moves)
        else:
            moves, states = min(moves, restrict(moves, self.region), key=len), self.region
        chosen = {}
        for place, name in enumerate(self.signals):
            spend(len(moves))
            chosen[name] = self._choice(name, manager.exist(self.signals[place + 1 :], moves), states)
            moves = assign(moves, {name: chosen[name]})
        return chosen

    def _blinded(self, moves: Bdd) -> tuple[Bdd, Bdd]:
        """Fewer moves, which depend on fewer latches and inputs, and the region as far as the others tell."""
        manager, states = self.game.manager, self.region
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
