import pytest

from parasynth.frontend import parse_spec, read_spec
from parasynth_hdl.model.spec import Direction, Kind, Role
from tests.support.reading import SAMPLES, assert_refused_at_mark

HEAD = "[INPUT_VARIABLES]\nr; r_2;\n[OUTPUT_VARIABLES]\ng;\n[ASSUMPTIONS]\n[GUARANTEES]\n"


def test_a_file_is_a_ring_of_moore_processes():
    spec = read_spec(SAMPLES / "arbiter.ltl")
    assert (spec.name, spec.kind, spec.moore, spec.size) == ("arbiter", Kind.RING, True, None)
    ports = [(signal.name, signal.direction, signal.per_process) for signal in spec.ports]
    assert ports == [("ask", Direction.INPUT, True), ("give", Direction.OUTPUT, True)]
    assert [each.role for each in spec.properties] == [Role.ASSUME, *[Role.GUARANTEE] * 4]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("Forall (i) r_i=1 * r_2_i=0 -> X(g_i=1)", "forall i: (r[i] & !r_2[i]) -> X g[i]"),
        ("Forall (i) r_i=1 + g_i=1 -> r_i=0", "forall i: r[i] | (g[i] -> !r[i])"),
        ("Forall (i) r_i=1 * g_i=0 U g_i=1", "forall i: r[i] & (!g[i] U g[i])"),
        ("Forall (i,j) G(g_i=0 + g_j=0)", "forall i: forall j: !(i == j) -> G (!g[i] | !g[j])"),
        ("Forall (i) G(active_i=1 * sends_i=1 -> tok_i=1 * prev_i=0)", "forall i: G (snd[i] -> (tok[i] & !rcv[i]))"),
        ("g_0=1", "g[0]"),
    ],
)
def test_formula_means(formula, expected):
    assert repr(parse_spec(HEAD + formula, "case.ltl").properties[0].formula) == expected


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("§G (a -> F b)", "to start a PARTY file"),
        ("[§GUARANTEE]", "did you mean 'GUARANTEES'?"),
        ("[OUTPUT_VARIABLES] §tok;", "built-in"),
        (HEAD + "Forall (i) §gg_i=1;", "unknown signal 'gg'; did you mean 'g'?"),
        (HEAD + "Forall (i) §g=1;", "needs an index"),
        (HEAD + "Forall (i) g_§j=1;", "no 'Forall' binds the index 'j'"),
        (HEAD + "Forall (i) g_i=§2;", "expected '0' or '1'"),
        (HEAD + "Forall (i,§i) g_i=1;", "listed twice"),
    ],
)
def test_refused_with_place_and_cause(marked, cause):
    assert_refused_at_mark(marked, cause, "case.ltl")
