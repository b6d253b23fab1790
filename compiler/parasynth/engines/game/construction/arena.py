"""The symbolic game of a problem. A state is a value of the latches, and a move adds a value of the signals."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from parasynth_hdl.model.formula import TRUE, Formula

from ....runtime.work import spend
from ...bdds import (
    Bdd,
    Manager,
    and_exists,
    assign,
    declare_beside,
    disjoin,
    from_formula,
    is_full,
    new_manager,
    restrict,
    tidied,
    trust_order,
)
from ...circuits.netlists import Logic
from ...circuits.reachability import reachable
from ...problem import Interface
from .clustering import Clustering, clustered_order
from .conditions import Condition, join, negated, with_values
from .monitors import Monitors
from .ordering import neighbourly_order, supports_of
from .pieces import decompose
from .steps import step_values, with_steps

# In BDD nodes: the work allowed for finding reachable states, and how it grows with the set of moves.
_REACHABILITY_BUDGET = 200_000
_BUDGET_PER_NODE = 20
_TRUSTED_NODES = 150_000


@dataclass(frozen=True)
class Turn:
    ours: bool
    signals: tuple[str, ...]


@dataclass(frozen=True)
class Game:
    """We win a play that makes a `winning` move after only `allowed` ones.

    We also win a play that makes `allowed` moves for ever and meets `condition`.
    """

    manager: Manager
    turns: tuple[Turn, ...]  # in the order of play within one cycle
    latches: Mapping[str, Bdd]  # each one's next value
    starts: tuple[frozenset[str], ...]  # the latches that are high in each initial state
    winning: Bdd
    allowed: Bdd
    condition: Condition
    clusters: tuple[frozenset[str], ...] = ()  # signals that belong together, if some look like a server's clients
    # If given, no play leaves these states but by a winning move, and all else is exact only for such plays.
    # The condition is then a simplified one.
    bounds: Bdd | None = None

    @property
    def initial(self) -> Bdd:
        return disjoin(self.manager, map(self.state, self.starts))

    @property
    def plausible(self) -> Bdd:
        """A cheap superset of the reachable states."""
        constants = {name: is_full(update) for name, update in self.latches.items() if update.var is None}
        return self.initial | self.manager.cube(constants)

    def state(self, high: frozenset[str]) -> Bdd:
        return self.manager.cube({name: name in high for name in self.latches})

    def signals(self, ours: bool) -> list[str]:
        return [name for turn in self.turns if turn.ours == ours for name in turn.signals]

    def latches_behind(self, moves: Bdd) -> dict[str, Bdd]:
        """The latches that `moves` depend on, directly or through other latches."""
        found: set[str] = set()
        waiting = moves.support
        while fresh := (waiting - found) & self.latches.keys():
            found |= fresh
            waiting = {name for latch in fresh for name in self.latches[latch].support}
        return {name: update for name, update in self.latches.items() if name in found}

    def into(self, region: Bdd) -> Bdd:
        """The moves that lead into `region`."""
        if self.bounds is not None:
            region = restrict(region, self.bounds)
        return tidied(assign(region, {name: self.latches[name] for name in region.support}))

    def reachable(self, moves: Bdd, otherwise: Bdd, start: Bdd | None = None, within: Bdd | None = None) -> Bdd:
        """The states of the plays within `moves`, up to a winning move; `otherwise` if they are costly to find."""
        budget = _REACHABILITY_BUDGET + _BUDGET_PER_NODE * moves.dag_size
        start = self.initial if start is None else start
        reached = reachable(self.latches, start, moves & ~self.winning, budget, within)
        return otherwise if reached is None else reached

    def completed(self, moves: Bdd) -> Bdd:
        """The allowed ones among `moves`, and all winning moves."""
        return self.winning | self.allowed & moves

    def forcing(self, moves: Bdd, first_turn: int = 0) -> Bdd:
        """The positions, just before that turn, from which we can force one of `moves`."""
        return _quantified(moves, self.turns[first_turn:])

    def predecessors(self, winning: Bdd, allowed: Bdd) -> Callable[[Bdd], Bdd]:
        """From a region to the states where we can force a `winning` move or an `allowed` one into the region."""
        *earlier, last = self.turns
        if last.ours:
            can_win = self.manager.exist(last.signals, winning)
            return lambda region: _quantified(can_win | and_exists(allowed, self.into(region), last.signals), earlier)
        can_win = ~self.manager.exist(last.signals, ~winning & ~allowed)
        undecided = allowed & ~winning
        return lambda region: _quantified(can_win & ~and_exists(undecided, ~self.into(region), last.signals), earlier)

    def answerable(self, moves: Bdd) -> Bdd:
        """The positions before the last turn, which must be ours, that have an allowed one of `moves`."""
        spend(self._allowed_nodes)
        return and_exists(self.allowed, moves, self.turns[-1].signals)

    def forcing_answer(self, positions: Bdd) -> Bdd:
        """The states from which we can force one of those `positions`, or one that has a winning move."""
        if len(self.turns) == 1:
            return positions | ~self.open_positions
        *earlier, theirs, _ = self.turns
        return _quantified(~and_exists(self.open_positions, ~tidied(positions), theirs.signals), earlier)

    @cached_property
    def open_positions(self) -> Bdd:
        """The positions before the last turn that have no winning move."""
        return ~self.manager.exist(self.turns[-1].signals, self.winning)

    @cached_property
    def _allowed_nodes(self) -> int:
        return len(self.allowed)

    @property
    def we_answer(self) -> bool:
        """Whether a cycle ends with a turn of ours, straight after the opponent's if there is one."""
        return self.turns[-1].ours and not any(turn.ours for turn in self.turns[-2:-1])

    def played_by(self, logic: Logic) -> Game:
        """With the latches of a circuit beside our own. Its outputs are not yet tied to its wires."""
        starts = tuple(ours | theirs for ours, theirs in zip(self.starts, logic.starts, strict=True))
        return replace(self, latches={**self.latches, **logic.latches}, starts=starts)

    def dual(self) -> Game:
        """The same game from the opponent's side."""
        turns = tuple(Turn(not turn.ours, turn.signals) for turn in self.turns)
        lost, undecided = ~self.winning & ~self.allowed, self.allowed & ~self.winning
        return replace(self, turns=turns, winning=lost, allowed=undecided, condition=negated(self.condition))


def _quantified(moves: Bdd, turns: Sequence[Turn]) -> Bdd:
    for turn in reversed(turns):
        moves = moves.bdd.quantify(tidied(moves), turn.signals, forall=not turn.ours)
    return moves


def _avoiding(manager: Manager, fatal: Sequence[Bdd], steps: Mapping[str, Bdd]) -> Bdd:
    if not steps:
        return ~disjoin(manager, fatal)
    # The small sets join the large one singly, so that sifting can keep up.
    moves = manager.true
    for each in sorted((assign(each, steps) for each in fatal), key=len, reverse=True):
        moves = tidied(moves & ~each)
    return moves


def build_games(interface: Interface, formulas: Sequence[Formula], clustering: bool = True) -> list[Game]:
    """A game for each formula. They have the same latches."""
    formulas, steps = with_steps(formulas)
    decomposition = decompose(formulas)
    supports = supports_of(decomposition, steps)
    order, clusters, alike = (clustering and clustered_order(supports)) or Clustering(neighbourly_order(supports))
    manager = new_manager([*steps, *order, *interface.inputs, *interface.outputs])
    if clusters:
        trust_order(manager, _TRUSTED_NODES)
    monitors = Monitors(manager, decomposition)
    values = step_values(manager, steps, monitors.previous)
    watches = [monitors.watch(root) for root in decomposition.roots]
    latches = {name: tidied(assign(update, values)) for name, update in monitors.latches.items()}
    starts, well_started = [], manager.true
    for number, start in enumerate(interface.starts):
        selector = f"\0start{number}"
        starts.append(frozenset() if start is TRUE else frozenset({selector}))
        if start is not TRUE:
            latches[selector] = manager.false
            well_started &= declare_beside(manager, selector, None).implies(from_formula(manager, start))
    moore = tuple(name for name in interface.outputs if name in interface.moore)
    mealy = tuple(name for name in interface.outputs if name not in interface.moore)
    turns = (Turn(True, moore), Turn(False, interface.inputs), *([Turn(True, mealy)] if mealy else []))
    games = []
    for watch in watches:
        allowed = well_started & _avoiding(manager, watch.fatal, values)
        condition = with_values(join(True, watch.conditions), values)
        game = Game(manager, turns, latches, tuple(starts), manager.false, allowed, condition)
        games.append(replace(game, clusters=clusters) if alike else game)
    return games
