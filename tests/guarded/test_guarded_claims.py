"""What `check` says of written templates, and when it withholds "for every n"."""

import pytest

from parasynth.architectures.guarded.proof.verification import check_templates
from parasynth.architectures.guarded.text import templates_text
from parasynth.frontend import parse_spec
from parasynth.frontend.spec.guarded import read_templates
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth_hdl.errors import InputError
from tests.support.guarded import MUTEX, MUTEX_TEMPLATE, claims_of, design_of

READERS = """
guarded conjunctive rw; input write[n]; output reading[n], writing[n];
guarantee writes: forall i: G (write[i] -> F writing[i]);
template client[n]; state idle; state read: reading; state claim; state own: writing;
  move idle -> read when !write if none in claim, own;
  move read -> idle when !write; move read -> claim when write;
  move claim -> own if none in read, own; move own -> idle;
"""


def test_a_correct_lock_is_proved_for_every_n():
    claims = claims_of(MUTEX + MUTEX_TEMPLATE)
    assert list(claims) == ["mutex", "response", "no global deadlock", "no local deadlock"]
    assert all("cutoff" in claim.argument and claim.checked[0] == 1 for claim in claims.values())


def test_a_missing_guard_fails_at_two_with_a_trace():
    claim = claims_of(MUTEX + MUTEX_TEMPLATE.replace(" if none in busy", ""))["mutex"]
    assert (claim.fails_at, claim.checked, claim.argument) == (2, (1,), "")
    assert any(cycle["crit[0]"] and cycle["crit[1]"] and cycle["client.busy[1]"] for cycle in claim.trace.cycles)


@pytest.mark.parametrize(("fairness", "fails_at"), [("strong", None), ("unconditional", None), ("none", 2)])
def test_response_needs_fairness(fairness, fails_at):
    assert claims_of(MUTEX + MUTEX_TEMPLATE, fairness)["response"].fails_at == fails_at


def test_deadlocks_are_told_apart_and_take_the_proof_from_liveness_only():
    claims = claims_of(MUTEX + MUTEX_TEMPLATE.replace("move idle -> idle when !req;", ""))
    assert (claims["no global deadlock"].fails_at, claims["no local deadlock"].fails_at) == (1, 2)
    assert "fair or not" in claims["mutex"].argument and "can deadlock" in claims["mutex"].caveat
    assert not claims["response"].argument and "deadlock" in claims["response"].note


def test_a_size_below_the_cutoff_can_fail_alone():
    text = "guarded disjunctive t; output up[n]; template w[n]; state a; move a -> a if some in a;"
    assert claims_of(text)["no global deadlock"].fails_at == 1


def test_wide_guards_are_proved_by_counting_and_starvation_is_found():
    claims = claims_of(READERS + "move idle -> claim when write if none in claim, own;")
    assert "many" in claims["no local deadlock"].argument and claims["writes"].argument
    assert claims_of(READERS + "move idle -> claim when write;")["no local deadlock"].fails_at == 3


def test_a_deadlock_proof_names_the_condition_that_it_misses():
    # Three doors admit one worker each to three seats. Counting takes two for many, who would fill all seats.
    inside = "hall, seat0, seat1, seat2"
    text = "guarded conjunctive t; output o[n]; template w[n]; state idle; state hall; move idle -> idle;" + "".join(
        f"""state door{k}; state seat{k}; move idle -> door{k} if none in door{k}, {inside}; move door{k} -> hall;
        move hall -> seat{k} if none in seat{k}; move seat{k} -> seat{k};"""
        for k in range(3)
    )
    claim = claims_of(text)["no local deadlock"]
    assert claim.fails_at is None and not claim.argument and "1-conjunctive" in claim.note


def test_e_under_fairness_needs_initializing_runs():
    text = MUTEX + "guarantee can: forall i: E F crit[i];" + MUTEX_TEMPLATE
    assert claims_of(text, "unconditional")["can"].argument
    claim = claims_of(text + "move busy -> busy;", "unconditional")["can"]
    assert not claim.argument and "initializing" in claim.note


@pytest.mark.parametrize(
    ("formula", "condition"),
    [
        ("forall i: G (req[i] -> F exists j: crit[j])", "quantifiers"),
        ("forall i: G (crit[i] & crit[i + 1] -> crit[i + 2])", "interchangeable"),
        ("G (req[0] -> F crit[0])", "interchangeable"),
    ],
)
def test_a_formula_outside_the_theory_is_only_checked(formula, condition):
    claim = claims_of(f"{MUTEX} guarantee odd: {formula}; {MUTEX_TEMPLATE}")["odd"]
    assert (claim.argument, claim.checked) == ("", (1, 2, 3)) and condition in claim.note


@pytest.mark.parametrize(
    ("lines", "fails_at"),
    [
        ("output any = exists i: crit[i]; guarantee g: !any W (forall i: req[i]) | G !any;", 2),
        ("local clash[i] = exists j where j != i: crit[i] & crit[j]; guarantee g: forall j: G !clash[j];", None),
        ("guarantee g: !F exists i, j where i != j: crit[i] & crit[j];", None),
        ("guarantee g: (forall i: G !crit[i]) | (forall j: G !req[j]) | forall k: F crit[k];", 2),
    ],
)
def test_quantifiers_come_out_of_wiring_and_negations(lines, fails_at):
    claim = claims_of(MUTEX + lines + MUTEX_TEMPLATE)["g"]
    assert claim.fails_at == fails_at and bool(claim.argument) == (fails_at is None)


def test_assumptions_on_other_workers_give_neither_a_proof_nor_a_false_alarm():
    own = "assume forall i: G !req[i]; guarantee g: forall i: G !crit[i];"
    assert claims_of(MUTEX + own + MUTEX_TEMPLATE)["g"].argument
    text = """
    guarded disjunctive t; input req[n]; output alarm; assume forall i: G !req[i]; guarantee g: G !alarm;
    template boss; state calm; state loud: alarm; move calm -> loud if some in up; move calm -> calm; move loud -> loud;
    template w[n]; state down; state up; move down -> up when req; move down -> down when !req; move up -> up;
    """
    claim = claims_of(text)["g"]
    assert claim.fails_at is None and not claim.argument and "other than its own" in claim.note


def test_a_passed_deadline_proves_nothing():
    claims = check_templates(parse_spec(MUTEX + MUTEX_TEMPLATE), "strong", Deadline.after(0))
    assert {(bool(claim.undecided), bool(claim.argument)) for claim in claims} == {(True, False)}


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (MUTEX_TEMPLATE + "guarantee forall i: G (req[i] -> X crit[i]);", "LTL without X"),
        (MUTEX_TEMPLATE + "move busy -> busy if some in busy;", "mix of both kinds"),
        (MUTEX_TEMPLATE + "move busy -> busy if none in idle;", "initial state"),
        (MUTEX_TEMPLATE + "move busy -> bsy;", "did you mean 'busy'"),
        (MUTEX_TEMPLATE + "move busy -> busy when crit;", "reads only the inputs"),
        (MUTEX_TEMPLATE + "move busy -> busy when F req;", "no temporal operator"),
        (MUTEX_TEMPLATE + "state more: req;", "sets only the outputs"),
        (MUTEX_TEMPLATE + "state more: crit, !crit;", "one value each"),
        (MUTEX_TEMPLATE + "state busy;", "declared twice"),
        (MUTEX_TEMPLATE + "template boss; state top; move top -> idle;", "other template"),
        (MUTEX_TEMPLATE + "template second[n]; state s;", "one template for its workers"),
        (MUTEX_TEMPLATE + "input go;", "leader, whose template is missing"),
        ("template empty[n];", "has no state"),
        ("state idle;", "belongs to a template"),
        ("", "nothing to check"),
    ],
)
def test_bad_input_is_refused_with_its_place(lines, cause):
    with pytest.raises(InputError, match=rf"<spec>:\d+:\d+: .*{cause}"):
        check_templates(parse_spec(MUTEX + lines), "strong", NEVER)


def test_printed_templates_read_back_whatever_their_names(tmp_path):
    head = "guarded disjunctive t; input when[n], if[n][2], state; output move[n][2], template;"
    design = design_of(
        f"""{head}
        template template; state state: template; move state -> state when state if some in in, none;
        template some[n]; state in: move == 2; state none: move[0];
          move in -> none when when & if == 1 if some in state; move none -> in when !when | if[1];
        """
    )
    assert design.guarded.worker.states[0].high == ("move[1]",)
    assert parse_spec(head + templates_text(design)).written == design.guarded
    (tmp_path / "t.templates").write_text(templates_text(design))
    assert read_templates(tmp_path / "t.templates", parse_spec(head)).written == design.guarded
