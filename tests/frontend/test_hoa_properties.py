import pytest
import spot

from parasynth.frontend import read_spec
from parasynth.logic.proof.spot_bridge import translate
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.grounding import ground
from tests.support.command import write_spec
from tests.support.reading import SAMPLES

RESPONSE = (SAMPLES / "response.hoa").read_text()


def read(folder, formula, hoa=RESPONSE):
    write_spec(folder, hoa, "p.hoa")
    return read_spec(
        write_spec(folder, f"machine m; param n = 2; input req[n], v[2]; output grant[n];\nguarantee {formula};")
    )


@pytest.mark.parametrize(
    ("formula", "propositions", "expected"),
    [
        ('automaton "p.hoa"[1]', '"req" "grant"', 'G("req[1]" -> F "grant[1]")'),
        ('!automaton "p.hoa"', '"v == 2" "grant[0]"', '!G(!"v[0]" & "v[1]" -> F "grant[0]")'),
        ('exists i where i == 1: automaton "p.hoa"', '"req" "grant[i + 1]"', 'G("req[1]" -> F "grant[0]")'),
    ],
)
def test_propositions_are_signals(formula, propositions, expected, tmp_path):
    spec = read(tmp_path, formula, RESPONSE.replace('"req" "grant"', propositions))
    assert spot.are_equivalent(translate(ground(spec.properties[0].formula, 2)), spot.formula(expected))


def test_a_false_stated_property_is_not_believed(tmp_path):
    spec = read(tmp_path, 'automaton "p.hoa"[0]', RESPONSE.replace("--BODY--", "properties: weak\n--BODY--"))
    assert "weak" not in spec.properties[0].formula.data


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"grant"', '"grnt"', "p.hoa:5:13: in the proposition 'grnt': unknown name 'grnt'; did you mean 'grant'?"),
        ('"grant"', '"F grant"', "p.hoa:5:13: in the proposition 'F grant': it has a temporal operator"),
        ('"grant"', '"v"', "the 2-bit bus 'v'"),
        ("[1] 0", "[7] 0", "p.hoa:13:2: malformed automaton"),
        ("[1] 0", "[1] 5", "p.hoa:13:5: malformed automaton"),
        ("--END--", "", "malformed automaton"),
        ("--END--", "--ABORT--", "malformed automaton"),
        ("--END--", "--END--\nHOA: v1", "p.hoa:16:1: the file must hold one automaton"),
        ("States: 2", "States: 2000000000", "p.hoa:3:9: this number is above the limit"),
        ("Start: 0\n", "", "malformed automaton"),
        (RESPONSE, "never { skip }", "p.hoa:1:1: an automaton file starts with 'HOA: v1'"),
    ],
)
def test_bad_files(old, new, message, tmp_path):
    with pytest.raises(InputError) as raised:
        read(tmp_path, 'automaton "p.hoa"[0]', RESPONSE.replace(old, new))
    assert message in str(raised.value)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ('automaton "none.hoa"', "case.spec:2:11: there is no automaton file 'none.hoa'"),
        ('G automaton "p.hoa"[0]', "case.spec:2:13: an automaton cannot stand under G"),
        ('automaton "p.hoa"', "pick one process"),
    ],
)
def test_bad_uses(formula, message, tmp_path):
    with pytest.raises(InputError) as raised:
        read(tmp_path, formula)
    assert message in str(raised.value)
