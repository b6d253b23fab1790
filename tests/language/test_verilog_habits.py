import pytest

from parasynth.frontend import parse_spec
from tests.support.reading import assert_refused_at_mark, grounded

RING = "ring r;\ninput req[n], mode[2], a;\noutput grant[n];\n"
DATA = RING + "width WIDTH = 8;\ninput data[n][WIDTH], d[WIDTH];\n"


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("/* no; two\n at once */ G ~(a & mode[0]) // really", "G !(a & mode[0])"),
        ("mode == 2'b10", "mode == 2"),
        ("mode == ~2'B0_1", "mode == 2"),
        ("mode + 253 == 8'hff", "mode + 253 == 255"),
        ("mode == 'd3 & a == 1'b1", "mode == 3 & a"),
        ("|req -> F |grant", "(exists i: req[i]) -> F exists i: grant[i]"),
        ("a & &req", "a & forall i: req[i]"),
        ("|req[1:0] & mode != '0", "(req[0] | req[1]) & mode != 0"),
        ("mode == clog2(5)", "mode == 3"),
        ("~|mode", "!(mode[0] | mode[1])"),
        ("^mode", "mode[0] ^ mode[1]"),
        ("~mode == 1", "!mode[0] & mode[1]"),
        ("X mode == 1", "X (mode == 1)"),
        ("(X mode) == 1", "X mode[0] & !X mode[1]"),
        ("forall i: G (grant[i] -> prev(req)[i])", "forall i: !grant[i] & G (X grant[i] -> req[i])"),
    ],
)
def test_it_reads_as_the_plain_spelling(typed, plain):
    first, second = (grounded(parse_spec(f"{RING}guarantee {text}\n;"), 3) for text in (typed, plain))
    assert first == second


def test_the_new_words_stay_legal_as_names():
    words = ["count", "prev", "reg", "S", "since", "next", "width", "once", "rose", "stable", "onehot", "wire"]
    words += ["and", "or", "not", "always", "eventually"]
    text = f"machine m; input {', '.join(words)}; guarantee {' & '.join(words)}; guarantee count U S; prove S S S;"
    assert grounded(parse_spec(text))[:2] == [" & ".join(words), "count U S"]


def test_a_macro_takes_the_place_of_a_built_in_function():
    assert grounded(parse_spec("machine m; input a; define rose(p) = !p & X p; guarantee rose(a);")) == ["!a & X a"]


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        (RING + "input §[3:0] sel;", "write 'input sel[4]'"),
        (RING + "input §wire [N-1:0] sel;", "write 'input sel[n]'"),
        (RING + "output §sel[7:0];", "write 'output sel[8]'"),
        (RING + "input §logic go;", "write 'input go'"),
        (RING + "§parameter depth = 4;", "write 'param NAME = 4;'"),
        (RING + "guarantee G (mode §= 2);", "write 'a == b'"),
        (RING + "guarantee a §and a;", "write 'a & b'"),
        (RING + "guarantee G (a §or a);", "write 'a | b'"),
        (RING + "guarantee not §a;", "write '!a'"),
        (RING + "guarantee §not (a);", "write '!a'"),
        (RING + "guarantee §always (a);", "write 'G a'"),
        (RING + "guarantee always §!a;", "write 'G a'"),
        (RING + "guarantee G (a -> eventually §a);", "write 'F a'"),
        (RING + "guarantee G (a §|-> a);", "write 'a -> b'"),
        (RING + "guarantee G (a §|=> a);", "write 'a -> X b'"),
        (RING + "guarantee G §$past(a);", "write 'prev(a)'"),
        (RING + "guarantee a ->§ ##1 a;", "write 'X[2] a'"),
        (RING + "§/* open", "never closed"),
        (RING + "guarantee mode == §2'b100;", "does not fit in 2 bits"),
        (RING + "guarantee mode == §2'b1x;", "no x or z"),
        (RING + "guarantee G §prev(X a);", "looks back"),
        (RING + "guarantee G §prev(a, 0);", "1 to"),
        (RING + "guarantee forall i, j: G §once(req[i] & req[j]);", "one process at a time"),
        (RING + "guarantee count(req) §+ 1 == 2;", "n is not fixed"),
        (RING + "guarantee count(req) §<= 6;", "only with 0 to 5"),
        (RING + "guarantee mode §% mode == 0;", "a positive constant"),
        (RING + "input x[60000]; guarantee x §+ 1 == 0;", "up to 1024 bits"),
        (RING + "output low[n] = req §& -req;", "one process's bit"),
        (RING + "reg t[n] = §1 next t[i - 1];", "'i == 0' for the first alone"),
        (RING + "guarantee G once §a;", "write 'once(a)'"),
        (RING + "input §logic signed [7:0] x [N];", "write 'input x[n][8]'"),
        (RING + "guarantee §mode[0:1] == 0;", "high bit first"),
        (RING + "reg r[2]§;", "expected 'next'"),
        (RING + "reg r = §a next r;", "must be a constant"),
        (RING + "reg r[2] = §4 next r;", "4 does not fit in 2 bits"),
        (RING + "input reg §r next a;", "driven twice"),
        (RING + "local §p = once(p);", "a wiring loop: p -> p"),
        (RING + "timing interleaving; reg §r next a;", "so it needs [n]"),
        ("guarded conjunctive g; input a[n]; reg §r[n] next a;", "has no registers"),
        ("guarded conjunctive g; input a, b; §guarantee G (a -> prev(b));", "however long a cycle lasts"),
        (RING + "timing interleaving; output §p = rose(a);", "needs a register"),
        (DATA + "output §o[WIDTH];", "data is routed"),
        (DATA + "guarantee d[§0];", "data can only be routed"),
        (DATA + "output §zero = d == 0;", "is not data"),
        (DATA + "output §o[WIDTH] = d == 0 ? data[0] : d;", "cannot depend on data"),
        (DATA + "§guarantee G (d == data[0] -> grant[0]);", "each bit of the data"),
        (DATA + "§guarantee F d == 0;", "each bit of the data"),
        (DATA + "input z[§WIDTH + 1];", "can only stand alone"),
    ],
)
def test_refused_with_the_spelling_or_the_rule(marked, cause):
    assert_refused_at_mark(marked, cause)
