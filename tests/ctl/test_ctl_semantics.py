import pytest

from parasynth.architectures import table
from parasynth.architectures.fixed_size import machine_problem
from parasynth.engines.ctl.reduction import complete_bound, reduce_to_ltl
from parasynth.engines.game.quick import quick_win
from parasynth.frontend import read_spec
from parasynth.options import CTL_METHODS, Options
from parasynth.runtime.deadline import Deadline
from parasynth.verdict import TIME_LIMIT_REASON, Verdict
from parasynth_hdl.errors import InputError
from tests.support.ctl import machine, states, synthesized

# Moore specs over the input r and the output g, with the least number of states or None.
CASES = [
    ("E r & E !r", 1),
    ("A r", None),
    ("AG g & EFX !g", None),
    ("EX g & EX !g", 2),
    ("AG (EX g & EX !g)", 2),
    ("EG !g & AG (r -> F g) & AG EF !g", 2),
    # Only a machine that may leave g at any time, but never comes back to that choice, tells these two apart.
    ("A FG g & !(AF AG g)", 3),
    ("AF AG g & !(A FG g)", None),
    ("!g & (EX g <-> AX !g)", None),
    ("!g & (EX g ^ AX g)", 2),
    ("(EF g -> AG g) & !g & EF g", None),
    ("E (GF g & GF !g) & EG g & EX EG !g", 2),
    ("E (r & X g) & E (r & X !g)", None),
]


def by(method):
    """The bound ends a hopeless search for machines, which would else run on beside the refutation."""
    return {"ctl": method, "max_states": None if method == "ltl" else 3}


@pytest.mark.parametrize("method", CTL_METHODS)
@pytest.mark.parametrize(("formula", "least"), CASES)
def test_verdict_and_size(formula, least, method):
    result = synthesized(machine(formula), minimal=method != "ltl", **by(method))
    assert result.verdict is (Verdict.REALIZABLE if least else Verdict.UNREALIZABLE)
    if least and method != "ltl":
        assert (states(result), result.minimal) == ([least], True)


@pytest.mark.parametrize(
    ("method", "engine", "size", "minimal"),
    [
        ("direct", "sat", 2, True),
        ("direct", "smt", 2, True),
        ("aht", "sat", 2, True),
        ("aht", "smt", 2, True),
        ("ltl", "auto", 3, False),
    ],
)
def test_a_witness_that_leaves_a_state_in_two_ways_costs_a_state_in_ltl(method, engine, size, minimal):
    result = synthesized(machine("EX (g & X (g & F !g))"), ctl=method, engine=engine, minimal=True)
    assert (states(result), result.minimal) == ([size], minimal)


def test_the_default_refutes_without_a_state_bound():
    result = synthesized(machine("AG g & EFX !g"))
    assert result.verdict is Verdict.UNREALIZABLE
    assert "complete bound" in result.reason


def test_a_loss_with_one_witness_is_no_verdict():
    # Witnesses that start in successive cycles must part, so one direction per state cannot serve them all.
    spec = machine("AG E (r & X !r)")
    problem = machine_problem(spec)
    assert complete_bound(problem) == 2
    assert quick_win(reduce_to_ltl(problem, 1)).verdict is Verdict.UNREALIZABLE
    assert synthesized(spec, ctl="ltl", engine="game").verdict is Verdict.REALIZABLE


@pytest.mark.parametrize("method", [None, *CTL_METHODS])
def test_a_state_bound_gives_unknown(method):
    result = synthesized(machine("AG (EX g & EX !g)"), ctl=method, max_states=1)
    assert result.verdict is Verdict.UNKNOWN
    assert "--max-states 1" in result.reason


@pytest.mark.parametrize("method", [None, *CTL_METHODS])
def test_the_time_limit_gives_unknown(method):
    result = table.synthesize(machine("AG EF g"), Options(ctl=method), Deadline.after(0))
    assert (result.verdict, result.reason) == (Verdict.UNKNOWN, TIME_LIMIT_REASON)


@pytest.mark.parametrize("method", CTL_METHODS)
def test_mealy_outputs_belong_to_the_path(method):
    def verdict(formula):
        return synthesized(machine(formula, extra="semantics mealy;"), **by(method)).verdict

    assert verdict("AG (E g & E !g)") is Verdict.REALIZABLE
    # A witness that could see the input would dodge it.
    assert verdict("AG g & EF !g") is Verdict.UNREALIZABLE


@pytest.mark.parametrize("method", CTL_METHODS)
def test_a_quantified_guarantee_is_taken_as_written(method):
    def verdict(*guarantees):
        return synthesized(machine(*guarantees, extra="assume G r;"), **by(method)).verdict

    assert verdict("G g", "EF !g") is Verdict.REALIZABLE
    assert verdict("G g", "G EG g", "AG (r -> X !g)") is Verdict.UNREALIZABLE


@pytest.mark.parametrize("method", CTL_METHODS)
def test_a_machine_without_inputs_has_one_path(method):
    assert synthesized(machine("AG (EF g & EF !g)", inputs=""), **by(method)).verdict is Verdict.REALIZABLE
    assert synthesized(machine("EX g & EX !g", inputs=""), **by(method)).verdict is Verdict.UNREALIZABLE


@pytest.mark.parametrize("method", CTL_METHODS)
def test_signals_may_have_the_names_of_claims(method):
    spec = machine("G !ctl_some0", "EF AG ctl_all0", "!ctl_all0", outputs="ctl_some0, ctl_all0")
    assert synthesized(spec, **by(method)).verdict is Verdict.REALIZABLE


EVENTUALLY_ALWAYS = """HOA: v1
States: 1
Start: 0
AP: 1 "g"
Acceptance: 1 Fin(0)
--BODY--
State: 0
[0] 0
[!0] 0 {0}
--END--
"""


@pytest.mark.parametrize("method", CTL_METHODS)
@pytest.mark.parametrize(
    ("formula", "verdict"),
    [
        ("AG (E settles() & E !settles())", Verdict.REALIZABLE),
        ("EF A settles() & EG !g", Verdict.REALIZABLE),
        ("AG E settles() & EF AG !g", Verdict.UNREALIZABLE),
    ],
)
def test_automata_stand_under_quantifiers(tmp_path, formula, verdict, method):
    (tmp_path / "settles.hoa").write_text(EVENTUALLY_ALWAYS)
    text = f'machine m; input r; output g; define settles() = automaton "settles.hoa"; guarantee {formula};'
    (tmp_path / "m.spec").write_text(text)
    assert synthesized(read_spec(tmp_path / "m.spec"), **by(method)).verdict is verdict


def test_the_encodings_refuse_the_game_engine():
    with pytest.raises(InputError, match="--ctl ltl"):
        synthesized(machine("EF g"), ctl="aht", engine="game")
