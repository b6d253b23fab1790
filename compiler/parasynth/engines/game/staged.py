"""A game in which the machine and its environment take several turns within a cycle, played with preferences.

The ordinary engine takes any winning strategy. Here the caller says which moves it would rather see, and gets
them wherever they keep the game won.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from parasynth_hdl.circuits import cofactored
from parasynth_hdl.model.aig import LOW
from parasynth_hdl.model.formula import Formula, names_in
from parasynth_hdl.model.machine import Controller

from ..bdds import Bdd, from_formula
from ..circuits.netlists import logic_of
from ..circuits.reachability import reachable
from ..circuits.shrink import shrink, table_controller
from ..circuits.state_tables import with_machine
from ..problem import Interface, Problem
from .construction.arena import Game, Turn, build_games
from .extraction.circuits import symbolic_controller
from .extraction.functions import strategy_logic
from .quick import reduced_win
from .solving.reductions import aftermath_of
from .solving.strategy import Strategy, permissive_strategy

_CHECK_NODES = 200_000
_LATCH_COST = 3


@dataclass(frozen=True)
class StagedProblem:
    """In a cycle come the Moore outputs, the inputs, the `offers`, the `replies`, and then the other outputs."""

    problem: Problem
    offers: tuple[str, ...]  # some of the outputs
    replies: tuple[str, ...]  # some of the inputs
    rules: Formula  # Boolean; the environment keeps it in every cycle
    preferences: tuple[Formula, ...]  # Boolean, the most important first


def staged_win(staged: StagedProblem) -> Controller | None:
    interface = staged.problem.interface
    (game,) = build_games(interface, [staged.problem.formula])
    game = replace(game, turns=tuple(_turns(staged)))
    rules, aftermath = from_formula(game.manager, staged.rules), aftermath_of(game)
    before = aftermath.before()
    won = reduced_win(replace(before, winning=before.winning | ~rules, allowed=before.allowed & rules))
    if won is None:
        return None
    strategy = _preferring(permissive_strategy(*won), staged.preferences)
    # A circuit that takes no notice of a broken assumption is smaller, and often keeps its promises anyway.
    controller = _controller(strategy, interface)
    if not aftermath.trivial and not _keeps_promises(controller, game, rules):
        controller = _controller(aftermath.appended_to(strategy), interface)
    return _recoded(with_machine(controller, interface.moore), staged)


def _recoded(controller: Controller, staged: StagedProblem) -> Controller:
    """The smaller of the circuit and one that is built from its least table."""
    if controller.machine is None or len(controller.circuit.latches) < 2:
        return controller
    tabled = table_controller(controller.machine)
    # An offer does not depend on the replies, but gates from a table may still read them.
    cut = cofactored(tabled.circuit, staged.offers, dict.fromkeys(staged.replies, LOW))
    return min(controller, shrink(replace(tabled, circuit=cut)), key=_area)


def _area(controller: Controller) -> int:
    return len(controller.circuit.gates) + _LATCH_COST * len(controller.circuit.latches)


def _turns(staged: StagedProblem) -> Iterator[Turn]:
    interface = staged.problem.interface
    yield Turn(True, tuple(name for name in interface.outputs if name in interface.moore))
    yield Turn(False, tuple(name for name in interface.inputs if name not in staged.replies))
    yield Turn(True, staged.offers)
    yield Turn(False, staged.replies)
    if late := tuple(name for name in interface.outputs if name not in interface.moore and name not in staged.offers):
        yield Turn(True, late)


def _preferring(strategy: Strategy, preferences: Sequence[Formula]) -> Strategy:
    game, moves = strategy.game, strategy.moves
    for preference in preferences:
        named = set(names_in(preference))
        turn = max((k for k, each in enumerate(game.turns) if named.intersection(each.signals)), default=0)
        both = moves & (from_formula(game.manager, preference) | game.winning)
        moves = game.manager.ite(game.forcing(both, turn), both, moves)
    return replace(strategy, moves=moves)


def _controller(strategy: Strategy, interface: Interface) -> Controller:
    return symbolic_controller(replace(strategy_logic(strategy), outputs=interface.outputs))


def _keeps_promises(controller: Controller, game: Game, rules: Bdd) -> bool:
    logic = logic_of(controller, game.manager)
    loop = replace(game, latches=game.latches_behind(game.allowed)).played_by(logic)
    states = reachable(loop.latches, loop.initial, logic.wiring & rules, _CHECK_NODES)
    return states is not None and states & logic.wiring & rules <= game.allowed
