import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.model.spec import Role
from tests.support.reading import assert_refused_at_mark, grounded, refusal, tlsf

PORTS = "INPUTS { a; b; r[n]; } OUTPUTS { c; g[n]; v[2]; }"


def read(main, *definitions, **settings):
    return parse_spec(tlsf(main, *definitions, **settings), "case.tlsf")


def meaning(formula, definitions=""):
    return grounded(read(f"{PORTS} GUARANTEE {{ {formula} }}", definitions))[0]


def sections(spec):
    return [(each.role, each.unconditional, repr(each.formula)) for each in spec.properties]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a -> b U c", "(a -> b) U c"),
        ("a U b -> c", "a U (b -> c)"),
        ("a W b U c R a", "((a W b) U c) R a"),
        ("a R b R c", "(a R b) R c"),
        ("a -> b <-> c", "a -> (b <-> c)"),
        ("!a && X b || c", "(!a & X b) | c"),
        ("NOT a AND b OR c IMPLIES a EQUIV b", "((!a & b) | c) -> (a <-> b)"),
        ("X[2] F[0:1] G[1:2] a", "X X (X (a & X a) | X X (a & X a))"),
        ("&&[0 <= i < n] r[i] -> a", "(r[0] & r[1] & r[2]) -> a"),
        ("OR[0 < i <= n - 1] r[i]", "r[1] | r[2]"),
        ("FORALL[0 <= i < n, i < j < n] (r[i] || r[j])", "(r[0] | r[1]) & (r[0] | r[2]) & (r[1] | r[2])"),
        ("&&[0 <= i < n] ||[0 <= j <= i] r[j]", "r[0] & (r[0] | r[1]) & (r[0] | r[1] | r[2])"),
        ("&&[0 <= i < n] (r[i] -> g[(i + 1) % n])", "(r[0] -> g[1]) & (r[1] -> g[2]) & (r[2] -> g[0])"),
        ("&&[0 <= i < n] X[i] r[n - 1 - i]", "r[2] & X r[1] & X X r[0]"),
        ("&&[0 <= i < 0] a", "true"),
        ("||[i IN {}] a", "false"),
        ("&&[i IN {2, 1 .. 0} (\\) {1}] r[i]", "r[0] & r[2]"),
        ("||[i ELEM ({0} CUP {1, 2}) CAP {1, 5}] r[i]", "r[1]"),
        ("&&[i <- (+)[0 <= k < 2] {2 * k}] r[i]", "r[0] & r[2]"),
        ("&&[s IN {a, b}] F s", "F a & F b"),
        ("r[MAX {0, 2} - MIN {1, 4}] && r[|{7, 7}| - 1] && r[SIZEOF v]", "r[1] & r[0] & r[2]"),
        ("r[SUM[0 <= k < 3] k - PROD[1 <= k <= 2] k]", "r[1]"),
        ("r[12 / 2 * 3] && r[7 MOD 3]", "r[2] & r[1]"),
        ("(1 LE 2 && 2 GEQ 2 && 1 /= 2 && 1 IN {1}) <-> a", "a"),
        ("r == g", "(r[0] <-> g[0]) & (r[1] <-> g[1]) & (r[2] <-> g[2])"),
    ],
)
def test_formula_means(formula, expected):
    assert meaning(formula) == expected


@pytest.mark.parametrize(
    ("definitions", "formula", "expected"),
    [
        ("fib(k) = k < 2 : 1 otherwise : fib(k - 1) + fib(k - 2)", "X[fib(80) - fib(79) - fib(78) + 1] a", "X a"),
        ("f(k) = otherwise : a k == 0 : b", "f(0) U f(1)", "b U a"),
        ("late = early + 1; early = 1", "r[late]", "r[2]"),
        ("last(bus') = bus'[SIZEOF bus' - 1]", "last(r) && last(v)", "r[2] & v[1]"),
        ("f(p) = p ~ x U y : y R x  p ~ G _ : b  otherwise : p", "f(a U c) && f(G a) && f(c)", "(c R a) & b & c"),
        ("rest(p) = p ~ x && _ : x", "rest(&&[0 <= i < n] r[i])", "r[0] & r[1]"),
        ("enum e = P: 10 Q: 0*, 11", "v == P -> v != Q", "(v[0] & !v[1]) -> !(!v[0] | (v[0] & v[1]))"),
        ("pick(i) = i == 0 : a otherwise : r[i]", "&&[0 <= i < n] pick(i)", "a & r[1] & r[2]"),
    ],
)
def test_definitions(definitions, formula, expected):
    assert meaning(formula, definitions) == expected


def test_a_big_operator_over_the_size_is_not_expanded():
    text = tlsf(f"{PORTS} ASSERT {{ &&[0 <= i < n] (r[i] -> F g[i]); ||[0 < i < n] g[i] }}")
    spec = parse_spec(text, "case.tlsf", {"n": 60_000})
    assert [repr(each.formula) for each in spec.properties] == [
        "G (forall i: r[i] -> F g[i])",
        "G (exists i: (0 < i) & g[i])",
    ]
    assert (spec.size, spec.parameters) == (60_000, (("n", 60_000),))


@pytest.mark.parametrize("n", [1, 2, 3, 5])
@pytest.mark.parametrize(
    "formula",
    [
        "&&[0 <= i < n - 1] (r[i] -> g[i + 1])",
        "&&[1 <= i < n] ||[i - 1 <= j < n] (r[j] U g[i])",
        "||[0 <= i < n] &&[0 <= j < i] (r[j] && g[(i - 2) % n])",
        "&&[0 <= i < n] &&[i + 1 <= j <= n - 1] (r[i] || g[j])",
        "&&[0 <= i < n] &&[0 <= j < n] (i != j -> !(g[i] && g[j]))",
        "&&[0 <= i < n] ||[i < j < n - 1] a",
        "&&[0 <= i < n] &&[(i + 1) % n < j < n] (r[i] -> g[j])",
        "&&[0 <= i < n] (i + 1 >= n || i - 1 == 0 || r[i])",
    ],
)
def test_indexed_and_expanded_readings_agree(formula, n):
    main = f"{PORTS} GUARANTEE {{ {formula} }}"
    # A pattern anywhere in the file makes the reader expand every big operator.
    expanded = read(main, "unused(p) = p ~ _ : p", parameters=f"n = {n}")
    assert grounded(read(main, parameters=f"n = {n}")) == grounded(expanded)


ALL_SECTIONS = """INPUTS { i; r; s } OUTPUTS { p; a; g }
    INITIALLY { i } PRESET { p } REQUIRE { r } ASSERT { a } ASSUME { s } GUARANTEE { g }"""


def test_sections():
    assert sections(read(ALL_SECTIONS)) == [
        (Role.ASSUME, False, "i"),
        (Role.GUARANTEE, True, "i -> p"),
        (Role.ASSUME, False, "G r"),
        (Role.GUARANTEE, False, "G a"),
        (Role.ASSUME, False, "s"),
        (Role.GUARANTEE, False, "g"),
    ]


@pytest.mark.parametrize("semantics", ["Mealy,Strict", "Strict, Mealy"])
def test_strict_assertions_last_as_long_as_the_requirements(semantics):
    assert sections(read(ALL_SECTIONS, semantics=semantics))[3] == (Role.GUARANTEE, True, "i -> (a W !r)")


def test_older_section_names():
    older = ALL_SECTIONS.replace("ASSERT", "INVARIANTS").replace("ASSUME", "ASSUMPTIONS")
    older = older.replace("GUARANTEE", "GUARANTEES").replace("REQUIRE", "REQUIREMENTS")
    assert sections(read(older)) == sections(read(ALL_SECTIONS))


@pytest.mark.parametrize(
    ("semantics", "target", "formula", "expected"),
    [
        ("Mealy", "Mealy", "a U c", "a U c"),
        ("Moore", "Moore", "a U c", "a U c"),
        ("Moore", "Mealy", "a U c", "X a U c"),
        ("Mealy", "Moore", "a U c", "a U X c"),
        ("Moore", "Mealy", "a U X c", "a U c"),
        ("Mealy", "Moore", "X a U c", "a U c"),
    ],
)
def test_semantics_against_target(semantics, target, formula, expected):
    spec = read(f"{PORTS} GUARANTEE {{ {formula} }}", semantics=semantics, target=target)
    assert (spec.moore, grounded(spec)) == (target == "Moore", [expected])


def test_an_enumerated_bus_keeps_to_its_values():
    spec = read("INPUTS { e x; all y } OUTPUTS { e z }", "enum e = P: 10 Q: 01; enum all = N: 0 M: 1")
    assert sections(spec) == [
        (Role.ASSUME, False, "G ((x[0] & !x[1]) | (!x[0] & x[1]))"),
        (Role.GUARANTEE, False, "G ((z[0] & !z[1]) | (!z[0] & z[1]))"),
    ]


def test_empty_and_missing_sections_and_no_last_semicolon():
    spec = parse_spec("INFO { SEMANTICS: Moore } MAIN { INPUTS { } OUTPUTS { c } ASSUME { ; } ASSERT { c;; !c } }", "x")
    assert (spec.moore, grounded(spec)) == (True, ["G c", "G !c"])


def test_names_that_look_like_operators_or_differ_in_case():
    names = ["Go", "go", "GO", "Fin", "X1", "Up", "ANDY", "NOTE", "IN", "MAX", "R", "GF", "a@b", "x'"]
    spec = read(f"INPUTS {{ {'; '.join(names)} }} GUARANTEE {{ G ({' && '.join(names)}) }}")
    assert [signal.name for signal in spec.signals] == names
    assert grounded(spec) == [f"G ({' & '.join(names)})"]


def test_the_design_is_named_after_the_file():
    assert [parse_spec(tlsf(""), file).name for file in ("d/my arb+.TLSF", "09.tlsf")] == ["my_arb_", "spec_09"]


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("§MAIN { }", "expected 'INFO'"),
        (tlsf("", semantics="§Finite,Moore"), "finite-trace semantics"),
        (tlsf("", semantics="Mealy,§Finite"), "finite-trace semantics"),
        (tlsf("", semantics="§Mealy,Moore"), "either Mealy or Moore"),
        (tlsf("", target="§mealy"), "did you mean 'Mealy'?"),
        (tlsf(PORTS + " GUARANTEE { §X[!] a }"), "finite"),
        (tlsf(PORTS + " §GUARANTES { a }"), "did you mean 'GUARANTEE"),
        (tlsf(PORTS + " GUARANTEE { a && §; }"), "expected an expression"),
        (tlsf(PORTS + " GUARANTEE { a §b }"), "expected ';'"),
        (tlsf(PORTS + " GUARANTEE { a; §ASSUME { b } }"), "expected '}'"),
        (tlsf(PORTS + " GUARANTEE { r[n §/ (n - 3)] }"), "division by zero"),
        (tlsf(PORTS + " GUARANTEE { r[1 §% 0] }"), "division by zero"),
        (tlsf(PORTS + " GUARANTEE { &&[0 <= i < n] §r[i + 1] }"), "index 3 is out of range: 'r' has bits 0 to 2"),
        (tlsf(PORTS + " GUARANTEE { §r[0 - 1] }"), "index -1 is out of range"),
        (tlsf(PORTS + " GUARANTEE { f(0) }", "f(k) = a && §f(k + 1)"), "the recursion of 'f' does not end"),
        (tlsf("INPUTS { r[x] }", "x = §x + 1"), "does not end"),
        (tlsf(PORTS + " GUARANTEE { §f(2) }", "f(k) = k == 0 : a"), "no guard of f(2) holds"),
        (tlsf(PORTS + " GUARANTEE { f(a) }", "f(p) = §p : a"), "a guard must be true or false"),
        (tlsf(PORTS, "unused(k) = §typo + k"), "unknown name 'typo'"),
        (tlsf(PORTS + " GUARANTEE { §r }"), "the 3-bit bus 'r'"),
        (tlsf(PORTS + " GUARANTEE { r §== v }"), "cannot compare"),
        (tlsf(PORTS + " GUARANTEE { r[§MIN {}] }"), "MIN of an empty set"),
        (tlsf(PORTS + " GUARANTEE { §Y (a) }"), "operators of the past"),
        (tlsf(PORTS + " GUARANTEE { &&[i §< n] a }"), "a big operator ranges"),
        (tlsf("INPUTS { a } OUTPUTS { §a }"), "'a' is declared twice"),
        (tlsf("INPUTS { r[2]; §r_1 }"), "also the name of bit 1"),
        (tlsf("", "enum e = P: 10 Q: §1"), "have 2 bits"),
        (tlsf("§/* /* */"), "never closed"),
    ],
)
def test_refused_with_place_and_cause(marked, cause):
    assert_refused_at_mark(marked, cause, "case.tlsf")


def test_one_run_reports_several_errors():
    assert len(refusal(tlsf(PORTS + " ASSUME { a &&; (b; } GUARANTEE { c c }"), "x.tlsf").diagnostics) == 3
    assert len(refusal(tlsf(PORTS + " ASSUME { x; r[7] } GUARANTEE { y }"), "x.tlsf").diagnostics) == 3
