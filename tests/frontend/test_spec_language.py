import pytest

from parasynth.frontend import parse_spec, read_spec
from parasynth_hdl.model.formula import Index, atom
from parasynth_hdl.model.spec import Guards, Kind, Role, Timing
from tests.support.command import SPECS
from tests.support.reading import SAMPLES, grounded

SIGNALS = "param n = 3; input a, b, c, v[2], w[2], r[n], d[n][2]; output h = index i: r[i];"


def meaning(formula, prelude=""):
    return grounded(parse_spec(f"machine m; {SIGNALS} {prelude} guarantee {formula};"))[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a <-> b -> c | a ^ b & c U a", "a <-> (b -> (c | (a ^ (b & (c U a)))))"),
        ("a -> b -> c", "a -> (b -> c)"),
        ("a U b W c R a", "a U (b W (c R a))"),
        ("!a U X b", "!a U X b"),
        ("!a == b", "!(a <-> b)"),
        ("X v == 2", "X (!v[0] & v[1])"),
        ("a && b || true && c", "(a & b) | c"),
        ("AGEFX a", "A G E F X a"),
        ("X[3] a", "X X X a"),
        ("X[0] a", "a"),
        ("F[1:3] a", "X (a | X (a | X a))"),
        ("GF[0:1] a", "G (a | X a)"),
        ("G[2:3] a", "X X (a & X a)"),
        ("a W[1] b", "a W b"),
        ("a W[2] b", "a W (b & X (a W b))"),
        ("v != 1", "!(v[0] & !v[1])"),
        ("v == w", "(v[0] <-> w[0]) & (v[1] <-> w[1])"),
        ("a == 0 | b == 1", "!a | b"),
        ("v < 2", "!v[1]"),
        ("v == 0b11 & w == 0x0", "v[0] & v[1] & !w[0] & !w[1]"),
        ("r == 5", "r[0] & !r[1] & r[2]"),
        ("d[n - 1] == 1", "d[2][0] & !d[2][1]"),
        ("forall i: r[i] -> r[i + 1]", "(r[0] -> r[1]) & (r[1] -> r[2]) & (r[2] -> r[0])"),
        ("a & exists i where i != 0: r[i] & b", "a & ((r[1] & b) | (r[2] & b))"),
        ("forall i, j where i < j: r[i] | r[j]", "(r[0] | r[1]) & (r[0] | r[2]) & (r[1] | r[2])"),
        ("forall i where i >= n - 2 & i < n: r[i]", "r[1] & r[2]"),
        ("exists i where i == 2: h == i", "!h[0] & h[1]"),
        ("exists i where i == 1: v == i", "v[0] & !v[1]"),
        ("X[7 / 2 - 5 % 3 * 1] a", "X a"),
    ],
)
def test_formula_means(formula, expected):
    assert meaning(formula) == expected


@pytest.mark.parametrize(
    ("macro", "call", "expected"),
    [
        ("define f(p, k) = X[k] p;", "f(a U b, 1 + 1)", "X X (a U b)"),
        ("define f(bus, k) = bus == k;", "f(v, 3) | f(d[0], 0)", "(v[0] & v[1]) | (!d[0][0] & !d[0][1])"),
        ("define f(s) = exists i: s[i];", "f(r)", "r[0] | r[1] | r[2]"),
        ("define twice(k) = 2 * k;", "X[twice(1)] a", "X X a"),
        ("define f() = g(a); define g(a) = !a;", "f() & g(b)", "!a & !b"),
        ("define idle = !a;", "idle", "!a"),
    ],
)
def test_macro_arguments(macro, call, expected):
    assert meaning(call, macro) == expected


def test_macro_does_not_capture_its_callers_index():
    by_index = meaning("forall i: r[i] -> alone(i)", "define alone(j) = forall i where i != j: !r[i];")
    assert by_index == meaning("forall k: r[k] -> forall m where m != k: !r[m]")
    by_formula = meaning("exists i: some(r[i])", "define some(p) = forall i: p | d[i][0];")
    assert by_formula == meaning("exists k: forall m: r[k] | d[m][0]")


def test_any_other_identifier_is_a_signal():
    names = [
        "Gnt",
        "FIFO_full",
        "wire",
        "reg",
        "Go",
        "X1",
        "UW",
        "automaton",
        "moore",
        "reads",
        "state",
        "tok",
        "n",
        "_",
    ]
    spec = parse_spec(f"machine m; input {', '.join(names)}; guarantee {' & '.join(names)};")
    assert spec.properties[0].formula.args == tuple(map(atom, names))


def test_labels_are_unique_and_may_be_any_word():
    spec = parse_spec("machine m; input a; guarantee a; guarantee guarantee_1: a; assume a; prove G: G a;")
    assert [each.label for each in spec.properties] == ["guarantee_2", "guarantee_1", "assume_1", "G"]
    assert [each.role for each in spec.properties] == [Role.GUARANTEE, Role.GUARANTEE, Role.ASSUME, Role.PROVE]


@pytest.mark.parametrize(
    ("formula", "as_written"),
    [
        ("AG a", True),
        ("AG a & EF b", True),
        ("forall i: EF r[i]", True),
        ("forall i where i != 0: EF r[i]", True),
        ("G (a -> EF b)", False),
        ("a -> EF b", False),
    ],
)
def test_a_guarantee_that_starts_with_a_path_quantifier_is_taken_as_written(formula, as_written):
    spec = parse_spec(f"machine m; {SIGNALS} guarantee {formula};")
    assert spec.properties[0].under_assumptions is not as_written


def test_parameters_override_and_size():
    text = "machine m; param n = 2; param k = n + 1; const C = 2 * k; input x[n], y[C];"
    spec = parse_spec(text, parameters={"n": 4})
    assert (spec.size, spec.parameters, spec.signal("y").width) == (4, (("n", 4), ("k", 5)), 10)
    assert spec.signal("x").per_process


def test_settings():
    ring = parse_spec("ring r; semantics mealy; timing interleaving; guarantee forall i: G (en[i] | !snd[i]);")
    assert (ring.kind, ring.moore, ring.timing, ring.size) == (Kind.RING, False, Timing.INTERLEAVING, None)
    guarded = parse_spec("guarded disjunctive g; output x[n]; guarantee forall i: E F x[i];")
    assert (guarded.guards, guarded.moore) == (Guards.DISJUNCTIVE, True)


def test_wiring():
    spec = read_spec(SAMPLES / "features.spec")
    asked, copy, holder = (spec.signal(name).wiring for name in ("asked", "copy", "holder"))
    assert (asked.var, repr(asked.bits[0])) == ("k", "req[k] & !(!data[k][0] & !data[k][1])")
    assert copy.bits == (atom("mode", None, 0), atom("mode", None, 1))
    assert (holder.lowest, holder.bits) == (True, (atom("tok", Index("i")),))


def test_per_process_wiring_means_the_own_process_unless_an_index_is_written():
    spec = parse_spec("ring r; input a[n], d[n][2]; output y[n] = a & !a[i + 1] & d[i][1];")
    assert repr(spec.signal("y").wiring.bits[0]) == "a[i] & !a[i + 1] & d[i][1]"


def test_network():
    spec = read_spec(SPECS / "sender_receiver.spec")
    assert [(p.name, p.moore, p.reads, p.drives) for p in spec.processes] == [
        ("sender", False, ("a", "b"), ("wire",)),
        ("receiver", True, ("wire",), ("x", "y")),
    ]


def test_a_loop_through_a_moore_process_is_fine():
    spec = parse_spec("network w; output x, y; process p: mealy reads y drives x; process q: moore reads x drives y;")
    assert len(spec.processes) == 2


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.spec")), ids=lambda path: path.stem)
def test_everything_in_a_shipped_spec_has_its_position(path):
    spec = read_spec(path)
    for signal in spec.signals:
        assert signal.position.source_line[signal.position.column - 1 :].startswith(signal.name)
    for each in spec.properties:
        assert each.position.source_line[each.position.column - 1 :].startswith(each.role)
