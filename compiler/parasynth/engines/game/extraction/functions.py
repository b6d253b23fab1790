"""From a permissive strategy to one function for each output, reading as little as possible.

The freedom comes from moves that the strategy leaves open, from unreachable states, and from
whatever follows a winning move.
"""

from __future__ import annotations

from collections.abc import Iterable

from ...bdds import Bdd, assign, is_empty, is_full, restrict
from ...circuits.netlists import Logic
from ..construction.arena import Game
from ..solving.strategy import Strategy

# In BDD nodes: above these sizes, a step that only makes the circuit smaller is left out.
_SEARCH_NODES = 12_000
_NARROWING_NODES = 30_000
_INTRICATE_NODES, _INTRICATE_RATIO = 1_000, 3


def strategy_logic(strategy: Strategy) -> Logic:
    game, states = strategy.game, _served_states(strategy)
    moves = _blinded(game, strategy.moves, states)
    wires, cases = _choose_wires(game, moves, states)
    if cases.dag_size >= _SEARCH_NODES:
        return needed_logic(game, wires, states)
    return needed_logic(game, wires, cases & ~_indifferent(game) & game.reachable(cases, states))


def _served_states(strategy: Strategy) -> Bdd:
    """The states for which outputs are chosen: few, unless that set is far more intricate than the moves.

    Functions that are fitted to such a set read few signals, but take on its intricacy.
    """
    game, moves, states = strategy.game, strategy.moves, strategy.region
    intricate = max(_INTRICATE_NODES, _INTRICATE_RATIO * moves.dag_size)
    if moves.dag_size < _SEARCH_NODES and states.dag_size <= intricate:
        states = game.reachable(moves, states)
    return states if states.dag_size <= intricate else min(states, game.forcing(moves), key=len)


def _indifferent(game: Game) -> Bdd:
    """Winning moves, except where a choice of ours is what makes all the remaining moves win."""
    moves = game.winning
    later: list[str] = []
    for turn in reversed(game.turns):
        if turn.ours:
            settled = game.manager.forall(later, moves)
            moves &= ~settled | game.manager.forall(turn.signals, settled)
        later += turn.signals
    return moves


def _blinded(game: Game, moves: Bdd, states: Bdd) -> Bdd:
    """Fewer moves, which depend on fewer latches and inputs. Outside `states` they are arbitrary."""
    simpler = restrict(moves, states)
    if max(simpler.dag_size, states.dag_size) > _SEARCH_NODES or (moves := simpler | ~states).dag_size > _SEARCH_NODES:
        return simpler
    # What the opponent sets before our first choice need not be quantified to see that every case is covered.
    first = next((number for number, turn in enumerate(game.turns) if turn.ours and turn.signals), len(game.turns))
    for name in (*reversed(list(game.latches)), *game.signals(False)):
        blind = game.manager.forall([name], moves)
        if blind != moves and blind.dag_size <= _SEARCH_NODES and is_full(game.forcing(blind, first)):
            moves = blind
    return moves


def _choose_wires(game: Game, moves: Bdd, states: Bdd) -> tuple[dict[str, Bdd], Bdd]:
    """A function for each of our signals; and, if it stays small, the set of moves that they make from `states`."""
    manager = game.manager
    wires: dict[str, Bdd] = {}
    cases = states
    for number, turn in enumerate(game.turns):
        if not turn.ours:
            continue
        options = [game.forcing(moves, number + 1)]
        for name in turn.signals[:0:-1]:
            options.append(manager.exist([name], options[-1]))
        for name, possible in zip(turn.signals, reversed(options), strict=False):
            high, low = assign(possible, {name: True}), assign(possible, {name: False})
            # Later signals are still unconstrained in `cases`, so the function cannot come to read them.
            care = cases if cases.dag_size < _SEARCH_NODES else states
            on, off = high & ~low & care, low & ~high & care
            if max(on.dag_size, off.dag_size) < _NARROWING_NODES:
                on, off = narrowed(on, off, [*game.latches, *wires, *game.signals(False)])
            wires[name] = between(on, off)
            if care is cases:
                cases &= manager.var(name).equiv(wires[name])
    return wires, cases


def narrowed(on: Bdd, off: Bdd, names: Iterable[str]) -> tuple[Bdd, Bdd]:
    """Larger sets, still disjoint, which do not depend on as many of `names` as a greedy search can drop."""
    manager, support = on.bdd, on.support | off.support
    batches = [[name for name in names if name in support]]
    while batches:
        batch = batches.pop()
        if (wider := manager.exist(batch, on)) <= ~off:
            on, off = wider, manager.exist(batch, off)
        elif len(batch) > 1:
            middle = len(batch) // 2
            batches += batch[middle:], batch[:middle]
    return on, off


def between(on: Bdd, off: Bdd) -> Bdd:
    if is_empty(on):
        return on
    return min(on, ~off, restrict(on, on | off), key=lambda function: function.dag_size)


def needed_logic(game: Game, wires: dict[str, Bdd], care: Bdd) -> Logic:
    """The wires and latches that the outputs depend on, each simplified within `care`."""
    outputs = tuple(name for name in game.signals(True) if not name.startswith("\0"))
    functions = {**wires, **game.latches}
    needed: dict[str, Bdd] = {}
    waiting = list(outputs)
    while waiting:
        if (name := waiting.pop(0)) in needed or name not in functions:
            continue
        function = functions[name]
        if max(care.dag_size, function.dag_size) < _SEARCH_NODES:
            # A wire must not come to read a signal that is set after it.
            readable = function.support | (set() if name in wires else {name, *needed, *waiting})
            function = _simplest(function, care, readable, [each for each in functions if each not in needed])
        needed[name] = function
        waiting += sorted(function.support)
    latches = {name: needed[name] for name in game.latches if name in needed}
    kept_wires = {name: needed[name] for name in wires if name in needed}
    care = game.manager.exist(functions.keys() - needed.keys(), care)
    starts = tuple(start.intersection(latches) for start in game.starts)
    return Logic(game.manager, tuple(game.signals(False)), outputs, kept_wires, latches, starts, care)


def _simplest(function: Bdd, care: Bdd, readable: set[str], unwanted: list[str]) -> Bdd:
    """A function that agrees within `care`, reads only `readable`, and as few `unwanted` as possible."""
    care = function.bdd.exist(care.support - readable, care)
    own = function.support
    order = [*(name for name in unwanted if name in own), *sorted(readable - own), *sorted(own)]
    return between(*narrowed(function & care, ~function & care, dict.fromkeys(order)))
