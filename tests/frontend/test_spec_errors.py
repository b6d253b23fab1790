import pytest

from tests.support.reading import assert_refused_at_mark, refusal

MACHINE = "machine m;\nparam n = 2;\ninput req[n], mode[2], a;\noutput grant[n], b;\n"
RING = "ring r;\ninput req[n], mode[2];\noutput grant[n];\n"
GUARDED = "guarded conjunctive g;\noutput crit[n];\n"
NETWORK = "network w;\ninput a;\noutput x, y;\n"


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("§", "expected 'ring', 'guarded', 'machine' or 'network'"),
        ("§mashine m;", "did you mean 'machine'?"),
        ("guarded §g;", "expected 'conjunctive' or 'disjunctive'"),
        (MACHINE + "§garantee a;", "did you mean 'guarantee'?"),
        (MACHINE + "guarantee a§\nguarantee b;", "expected ';'"),
        (MACHINE + "guarantee G (a -> b§;", "expected ')' for the '(' at 5:13"),
        (MACHINE + "guarantee a & §;", "expected a formula"),
        (MACHINE + "guarantee a §£ b;", "U+00A3 pound sign"),
        (MACHINE + "input §GF;", "'GF' is read as a temporal operator"),
        (MACHINE + "input §forall;", "'forall' is a keyword"),
        (MACHINE + "guarantee G §grnt[0];", "unknown name 'grnt'; did you mean 'grant'?"),
        (MACHINE + "guarantee §Fb;", "did you mean 'F b'?"),
        (MACHINE + "define unused(p) = p & §typo;", "unknown name 'typo'"),
        (MACHINE + "guarantee G §mode;", "the 2-bit bus 'mode'"),
        (MACHINE + "guarantee G §req;", "pick one process"),
        (MACHINE + "guarantee mode §== 4;", "4 does not fit in 2 bits"),
        (MACHINE + "output y = §mode;", "expected 1 bit"),
        (MACHINE + "guarantee mode[§2];", "index 2 is out of range: 'mode' has bits 0 to 1"),
        (MACHINE + "guarantee req[§2];", "index 2 is out of range"),
        (MACHINE + "guarantee a[§0];", "takes no index"),
        (RING + "guarantee req[§n];", "the last process is n - 1"),
        (RING + "guarantee forall i: mode[§i];", "the bus is fixed"),
        (RING + "guarantee X[n §* n] req[0];", "not fixed"),
        (MACHINE + "input z[§0];", "this width is 0"),
        (MACHINE + "output §b = a;", "'b' is driven twice: here and on line 4"),
        (MACHINE + "local §a;", "'a' is declared twice"),
        (MACHINE + "input §z = a;", "driven twice"),
        (MACHINE + "local §p = !q; local q = p;", "a wiring loop: p -> q -> p"),
        (MACHINE + "local p = a & §X a;", "has a temporal operator"),
        (MACHINE + "define f(p) = §g(p); define g(p) = X f(p);", "recursive: f -> g -> f"),
        (MACHINE + "define f(p) = p; guarantee §f(a, b);", "takes 1 argument, but is given 2"),
        (MACHINE + "guarantee x: a; prove §x: b;", "the label 'x' is used twice"),
        (MACHINE + "const Z = 1 §/ 0;", "division by zero"),
        (MACHINE + "guarantee §F[3:1] a;", "the range 3:1 is empty"),
        (MACHINE + "guarantee a §W[0] b;", "at least 1"),
        (MACHINE + "guarantee §index i: req[i];", "whole definition"),
        (MACHINE + "§timing synchronous;", "only a ring"),
        (MACHINE + "semantics mealy; §semantics moore;", "already given on line 5"),
        ("machine m; input x[§n];", "param n = 2"),
        ("machine m; param §n = 0;", "n must be 1 to"),
        (RING + "output §tok[n];", "built-in"),
        (RING + "param §n = 3;", "chosen with -n"),
        (RING + "guarantee G §EF grant[0];", "not supported in a ring: A and E may be nested freely"),
        (MACHINE + "assume §EF a;", "not supported in an assumption"),
        (GUARDED + "guarantee forall i: AG §EF crit[i];", "may start with one A or E"),
        (NETWORK + "process p: moore reads a drives x, y; process q: moore drives §y;", "'y' is driven twice"),
        ("network w; output x, §y; process p: moore drives x;", "no process drives 'y'"),
        (NETWORK + "process p: moore drives x, y, §a;", "by the environment"),
        (NETWORK + "process p: moore reads §z drives x, y;", "unknown signal 'z'"),
        (NETWORK + "process §p: mealy reads y drives x; process q: mealy reads x drives y;", "loop of Mealy processes"),
        (NETWORK + "local z = x; process §p: mealy reads z drives x, y;", "loop of Mealy processes ('p')"),
        (MACHINE + "process §p: moore drives b;", "only a network"),
    ],
)
def test_refused_with_place_and_cause(marked, cause):
    assert_refused_at_mark(marked, cause)


def test_one_run_reports_each_syntax_error():
    error = refusal(MACHINE + "guarantee a &;\nguarantee (b\nassume a b;\nguarantee fine: a;")
    assert [each.position.line for each in error.diagnostics] == [5, 6, 7]


def test_one_run_reports_each_error_of_meaning():
    error = refusal(MACHINE + "guarantee nope;\nlocal z = mode;\nguarantee req[9];")
    assert [each.position.line for each in error.diagnostics] == [5, 6, 7]


def test_unknown_parameter():
    text = "machine m; param beats = 4; const K = 1;"
    assert "no parameter 'beat'; did you mean 'beats'?" in str(refusal(text, beat=2))
    assert "no parameter 'K'; it has beats" in str(refusal(text, K=2))
