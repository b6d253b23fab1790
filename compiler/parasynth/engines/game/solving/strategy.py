"""From a winning plan to a permissive strategy: a set of moves such that every play within it is won.

A rotation through several goals gets a counter, unless one choice of moves serves them all.
Rotations at the same depth share a counter, because a play ends up inside one of them.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...bdds import Bdd, Manager, assign, conjoin, declare_beside, disjoin, restrict, settle_order
from ..construction.arena import Game, Turn
from .fixpoint import Descent, Plan, Rotation, Step, safe_region

# Up to this many goals and BDD nodes, each move also serves the later goals where it can. The cost is quadratic.
_EAGER_GOALS = 4
_EAGER_NODES = 8_000


@dataclass(frozen=True)
class Strategy:
    game: Game  # with the counters among its latches, and their next values as a last turn of ours
    moves: Bdd
    region: Bdd  # has the initial states; only a winning move leaves it


def permissive_strategy(game: Game, plan: Plan) -> Strategy:
    settle_order(game.manager)
    arena, (game, counters) = game, with_counters(game, plan)
    builder = _Builder(game, counters)
    if not isinstance(plan, Rotation) or len(plan.plans) == 1:
        return Strategy(game, builder.moves(plan, 0) | game.winning, plan.region)
    each, region = [builder.moves(part, 1) for part in plan.plans], plan.region
    if not _is_small(each):
        region = arena.reachable(arena.allowed & arena.into(region), region)
        each = [restrict(moves, region) for moves in each]
    if (memoryless := _all_at_once(game, each, region)) is not None:
        return memoryless
    return Strategy(game, builder.in_turn(plan, each, 0) | game.winning, region)


def with_counters(game: Game, plan: Plan) -> tuple[Game, list[list[str]]]:
    """The game with the plan's counters, and the bits of the counter at each depth."""
    counters = [[f"\0goal{depth}.{bit}" for bit in range(width)] for depth, width in enumerate(_widths(plan))]
    updates = {}
    for name in (name for counter in counters for name in counter):
        declare_beside(game.manager, name, None)
        updates[name] = declare_beside(game.manager, updated(name), name)
    turns = (*game.turns, Turn(True, tuple(map(updated, updates)))) if updates else game.turns
    return replace(game, turns=turns, latches={**game.latches, **updates}), counters


def updated(name: str) -> str:
    return f"{name}+"


def counter_codes(manager: Manager, counter: list[str], count: int) -> tuple[list[Bdd], list[Bdd]]:
    """For each of `count` goals, the states in which the counter is there, and the moves that send it there."""
    bits = counter[: (count - 1).bit_length()]
    codes = [manager.cube({name: bool(k >> bit & 1) for bit, name in enumerate(bits)}) for k in range(count)]
    becomes = [assign(code, {name: updated(name) for name in bits}) for code in codes]
    return [*codes[:-1], ~disjoin(manager, codes[:-1])], becomes


def _widths(plan: Plan) -> list[int]:
    """How many bits the counter at each depth needs."""
    if isinstance(plan, Step):
        return []
    below = [_widths(part) for part in (plan.layers if isinstance(plan, Descent) else plan.plans)]
    merged = [
        max(each[depth] for each in below if depth < len(each)) for depth in range(max(map(len, below), default=0))
    ]
    return merged if isinstance(plan, Descent) else [(len(plan.plans) - 1).bit_length(), *merged]


def _is_small(strategies: list[Bdd]) -> bool:
    return len(strategies) <= _EAGER_GOALS and sum(moves.dag_size for moves in strategies) <= _EAGER_NODES


def _length(plan: Plan) -> int:
    return len(plan.layers) if isinstance(plan, Descent) else 1


def _all_at_once(game: Game, strategies: list[Bdd], region: Bdd) -> Strategy | None:
    common, initial = game.manager.true, game.initial
    for moves in strategies:
        common &= moves
        region = safe_region(game.predecessors(game.winning, common), region, initial)
        if not initial <= region:
            return None
    return Strategy(game, common & game.into(region) | game.winning, region)


@dataclass(frozen=True)
class _Builder:
    game: Game
    counters: list[list[str]]

    def moves(self, plan: Plan, depth: int) -> Bdd:
        """The plan's moves from the states of its region; elsewhere they are arbitrary."""
        return self.game.completed(self._wanted(plan, depth))

    def _wanted(self, plan: Plan, depth: int) -> Bdd:
        if isinstance(plan, Step):
            return plan.winning | plan.allowed & self.game.into(plan.target)
        if isinstance(plan, Rotation):
            return self.in_turn(plan, [self.moves(part, depth + 1) for part in plan.plans], depth)
        covered, pieces = self.game.manager.false, []
        for layer in plan.layers:
            pieces.append(layer.region & ~covered & self._wanted(layer, depth))
            covered |= layer.region
        return disjoin(self.game.manager, pieces)

    def in_turn(self, plan: Rotation, each: list[Bdd], depth: int) -> Bdd:
        count, manager = len(each), self.game.manager
        if count == 1:
            return each[0]
        codes, becomes = counter_codes(manager, self.counters[depth], count)
        horizon = count if _is_small(each) else 1
        # A move that meets every goal may start afresh, and does so with the one that is quickest to meet again.
        nearest = min(range(count), key=lambda goal: _length(plan.plans[goal]))
        cases = []
        for current in range(count):
            ahead = [(current + step) % count for step in range(horizon)]
            moves = each[current]
            for later in ahead[1:]:
                both = moves & each[later]
                moves = manager.ite(self.game.forcing(both), both, moves)
            update = becomes[(current + 1) % count if horizon == 1 else nearest]
            for goal in reversed(ahead):
                update = manager.ite(plan.goals[goal], update, becomes[goal])
            cases.append(codes[current].implies(moves & update))
        return conjoin(manager, cases)
