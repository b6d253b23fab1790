"""What assumptions, path quantifiers and automata mean, on a circuit that delays an input."""

import pytest

from parasynth.check.findings import Status
from parasynth.check.formulas import METHODS, check_formulas, check_goals
from parasynth.check.goals import Goal
from parasynth.check.instances import ground_spec, instance, instance_size
from parasynth.check.spec import check_circuit
from parasynth.frontend import parse_spec
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.aig import Aig
from parasynth_hdl.model.formula import always, atom, automaton, eventually, iff, next_step
from parasynth_hdl.model.grounding import ground
from tests.support.hand_rings import delay_circuit, delay_spec

INFINITELY_OFTEN = """HOA: v1 States: 2 Start: 0 AP: 1 "p" Acceptance: 1 Inf(0)
--BODY-- State: 0 [!0] 0 [0] 1 State: 1 {0} [!0] 0 [0] 1 --END--"""


def finding(statements, **options):
    (only,) = check_circuit(delay_spec(statements), delay_circuit(), 1, NEVER, **options)
    return only


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("assumptions", "status"),
    [
        ("", Status.FAILS),
        ("assume G F a;", Status.FAILS),
        ("assume G !a;", Status.HOLDS),
        ("assume G (a -> X X b); assume G (a -> X X !b);", Status.HOLDS),
        ("assume G (a -> X G b); assume G F !b;", Status.HOLDS),
    ],
)
def test_a_violation_counts_only_if_the_assumptions_can_go_on_holding(assumptions, status, method):
    _, goals = ground_spec(delay_spec(f"{assumptions} guarantee G !x;"), 1)
    (found,) = check_goals(delay_circuit(), goals, NEVER, methods={method: METHODS[method]})
    assert found.status is status


@pytest.mark.parametrize(
    ("statements", "holds"),
    [
        ("guarantee E a & E !a;", True),
        ("guarantee E x;", False),
        ("guarantee G (a -> E !a);", True),
        ("guarantee AG EF x & AG EFG !x;", True),
        ("guarantee AF AG x;", False),
        ("assume G a; guarantee X G x;", True),
        ("assume G a; guarantee AX G x;", False),
        ("assume G a; guarantee X G (x & EX !x);", True),
    ],
)
def test_an_input_belongs_to_the_path(statements, holds):
    assert finding(statements).status is (Status.HOLDS if holds else Status.FAILS)


def test_fg_holds_where_af_ag_does_not():
    circuit = Aig()
    a, dip, after = circuit.add_input("a"), circuit.add_latch("dip"), circuit.add_latch("after")
    after.next = circuit.or_(after.literal, dip.literal)
    dip.next = circuit.and_(a, after.next ^ 1)
    circuit.outputs["g"] = dip.literal ^ 1
    spec = parse_spec("machine once; input a; output g; guarantee A FG g; guarantee AF AG g;")
    assert [each.status for each in check_circuit(spec, circuit, 1, NEVER)] == [Status.HOLDS, Status.FAILS]


def test_an_e_property_has_a_witness_on_request():
    assert finding("guarantee AG EFG x;").trace is None
    found = finding("guarantee AG EFG x;", witnesses=True)
    assert found.status is Status.HOLDS
    assert all(cycle["x"] for cycle in found.trace.cycles[found.trace.loop :])


@pytest.mark.parametrize("method", METHODS)
def test_automata_stand_for_their_languages(method):
    a, x = atom("a"), atom("x")
    goals = [
        Goal("same", (automaton(INFINITELY_OFTEN, [a]),), automaton(INFINITELY_OFTEN, [x])),
        Goal("as formula", (), iff(automaton(INFINITELY_OFTEN, [x]), always(eventually(a)))),
        Goal("other", (automaton(INFINITELY_OFTEN, [a]),), automaton(INFINITELY_OFTEN, [~x])),
    ]
    findings = check_goals(delay_circuit(), goals, NEVER, methods={method: METHODS[method]})
    assert [each.status for each in findings] == [Status.HOLDS, Status.HOLDS, Status.FAILS]


def test_a_lasso_repeats_in_latches_that_the_property_does_not_read():
    circuit = delay_circuit()
    toggle = circuit.add_latch("toggle")
    toggle.next, circuit.outputs["phase"] = toggle.literal ^ 1, toggle.literal
    (found,) = check_formulas(circuit, (), {"often": always(eventually(next_step(atom("x"))))}, NEVER)
    assert found.trace.cycles[found.trace.loop]["phase"] != found.trace.cycles[-1]["phase"]


@pytest.mark.parametrize(
    "text",
    [
        "forall i, j where i != j: G !(r[i] & r[j])",
        "G (forall i, j where j != i: r[i] -> !s[j] | !r[j + 1])",
        "forall i, j where j < i: !(r[i] & s[j] & t)",
    ],
)
def test_exclusion_is_grounded_without_its_pairs(text):
    (exclusion,) = parse_spec(f"ring pairs; input r[n], s[n], t; output o[n]; guarantee {text};").properties
    assert instance_size(exclusion.formula, 4096) < 100 * 4096
    circuit = Aig()
    for name in ("t", *(f"{signal}[{i}]" for signal in "rs" for i in range(5))):
        circuit.add_input(name)
    same = {str(n): iff(instance(exclusion.formula, n), ground(exclusion.formula, n)) for n in (1, 2, 5)}
    assert {each.status for each in check_formulas(circuit, (), same, NEVER)} == {Status.HOLDS}
