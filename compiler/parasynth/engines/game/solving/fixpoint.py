"""Solves a game by one nested fixpoint for each node of its condition's Zielonka tree.

It is exact for any Emerson-Lei condition (Hausmann, Lehaut and Piterman, 2024). For a GR(1) condition
the tree has three levels, and this is the fixpoint of Piterman, Pnueli and Sa'ar (2006).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ...bdds import Bdd, is_empty
from ..construction.arena import Game
from ..construction.conditions import simplified
from .zielonka import Colours, ZielonkaTree


@dataclass(frozen=True)
class Step:
    """From `region`, make a `winning` move or an `allowed` one into `target`."""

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


def winning_plan(game: Game, states: Bdd | None = None) -> Plan | None:
    """How to win from all of `states`, by default the initial ones; None if the opponent wins from one."""
    initial = game.initial if states is None else states
    safe = safe_region(game.predecessors(game.winning, game.allowed), game.manager.true, initial)
    if not initial <= safe:
        return None
    allowed = game.allowed & game.into(safe)
    tree = ZielonkaTree(game.manager, simplified(game.condition, allowed & ~game.winning))
    plan = _Solver(game, tree).solve(tree.root, game.winning, allowed, initial)
    return plan if initial <= plan.region else None


def safe_region(predecessors: Callable[[Bdd], Bdd], region: Bdd, needed: Bdd | None) -> Bdd:
    """The largest part of `region` in which we can stay; or, sooner, a superset of it that lacks a needed state."""
    while (needed is None or needed <= region) and (smaller := region & predecessors(region)) != region:
        region = smaller
    return region


@dataclass(frozen=True)
class _Solver:
    game: Game
    tree: ZielonkaTree

    def solve(self, node: Colours, winning: Bdd, allowed: Bdd, needed: Bdd | None = None) -> Plan:
        """Solve the subgame whose `allowed` moves have only colours of `node`, as far as `needed` states matter."""
        solver = self._greatest if self.tree.wins(node) else self._least
        return solver(node, winning, allowed, needed)

    def _greatest(self, node: Colours, winning: Bdd, allowed: Bdd, needed: Bdd | None) -> Plan:
        predecessors = self.game.predecessors(winning, allowed)
        region = safe_region(predecessors, self.game.manager.true, needed)
        branches = self.tree.branches(node)
        plans: dict[int, Plan] = {}
        number = 0
        while len(plans) < len(branches) and not is_empty(region) and (needed is None or needed <= region):
            branch, inside = branches[number], allowed & self.game.into(region)
            plans[number] = self.solve(branch.child, winning | inside & branch.exits, inside & ~branch.exits)
            if not region <= plans[number].region:
                region = safe_region(predecessors, region & plans[number].region, needed)
                plans.clear()
            number = (number + 1) % len(branches)
        if len(plans) < max(1, len(branches)):
            return Step(region, winning, allowed, region)
        in_order = tuple(plans[number] for number in range(len(branches)))
        return Rotation(region, in_order, tuple(branch.exits for branch in branches))

    def _least(self, node: Colours, winning: Bdd, allowed: Bdd, needed: Bdd | None) -> Plan:
        predecessors = self.game.predecessors(winning, allowed)
        branches = self.tree.branches(node)
        region = self.game.manager.false
        layers: list[Plan] = []
        number = fruitless = 0
        while True:
            while not fruitless and (larger := region | predecessors(region)) != region:
                layers.append(Step(larger, winning, allowed, region))
                region = larger
            if (
                fruitless == len(branches)
                or region == self.game.manager.true
                or needed is not None
                and needed <= region
            ):
                return Descent(region, tuple(layers))
            if not fruitless:
                progress = winning | allowed & self.game.into(region)
            branch = branches[number]
            plan = self.solve(branch.child, progress, allowed & ~branch.exits)
            if plan.region <= region:
                fruitless += 1
            else:
                layers.append(plan)
                region, fruitless = region | plan.region, 0
            number = (number + 1) % len(branches)
