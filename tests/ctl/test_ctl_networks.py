import pytest

from parasynth.frontend import parse_spec, read_spec
from parasynth.options import CTL_METHODS
from parasynth.verdict import Verdict
from parasynth_hdl.errors import InputError
from tests.support.command import SPECS
from tests.support.ctl import states, synthesized


def pipeline(first, second, guarantee):
    # The reader comes first, so that the order of evaluation is not the order declared.
    return parse_spec(f"""network pipe; input a, b; local wire; output y;
        process back: {second} reads wire drives y;
        process front: {first} reads a drives wire;
        guarantee {guarantee};""")


def test_each_process_gets_its_own_least_size():
    result = synthesized(read_spec(SPECS / "sender_receiver.spec"), minimal=True)
    assert (states(result), result.minimal) == ([1, 4], True)
    assert [template.name for template in result.design.templates] == ["sender", "receiver"]


@pytest.mark.parametrize(
    ("first", "second", "guarantee", "sizes"),
    [
        ("mealy", "mealy", "G (a <-> y)", [1, 1]),
        ("mealy", "moore", "G (a <-> X y)", [2, 1]),
        ("moore", "moore", "G (a <-> X X y)", [2, 2]),
    ],
)
def test_ltl_through_a_pipeline(first, second, guarantee, sizes):
    assert states(synthesized(pipeline(first, second, guarantee), minimal=True)) == sizes


@pytest.mark.parametrize(("method", "engine"), [*((method, "sat") for method in CTL_METHODS), ("direct", "smt")])
def test_ctl_through_a_pipeline(method, engine):
    result = synthesized(pipeline("mealy", "moore", "AG (EX y & EX !y)"), ctl=method, engine=engine)
    assert result.verdict is Verdict.REALIZABLE
    assert len(result.design.templates) == 2


def test_a_process_reads_a_wired_local():
    spec = parse_spec("""network wired; input a[2]; local both = a[0] & a[1]; output y;
        process p: mealy reads both drives y; guarantee G (y <-> a[0] & a[1]); guarantee AG E y;""")
    assert states(synthesized(spec, minimal=True)) == [1]


@pytest.mark.parametrize(
    ("first", "guarantee", "argument"),
    [
        ("mealy", "G (a <-> y)", "one process that sees every input"),
        ("mealy", "AG y & EF !y", "one process that sees every input"),
        ("mealy", "G (b <-> X y)", "enough of b"),
        ("moore", "G (a <-> X y)", "enough of a"),
    ],
)
def test_unrealizable_with_its_argument(first, guarantee, argument):
    result = synthesized(pipeline(first, "moore", guarantee))
    assert result.verdict is Verdict.UNREALIZABLE
    assert argument in result.reason


def test_an_unread_input_that_an_assumption_gives_away_refutes_nothing():
    spec = pipeline("moore", "moore", "G (b <-> X a) -> G (X X X y <-> b)")
    assert "enough of" not in synthesized(spec, max_states=1).reason
    assert synthesized(spec).verdict is Verdict.REALIZABLE


def test_a_wire_that_is_too_narrow_is_unknown():
    spec = parse_spec("""network narrow; input a, b; local wire; output x, y;
        process s: mealy reads a, b drives wire; process r: mealy reads wire drives x, y;
        guarantee G ((x <-> a) & (y <-> b));""")
    result = synthesized(spec, max_states=2)
    assert result.verdict is Verdict.UNKNOWN
    assert "--max-states 2" in result.reason


def test_a_mealy_loop_is_refused():
    with pytest.raises(InputError, match="loop of Mealy processes"):
        parse_spec("""network loop; output x, y; guarantee G x;
            process p: mealy reads x drives y; process q: mealy reads y drives x;""")
