"""Each kind of rank against direct evaluation of the acceptance condition, on random small graphs."""

import itertools
import random

import pytest

from parasynth.engines.bounded.encoding.existential import some_path
from parasynth.engines.bounded.encoding.query import new_backend
from parasynth.engines.bounded.encoding.systems import MachineSystem
from parasynth.engines.bounded.encoding.template import Template
from parasynth.engines.bounded.encoding.universal import all_paths
from parasynth.engines.bounded.machines.alphabet import full_alphabet
from parasynth.engines.bounded.machines.table_check import TableChecker
from parasynth.engines.bounded.machines.tables import Row, Table
from parasynth.engines.bounded.solvers.ranks import Demand, Pair, demands
from parasynth.engines.problem import Interface
from parasynth.logic.proof.omega import ANY_LETTER, Automaton, Transition, strongly_connected
from parasynth.logic.proof.omega import finitely_often as fin
from parasynth.logic.proof.omega import infinitely_often as inf
from parasynth_hdl.model.formula import TRUE, constant, names_in, substitute

CONDITIONS = {
    "buchi": inf(0),
    "co-buchi": fin(0),
    "generalized buchi": inf(0) & inf(1) & inf(2),
    "generalized co-buchi": fin(0) | fin(1) | fin(2),
    "streett": (fin(0) | inf(1)) & (fin(2) | inf(3)),
    "parity": inf(0) | fin(1) & (inf(2) | fin(3) & inf(4)),
    "rabin": fin(0) & inf(1) | fin(2) & inf(3),
    "rabin with three pairs": fin(0) & inf(1) | fin(2) & inf(3) | fin(1) & inf(4),
    "generalized rabin": fin(0) & inf(1) & inf(2) | fin(1) & inf(3) | fin(4),
    "generalized streett": (fin(0) | fin(1) | inf(2)) & (fin(2) | inf(3)),
}


def random_graph(generator, acceptance):
    nodes, density = generator.randint(1, 4), generator.uniform(0.15, 0.6)
    edges = [
        Transition(
            generator.randrange(min(nodes, number + 1)),
            ANY_LETTER,
            generator.randrange(nodes),
            frozenset(mark for mark in range(5) if generator.random() < density),
        )
        for number in range(generator.randint(2, 7))
    ]
    return Automaton(nodes, 0, tuple(edges), acceptance)


def reachable(start, edges):
    found = {start}
    for _ in edges:
        found |= {edge.target for edge in edges if edge.source in found}
    return found


def verdicts(graph):
    """Whether it is accepting, for each set of edges that some run takes infinitely often."""
    live = [edge for edge in graph.transitions if edge.source in reachable(0, graph.transitions)]
    found = set()
    for count in range(1, len(live) + 1):
        for edges in itertools.combinations(live, count):
            if all(b.source in reachable(a.target, edges) for a in edges for b in edges):
                seen = set().union(*(edge.marks for edge in edges))
                values = {inf(int(name)): constant(int(name) in seen) for name in names_in(graph.acceptance)}
                found.add(substitute(graph.acceptance, values) is TRUE)
    return found


def has_ranks(graph, quantifier, engine, rank_limit=None):
    backend = new_backend(engine, rank_limit)
    system = MachineSystem(Template(backend, Interface((), ()), full_alphabet(()), 1))
    system.require(quantifier(system, graph))
    return backend.solve(), backend.truncated


@pytest.mark.parametrize("kind", CONDITIONS)
@pytest.mark.parametrize(("engine", "graphs"), [("sat", 120), ("smt", 15)])
def test_ranks_exist_exactly_when_the_condition_holds(kind, engine, graphs):
    generator = random.Random(kind)
    seen = set()
    for _ in range(graphs):
        graph = random_graph(generator, CONDITIONS[kind])
        expected = verdicts(graph)
        assert has_ranks(graph, all_paths, engine) == (False not in expected, False), graph
        assert has_ranks(graph, some_path, engine) == (True in expected, False), graph
        table = Table((Row(frozenset(), ((0, frozenset()),)),), (0,))
        assert TableChecker([graph], full_alphabet(())).accepts(table) == (False not in expected), graph
        seen |= expected
    assert seen == {False, True}


@pytest.mark.parametrize("engine", ["sat", "smt"])
def test_a_generalized_buchi_witness_may_leave_a_node_in_two_ways(engine):
    edges = [(0, 1, {0}), (1, 0, ()), (0, 2, {1}), (2, 0, ())]
    graph = Automaton(3, 0, tuple(Transition(a, ANY_LETTER, b, frozenset(m)) for a, b, m in edges), inf(0) & inf(1))
    assert has_ranks(graph, some_path, engine)[0]
    assert not has_ranks(graph, all_paths, engine)[0]


@pytest.mark.parametrize("length", [6, 60])
def test_a_refutation_with_too_few_ranks_is_flagged(length):
    ring = [Transition(q, ANY_LETTER, (q + 1) % length, frozenset({0} if q == 0 else ())) for q in range(length)]
    graph = Automaton(length, 0, tuple(ring), inf(0))
    assert has_ranks(graph, all_paths, "sat", rank_limit=3) == (False, True)
    assert has_ranks(graph, all_paths, "sat") == (True, False)


def test_parity_becomes_streett_pairs_and_rabin_stays_one_demand():
    assert [len(each.pairs) for each in demands(inf(0) | fin(1) & (inf(2) | fin(3)))] == [1, 1]
    pairs = Pair(frozenset({0}), 1), Pair(frozenset({2}), 3)
    assert list(demands(CONDITIONS["rabin"])) == [Demand(frozenset(), pairs)]


def test_components_are_the_classes_of_mutual_reachability():
    generator = random.Random(0)
    for _ in range(100):
        successors = [generator.sample(range(7), generator.randint(0, 2)) for _ in range(7)]
        edges = [Transition(a, ANY_LETTER, b) for a, row in enumerate(successors) for b in row]
        reach = [reachable(node, edges) for node in range(7)]
        classes = {frozenset(b for b in reach[a] if a in reach[b]) for a in range(7)}
        assert sorted(strongly_connected(successors), key=min) == sorted(classes, key=min)
