"""`--minimal`, `--max-states`, restrictions that lose machines, and encodings that are too large."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from parasynth.architectures.ring.search.hub_problem import hub_problems
from parasynth.engines.bounded.jobs import dual_jobs, search_jobs
from parasynth.engines.bounded.machines.tables import Row, Table
from parasynth.engines.bounded.machines.truth_tables import formula_between
from parasynth.engines.bounded.minimise import minimise
from parasynth.engines.bounded.minimising.descent import ascend, descend
from parasynth.engines.bounded.minimising.local_search import LocalSearch
from parasynth.engines.bounded.minimising.shrinking import shrink_controller
from parasynth.engines.bounded.search import Task
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Composition, DistributedProblem, Instance, Interface, Obligation, Problem
from parasynth.frontend import read_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import TRUE, atom, automaton, constant, substitute
from parasynth_hdl.model.machine import Edge, Machine, State
from tests.support.bounded import assert_machine_confirmed, outcomes
from tests.support.games import assert_confirmed, problem_of

SPECS = Path(__file__).parents[2] / "specs"
SAT = Options(engine="sat", minimal=True, jobs=2)
DELAY = problem_of("G(a <-> XX x)", "a", "x", moore="x")


def with_interface(problem, **changes):
    return replace(problem, interface=replace(problem.interface, **changes))


@pytest.mark.parametrize(
    "options", [SAT, replace(SAT, engine="smt"), replace(SAT, without=frozenset({"local-search"}))]
)
def test_the_game_result_is_shrunk_to_a_proved_minimum(options):
    problem = problem_of("G(a -> F x) & G(b -> F y) & G(c -> F z) & G !(x & y | y & z | x & z)", "a b c", "x y z")
    outcome = minimise(problem, replace(quick_win(problem), minimal=False), options, NEVER)
    assert (outcome.controllers[0].states, outcome.minimal) == (3, True)
    assert_confirmed(problem, outcome)


def test_the_start_is_kept_when_time_is_up():
    start = quick_win(DELAY)
    assert minimise(DELAY, start, SAT, Deadline.after(0)) is start


def test_max_states_bounds_the_search_without_a_verdict():
    (bounded,) = outcomes(search_jobs(DELAY, Options(engine="sat", max_states=3)))
    assert bounded.verdict is Verdict.UNKNOWN and "--max-states 3" in bounded.reason
    (enough,) = outcomes(search_jobs(DELAY, Options(engine="sat", max_states=4)))
    assert (enough.controllers[0].states, enough.minimal) == (4, True)


def test_max_states_also_shrinks_the_game_result():
    by_game = outcomes(search_jobs(DELAY, Options(max_states=4)))[-1]
    assert by_game.controllers[0].states == 4
    assert_confirmed(DELAY, by_game)


def test_a_size_is_not_refuted_for_want_of_ranks():
    # One state will do, but the automaton then takes 30 steps from one visit of its mark to the next.
    states = " ".join(f"State: {q} [0] {(q + 1) % 30} {'{0}' * (q == 0)} [!0] {q}" for q in range(30))
    hoa = f'HOA: v1 States: 30 Start: 0 AP: 1 "x" Acceptance: 1 Inf(0) --BODY-- {states} --END--\n'
    problem = Problem(Interface((), ("x",)), (Obligation((), (automaton(hoa, [atom("x")]),)),))
    task = Task(problem, SAT, exact=True)
    few_ranks = task.query(task.encoding(), (1,))
    assert few_ranks.backend.solve() is False and not few_ranks.complete
    assert next(ascend(task)).sizes == (1,)
    assert outcomes(search_jobs(problem, replace(SAT, max_states=1)))[0].controllers[0].states == 1


def test_a_single_state_hint_is_relaxed_and_proves_nothing():
    problem = with_interface(DELAY, single_state=~atom("x"))
    hinted, free = outcomes(search_jobs(problem, Options(engine="sat", max_states=4)))
    assert hinted.verdict is Verdict.UNKNOWN
    assert (free.controllers[0].states, free.minimal) == (4, True)


def test_the_strict_reading_is_relaxed_and_proves_nothing():
    # The machine may break the guarantee, since it can make the assumption fail.
    problem = problem_of("GF x -> G(y <-> X a)", "a", "x y")
    strict, exact = outcomes(search_jobs(problem, Options(engine="sat", max_states=2)))
    assert (strict.verdict, exact.verdict) == (Verdict.UNKNOWN, Verdict.REALIZABLE)
    assert_confirmed(problem, exact)


def test_nothing_is_owed_under_a_false_assumption():
    problem = problem_of("(G a & F !a) -> (G x & F !x)", "a", "x")
    assert outcomes(search_jobs(problem, Options(engine="sat", max_states=1)))[0].verdict is Verdict.REALIZABLE


def test_a_kept_machine_is_extended():
    kept = Machine(("a",), ("x",), (State(frozenset("x"), (Edge(atom("a"), 1),)), State(frozenset(), ())))
    problem = with_interface(problem_of("GF x", "a", "x", moore="x"), kept=kept)
    extended, free = outcomes(search_jobs(problem, Options(engine="sat")))
    assert extended.controllers[0].machine.states[0].high == {"x"}
    assert free.controllers[0].states == 1


def test_each_template_of_a_network_gets_its_own_least_size():
    templates = (Interface(("a",), ("w",)), Interface(("w",), ("x",), frozenset("x")))
    instances = (Instance(0, (atom("a"),), ("w",)), Instance(1, (atom("w"),), ("x",)))
    obligations = problem_of("G(a <-> w) & G(a <-> XX x)", "a", "w x").obligations
    problem = DistributedProblem(templates, (Composition(("a",), instances, obligations),))
    *_, last = descend(Task(problem, SAT), None)
    assert (last.sizes, last.minimal) == ((1, 4), True)


def test_local_search_changes_outputs_where_merging_cannot():
    problem = problem_of("GF x & GF y", "", "x y", moore="x y")
    task = Task(problem, SAT)
    table = Table(tuple(Row(frozenset(high), ((1 - k, frozenset()),)) for k, high in enumerate("xy")), (0,))
    search = LocalSearch(task.query(task.encoding(), (2,), ordered=False), random.Random(0))
    assert [row.high for row in search.smaller(table).rows] == [{"x", "y"}]


@pytest.mark.parametrize(("seat", "states"), [(0, 16), (1, 14)])
def test_the_amba_templates_shrink(seat, states):
    problem = hub_problems(read_spec(SPECS / "amba_ahb.spec"))[seat]
    steps = shrink_controller(Task(problem, SAT), quick_win(problem).controllers[0])
    assert_machine_confirmed(problem, next(found for found in steps if found.sizes[0] <= states))


def test_many_inputs_are_refused_before_any_translation():
    inputs, outputs = ([f"{name}{k}" for k in range(40)] for name in "ax")
    copies = " & ".join(f"G({a} <-> X {x})" for a, x in zip(inputs, outputs, strict=True))
    problem = problem_of(copies, " ".join(inputs), " ".join(outputs))
    (search,), (dual,) = outcomes(search_jobs(problem, SAT)), outcomes(dual_jobs(problem, SAT))
    assert search.verdict is dual.verdict is Verdict.UNKNOWN
    assert "40 inputs" in search.reason


def test_conditions_lie_between_their_bounds():
    generator = random.Random(0)
    for _ in range(100):
        upper = generator.getrandbits(16)
        lower = upper & generator.getrandbits(16)
        formula, table = formula_between(lower, upper, "abcd")
        assert not lower & ~table and not table & ~upper
        for valuation in range(16):
            values = {atom(name): constant(bool(valuation >> bit & 1)) for bit, name in enumerate("abcd")}
            assert (substitute(formula, values) is TRUE) == bool(table >> valuation & 1)
