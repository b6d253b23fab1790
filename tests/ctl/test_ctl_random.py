"""Seeded random specs. The plain explicit-state checker judges the circuits, and the product's checker does too."""

import random

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import check_formulas
from parasynth.engines.bounded.encoding.query import Query, new_backend
from parasynth.engines.ctl.encoding import ctl_encoder
from parasynth.engines.ctl.reduction import reduce_to_ltl, single_semantics
from parasynth.engines.ctl.via_ltl import solve_via_ltl
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Interface, Obligation, Problem
from parasynth.logic.search.hesitant import hesitant_automaton
from parasynth.logic.search.state_formulas import Labeller
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import Op, all_paths, always, atom, eventually, fold, next_step, some_path
from parasynth_hdl.model.machine import Edge, Machine, State
from parasynth_hdl.tables import machine_controller
from tests.support.explicit_checker import INPUTS, OUTPUTS, ExplicitChecker, random_formula

MOST_STATES = 3


def random_machine(rng, moore):
    def high():
        return frozenset(name for name in OUTPUTS if rng.getrandbits(1))

    def state():
        a, b = map(atom, INPUTS)
        cases = (a & b, a & ~b, ~a)
        edges = tuple(Edge(when, rng.randrange(MOST_STATES), frozenset() if moore else high()) for when in cases)
        return State(high() if moore else frozenset(), edges)

    return Machine(INPUTS, OUTPUTS, tuple(state() for _ in range(MOST_STATES)))


def is_planted(seed):
    return seed % 3 > 0


def random_problem(seed):
    """Facts about a random machine, since most random specs are false or trivial. Unless planted, one is flipped."""
    rng = random.Random(seed)
    moore = rng.random() < 0.7
    checker = ExplicitChecker(machine_controller(random_machine(rng, moore)).circuit)

    def as_fact(formula):
        return formula if checker.holds(formula) else ~formula

    def fact():
        path = random_formula(rng, 3, branching=True)
        return as_fact(rng.choice([some_path(path), some_path(next_step(path)), all_paths(always(some_path(path)))]))

    x, y = map(atom, OUTPUTS)
    facts = [fact(), fact(), fact(), *(as_fact(some_path(eventually(shown))) for shown in (x & y, x & ~y, ~x))]
    if not is_planted(seed):
        facts[0] = ~facts[0]
    obligations = (Obligation((), tuple(facts)), Obligation((random_formula(rng, 1),), (fact(),)))
    return Problem(Interface(INPUTS, OUTPUTS, frozenset(OUTPUTS if moore else ())), obligations)


def least_machine(problem, method, backend="sat", sampled=False):
    encoding = ctl_encoder(method, sampled)(problem, False)
    for size in range(1, MOST_STATES + 1):
        query = Query(encoding, (size,), new_backend(backend), ordered=backend == "sat")
        if query.backend.solve():
            return size, machine_controller(query.machines()[0]).circuit
    return None, None


def assert_correct(problem, circuit):
    assert set(circuit.outputs) == set(OUTPUTS)
    assert ExplicitChecker(circuit).holds(problem.formula)
    assert check_formulas(circuit, (), {"spec": problem.formula}, NEVER)[0].status is Status.HOLDS


@pytest.mark.parametrize("seed", range(24))
def test_the_methods_agree(seed):
    problem = random_problem(seed)
    found = [least_machine(problem, "direct"), least_machine(problem, "aht")]
    if seed % 5 == 0:
        found += [least_machine(problem, "direct", "smt"), least_machine(problem, "aht", "smt")]
    assert len({size for size, _ in found}) == 1
    assert found[0][0] or not is_planted(seed)
    through_ltl = solve_via_ltl(problem, Options(engine="game", jobs=1), NEVER)
    assert through_ltl.verdict is not Verdict.UNKNOWN
    circuits = [circuit for _, circuit in (*found, least_machine(problem, "direct", sampled=True)) if circuit]
    assert not circuits or through_ltl.verdict is Verdict.REALIZABLE
    for circuit in (*circuits, *(each.circuit for each in through_ltl.controllers)):
        assert_correct(problem, circuit)


@pytest.mark.parametrize("seed", range(40, 45))
def test_one_semantics_keeps_the_verdict(seed):
    problem = random_problem(seed)
    reduced = reduce_to_ltl(Problem(Interface(INPUTS, OUTPUTS), problem.obligations), 1)
    plain = single_semantics(reduced)
    assert plain.interface.moore in (frozenset(), frozenset(plain.interface.outputs))
    assert quick_win(plain).verdict is quick_win(reduced).verdict


@pytest.mark.parametrize("seed", range(10))
def test_the_tree_automaton_is_hesitant(seed):
    labeller = Labeller("claim")
    root = labeller.stronger(random_problem(seed).formula)
    automaton = hesitant_automaton([root], labeller.state_formulas(root))
    level = {state: number for number, block in enumerate(automaton.blocks) for state in block.states}
    assert sorted(level) == list(range(len(automaton.transitions)))
    assert all(level[automaton.start] > level[move.target] for move in automaton.moves.values())
    for state, transition in enumerate(automaton.transitions):
        assert copies_in_block(automaton, level, state, transition) <= 1


def copies_in_block(automaton, level, state, transition):
    """The most moves within the block that one clause (universal) or one term (existential) of the transition has."""
    universal = automaton.blocks[level[state]].universal

    def combine(node, counts):
        if node.op is Op.ATOM:
            move = automaton.moves[node.name]
            assert level[move.target] <= level[state]
            assert level[move.target] < level[state] or move.every == universal
            return int(level[move.target] == level[state])
        assert node.op in (Op.AND, Op.OR, Op.TRUE, Op.FALSE)
        return max(counts, default=0) if (node.op is Op.AND) == universal else sum(counts)

    return fold(transition, combine)
