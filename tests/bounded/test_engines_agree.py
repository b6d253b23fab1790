"""Seeded random specs: the game, SAT and SMT agree, and the checker confirms every answer."""

import random
from collections import Counter
from dataclasses import replace

import pytest

from parasynth.engines.bounded.encoding.ltl import ltl_encoding
from parasynth.engines.bounded.jobs import dual_jobs, search_jobs
from parasynth.engines.bounded.minimising.descent import ascend
from parasynth.engines.bounded.minimising.shrinking import shrink_controller
from parasynth.engines.bounded.search import Found, Task
from parasynth.engines.bounded.solvers.ranks import demands
from parasynth.engines.game.quick import quick_win
from parasynth.engines.problem import Composition, DistributedProblem, Instance, Interface, Obligation, Problem
from parasynth.options import Options
from parasynth.verdict import Verdict
from parasynth_hdl.model.formula import TRUE, atom, automaton
from tests.support.bounded import assert_machine_confirmed, outcomes
from tests.support.games import assert_confirmed, random_pattern, random_problem

ACCEPTANCE = {
    "buchi": "1 Inf(0)",
    "co-buchi": "1 Fin(0)",
    "generalized buchi": "2 Inf(0) & Inf(1)",
    "generalized co-buchi": "2 Fin(0) | Fin(1)",
    "streett": "4 (Fin(0) | Inf(1)) & (Fin(2) | Inf(3))",
    "parity": "4 Inf(0) | (Fin(1) & (Inf(2) | Fin(3)))",
    "rabin": "4 (Fin(0) & Inf(1)) | (Fin(2) & Inf(3))",
}


def least(problem, engine, without=(), most=5):
    for step in ascend(Task(problem, Options(engine=engine, without=frozenset(without)), exact=True)):
        if isinstance(step, Found):
            return step
        if step == most:
            return None
    raise AssertionError("a refutation was incomplete")


def assert_agreement(problem):
    """Returns the least size, or 0 if the spec is unrealizable."""
    game = quick_win(problem)
    if game.verdict is Verdict.REALIZABLE:
        sat, smt = least(problem, "sat"), least(problem, "smt", ["input-classes"])
        assert sat.sizes == smt.sizes, problem
        assert_machine_confirmed(problem, sat)
        assert_machine_confirmed(problem, smt)
        (dual,) = outcomes(dual_jobs(problem, Options(engine="sat", max_states=2)))
        assert dual.verdict is Verdict.UNKNOWN, problem
        return sat.sizes[0]
    for engine in ("sat", "smt"):
        found = outcomes(search_jobs(problem, Options(engine=engine, max_states=2)))
        assert all(each.verdict is Verdict.UNKNOWN for each in found), problem
        if problem.interface.starts == (TRUE,):
            (dual,) = outcomes(dual_jobs(problem, Options(engine=engine, max_states=5)))
            assert dual.verdict is Verdict.UNREALIZABLE, problem
            assert_confirmed(problem, dual)
    return 0


@pytest.mark.parametrize("seed", range(3))
def test_random_specs(seed):
    generator = random.Random(seed)
    sizes = Counter(assert_agreement(random_problem(generator)) for _ in range(20))
    assert {0, 1, 2} <= set(sizes)


def random_automaton(generator, acceptance, deterministic=True):
    states, marks = generator.randint(1, 3), int(acceptance.split()[0])
    lines = ["HOA: v1", f"States: {states}", "Start: 0", 'AP: 2 "a" "x"', f"Acceptance: {acceptance}", "--BODY--"]
    for state in range(states):
        lines.append(f"State: {state}")
        for label in ("0&1", "0&!1", "!0&1", "!0&!1", *(() if deterministic else ("1",))):
            seen = " ".join(str(mark) for mark in range(marks) if generator.random() < 0.4)
            lines.append(f"[{label}] {generator.randrange(states)} {{{seen}}}")
    return automaton("\n".join([*lines, "--END--", ""]), [atom("a"), atom("x")])


@pytest.mark.parametrize("kind", ACCEPTANCE)
def test_random_automata(kind):
    generator = random.Random(kind)
    for number in range(5):
        given = random_automaton(generator, ACCEPTANCE[kind], deterministic=number != 3)
        pattern = random_pattern(generator, ["a"], ["x"])
        obligation = Obligation((given,), (pattern,)) if number == 4 else Obligation((), (given,))
        assert_agreement(Problem(Interface(("a",), ("x",), frozenset("x" * (number % 2))), (obligation,)))


def test_a_rabin_automaton_gets_rabin_ranks():
    edges = "[0&1] 0 {0 3} [0&!1] 0 {1 2} [!0&1] 0 {1} [!0&!1] 0 {}"
    header = f'HOA: v1 States: 1 Start: 0 AP: 2 "a" "x" Acceptance: {ACCEPTANCE["rabin"]}'
    given = automaton(f"{header} --BODY-- State: 0 {edges} --END--\n", [atom("a"), atom("x")])
    problem = Problem(Interface(("a",), ("x",)), (Obligation((), (given,)),))
    (universal,) = ltl_encoding(problem, exact=True).constrain.args[0]
    (demand,) = demands(universal.acceptance)
    assert [pair.visited is not None for pair in demand.pairs] == [True, True]


def test_shrinking_a_game_result_keeps_the_spec():
    generator = random.Random("shrinking")
    shrunk = 0
    while shrunk < 5:
        problem = random_problem(generator)
        for controller in quick_win(problem).controllers:
            if len(controller.circuit.latches) > 1:
                *_, last = shrink_controller(Task(problem, Options()), controller)
                assert_machine_confirmed(problem, last)
                assert last.sizes >= least(problem, "sat").sizes
                shrunk += 1


def random_pipeline(generator):
    """Two copies of one template: the second reads the first, and moves only while `b` is high."""
    template = Interface(("in",), ("out",), frozenset(generator.choice([(), ("out",)])))
    instances = (Instance(0, (atom("a"),), ("x",)), Instance(0, (atom("x"),), ("y",), enabled=atom("b")))
    assumptions = tuple(random_pattern(generator, ["a", "b"], ["b"]) for _ in range(generator.randint(0, 1)))
    guarantees = tuple(random_pattern(generator, ["a", "x"], ["x", "y"]) for _ in range(2))
    return DistributedProblem(
        (template,), (Composition(("a", "b"), instances, (Obligation(assumptions, guarantees),)),)
    )


def test_lazy_eager_and_smt_compositions_agree():
    generator = random.Random("compositions")
    sizes = set()
    for _ in range(40):
        problem = random_pipeline(generator)
        found = [least(problem, *how, most=2) for how in (("sat", ()), ("sat", ["lazy-transitions"]), ("smt", ()))]
        assert len({each and each.sizes for each in found}) == 1, problem
        sizes.add(found[0] and found[0].sizes)
    assert sizes == {None, (1,), (2,)}


def test_symmetry_breaking_loses_no_size():
    generator = random.Random("symmetry")
    for _ in range(25):
        problem = random_problem(generator)
        task = Task(problem, Options(), exact=True)
        plain = replace(task, options=Options(without=frozenset({"symmetry-breaking"})))
        encoding = task.encoding()
        for size in (1, 2, 3, 4):
            answers = [each.query(encoding, (size,), all_ranks=True).backend.solve() for each in (task, plain)]
            assert answers[0] == answers[1], problem
