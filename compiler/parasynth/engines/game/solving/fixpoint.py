"""Solves a game by one nested fixpoint for each node of its condition's Zielonka tree.

It is exact for any Emerson-Lei condition (Hausmann, Lehaut and Piterman, 2024). For a GR(1) condition
the tree has three levels, and this is the fixpoint of Piterman, Pnueli and Sa'ar (2006).

A deeper tree can have factorially many nodes. There each subgame is cut down to its undecided states, continues at
the node of the colours that are left in it, and is solved only once.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from ...bdds import Bdd, is_empty
from ..construction.arena import Game
from ..construction.conditions import simplified
from .zielonka import Colours, ZielonkaTree

_PRUNED_DEPTH = 4


@dataclass(frozen=True)
class Step:
    """From `region`, make a `winning` move or an `allowed` one into `target`.

    Both are meant within the game's allowed moves, and its own winning moves are always welcome. Leaving those
    two large sets out keeps a plan small.
    """

    region: Bdd
    winning: Bdd
    allowed: Bdd
    target: Bdd


@dataclass(frozen=True)
class Descent:
    """Follow the first of the layers whose region has the state."""

    region: Bdd
    layers: tuple[Plan, ...]


@dataclass(frozen=True)
class Rotation:
    """Follow each plan in turn, until a move in its goal."""

    region: Bdd
    plans: tuple[Plan, ...]
    goals: tuple[Bdd, ...]


Plan = Step | Descent | Rotation


def step_count(plan: Plan) -> int:
    if isinstance(plan, Step):
        return 1
    return sum(map(step_count, plan.layers if isinstance(plan, Descent) else plan.plans))


def winning_plan(game: Game, states: Bdd | None = None) -> Plan | None:
    """How to win from all of `states`, by default the initial ones; None if the opponent wins from one."""
    initial = game.initial if states is None else states
    if (safe := game.bounds) is None:
        safe = safe_region(game.predecessors(game.winning, game.allowed), game.manager.true, initial)
    if not initial <= safe:
        return None
    allowed = game.allowed & game.into(safe)
    condition = simplified(game.condition, allowed & ~game.winning) if game.bounds is None else game.condition
    tree = ZielonkaTree(game.manager, condition)
    pruning = tree.has_depth(_PRUNED_DEPTH)
    if pruning and game.bounds is None:
        safe &= game.reachable(allowed, safe, initial)
    whole = _Subgame(safe, game.manager.false, game.manager.true, game.manager.false)
    plan = _Solver(game, tree, pruning).solve(tree.root, whole, initial)
    return plan if initial <= plan.region else None


def safe_region(predecessors: Callable[[Bdd], Bdd], region: Bdd, needed: Bdd | None) -> Bdd:
    """The largest part of `region` in which we can stay; or, sooner, a superset of it that lacks a needed state."""
    while (needed is None or needed <= region) and (smaller := region & predecessors(region)) != region:
        region = smaller
    return region


class _Subgame(NamedTuple):
    """A play that leaves `states` by any but a `winning` move is lost. The moves are meant as in a `Step`."""

    states: Bdd
    winning: Bdd
    allowed: Bdd
    escapes: Bdd  # the positions from which we can answer with one of `winning`


@dataclass(frozen=True)
class _Solver:
    game: Game
    tree: ZielonkaTree
    pruning: bool
    solved: dict[tuple[Colours, Bdd, Bdd, Bdd], Plan] = field(default_factory=dict)

    def solve(self, node: Colours, subgame: _Subgame, needed: Bdd | None = None) -> Plan:
        """Solve a subgame in which only colours of `node` can recur, as far as `needed` states matter."""
        solver = self._greatest if self.tree.wins(node) else self._least
        if not self.pruning or needed is not None:
            return solver(node, subgame, needed)
        states, winning, allowed, escapes = subgame
        # In a bounded game the sets of moves are small only as long as they do not spell out the states.
        if self.game.bounds is None:
            subgame = _Subgame(states, winning & states, allowed & states & ~winning, escapes)
        if (key := (node, *subgame[:3])) not in self.solved:
            self.solved[key] = solver(node, subgame, None)
        return self.solved[key]

    def _remaining(self, node: Colours, subgame: _Subgame) -> Colours:
        states, winning, allowed, _ = subgame
        lasting = states & self.game.allowed & ~self.game.winning & allowed & ~winning & self.game.into(states)
        return self.tree.colours_of(lasting, node)

    def _predecessors(self, subgame: _Subgame) -> Callable[[Bdd], Bdd]:
        game, (_, winning, allowed, escapes) = self.game, subgame
        if not game.we_answer:
            return game.predecessors(game.completed(winning), game.allowed & allowed)
        # The game's own large sets of moves take part only in quantifications, and no product with them is kept.
        return lambda region: game.forcing_answer(escapes | game.answerable(allowed & game.into(region)))

    def _also_winning(self, subgame: _Subgame, moves: Bdd) -> _Subgame:
        escapes = subgame.escapes | self.game.answerable(moves) if self.game.we_answer else subgame.escapes
        return subgame._replace(winning=subgame.winning | moves, escapes=escapes)

    def _greatest(self, node: Colours, subgame: _Subgame, needed: Bdd | None) -> Plan:
        states, winning, allowed, _ = subgame
        predecessors = self._predecessors(subgame)
        region = safe_region(predecessors, states, needed)
        branches = self.tree.branches(node)
        plans: dict[int, Plan] = {}
        number = 0
        while len(plans) < len(branches) and not is_empty(region) and (needed is None or needed <= region):
            if not plans:
                inside = allowed & self.game.into(region)
                rest = subgame._replace(states=region, allowed=inside)
                if self.pruning and (fewer := self._remaining(node, rest)) != node:
                    return self.solve(fewer, rest, needed)
            branch = branches[number]
            below = self._also_winning(rest, inside & branch.exits)._replace(allowed=inside & ~branch.exits)
            plans[number] = self.solve(branch.child, below)
            if not region <= plans[number].region:
                region = safe_region(predecessors, region & plans[number].region, needed)
                plans.clear()
            number = (number + 1) % len(branches)
        if len(plans) < max(1, len(branches)):
            return Step(region, winning, allowed, region)
        in_order = tuple(plans[number] for number in range(len(branches)))
        return Rotation(region, in_order, tuple(branch.exits for branch in branches))

    def _least(self, node: Colours, subgame: _Subgame, needed: Bdd | None) -> Plan:
        states, winning, allowed, _ = subgame
        predecessors = self._predecessors(subgame)
        region = self.game.manager.false
        layers: list[Plan] = []
        number = fruitless = 0
        while True:
            while not fruitless and (larger := region | states & predecessors(region)) != region:
                layers.append(Step(larger, winning, allowed, region))
                region = larger
            if (states if needed is None else needed) <= region:
                return Descent(region, tuple(layers))
            if not fruitless:
                rest = self._also_winning(subgame, allowed & self.game.into(region))
                rest = rest._replace(states=states & ~region if self.pruning else states)
                if self.pruning and (fewer := self._remaining(node, rest)) != node:
                    plan = self.solve(fewer, rest, None if needed is None else needed & ~region)
                    return Descent(region | plan.region, (*layers, plan))
            branches = self.tree.branches(node)
            if fruitless == len(branches):
                return Descent(region, tuple(layers))
            branch = branches[number]
            plan = self.solve(branch.child, rest._replace(allowed=allowed & ~branch.exits))
            if plan.region <= region:
                fruitless += 1
            else:
                layers.append(plan)
                region, fruitless = region | plan.region, 0
            number = (number + 1) % len(branches)
