"""Synthesis by Spot's explicit parity games (Renkin et al., Improvements to ltlsynt, 2022). It is complete for LTL."""

from __future__ import annotations

from collections.abc import Sequence

import spot
from spot import buddy

from parasynth_hdl.model.formula import Formula, names_in
from parasynth_hdl.model.machine import Edge, Machine, State

from ..proof.spot_bridge import SpotAutomaton, label_cubes, label_formulas, to_spot

# How a deterministic automaton with any acceptance becomes a parity automaton.
CONSTRUCTIONS = {"acd": spot.synthesis_info.algo_ACD, "lar": spot.synthesis_info.algo_LAR}


def won_game(formula: Formula, outputs: Sequence[str], construction: str) -> SpotAutomaton | None:
    """The solved game of a Mealy problem, or None if the environment wins it."""
    settings = spot.synthesis_info()
    settings.s = CONSTRUCTIONS[construction]
    mentioned = set(names_in(formula))
    game = spot.ltl_to_game(to_spot(formula), [name for name in outputs if name in mentioned], settings)
    return game if spot.solve_game(game, settings) else None


def mealy_machine(game: SpotAutomaton, inputs: tuple[str, ...], outputs: tuple[str, ...]) -> Machine:
    machine = _reduced_strategy(game)
    driven = spot.get_synthesis_outputs(machine)
    as_formula = label_formulas(machine)
    states = []
    for number in range(machine.num_states()):
        edges = []
        for edge in machine.out(number):
            response = next(label_cubes(buddy.bdd_existcomp(edge.cond, driven), machine))
            high = frozenset(name for name, value in response.items() if value)
            edges.append(Edge(as_formula(buddy.bdd_exist(edge.cond, driven)), edge.dst, high))
        states.append(State(frozenset(), tuple(edges)))
    return Machine(inputs, outputs, tuple(states), (machine.get_init_state_number(),))


def circuit_size(game: SpotAutomaton) -> int:
    """Latches plus AND gates of the circuit that Spot itself makes of a won game."""
    circuit = spot.mealy_machine_to_aig(_reduced_strategy(game), "isop")
    return int(circuit.num_latches() + circuit.num_gates())


def _reduced_strategy(game: SpotAutomaton) -> SpotAutomaton:
    machine = spot.solved_game_to_separated_mealy(game)
    spot.reduce_mealy_here(machine, True)
    return machine
