"""A circuit that pursues the goals in turn, each in its own projection of the game.

A goal counts as met only by a move into the states from which every goal can be pursued.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...bdds import Bdd, declare_beside, disjoin
from ...circuits.netlists import Logic
from ..construction.arena import Game
from ..extraction.choosing import Chooser
from ..extraction.functions import needed_logic
from .dictation import dictation_of
from .goals import goals_of, secrets_of, signals_behind
from .projection import Projection, Pursuit, rules_of

_MET = "\0met"


def clientwise_logic(game: Game) -> Logic | None:
    """None proves nothing. All our signals must be set after the opponent's."""
    goals = goals_of(game)
    secrets = secrets_of(game, goals)
    if len(secrets) < 2 or (dictation := dictation_of(game, secrets)) is None:
        return None
    rules = rules_of(game, dictation)
    projections = []
    for goal in goals:
        read = signals_behind(game, goal.moves).intersection(game.signals(False))
        hidden = frozenset().union(*(names for client, names in secrets.items() if client.isdisjoint(read)))
        projections.append(Projection(rules, goal, hidden))
    if (pursuits := _pursuits(game, projections, rules.bounds)) is None:
        return None
    return _logic(game, dictation.functions, projections, pursuits)


def _pursuits(game: Game, projections: Sequence[Projection], common: Bdd) -> list[Pursuit] | None:
    """They all start and end in the largest possible part of the `common` states."""
    initial = game.initial
    pursuits: dict[Projection, Pursuit] = {}
    ends: dict[Projection, Bdd] = {}
    before = None
    while common != before:
        before = common
        for projection in projections:
            if (known := projection.known(common)) != ends.get(projection):
                states = pursuits[projection].region if projection in pursuits else projection.states
                ends[projection], pursuits[projection] = known, projection.pursuit(known, states)
                common &= pursuits[projection].region
                if not initial <= common:
                    return None
    return list(pursuits.values())


def _logic(
    game: Game, dictated: dict[str, Bdd], projections: Sequence[Projection], pursuits: Sequence[Pursuit]
) -> Logic:
    manager = game.manager
    counter = [f"\0goal{bit}" for bit in range((len(projections) - 1).bit_length())]
    for name in (_MET, *counter):
        declare_beside(manager, name, None)
    met = manager.var(_MET)
    signals = [*(name for name in game.signals(True) if name not in dictated), _MET]
    chooser = Chooser(game, signals, blinding=True)
    codes = [
        manager.cube({name: bool(k >> bit & 1) for bit, name in enumerate(counter)}) for k in range(len(projections))
    ]
    cases: dict[str, list[Bdd]] = {name: [] for name in signals}
    for code, projection, (region, meeting, approaching) in zip(codes, projections, pursuits, strict=True):
        moves = projection.sound_ones(manager.ite(met, meeting, approaching))
        for name, function in chooser.functions(moves, region).items():
            cases[name].append(code & function)
    wires = {name: disjoin(manager, each) for name, each in cases.items()}
    counting, carry = {}, met
    for name in counter:
        counting[name] = ~(met & codes[-1]) & ~carry.equiv(manager.var(name))
        carry &= manager.var(name)
    return needed_logic(replace(game, latches={**game.latches, **counting}), wires | dictated, manager.true)
