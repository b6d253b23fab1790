"""Warnings about a spec's own text and meaning."""

import json
import re

import pytest

from parasynth.analysis.mentions import unused_signals
from parasynth.analysis.slips import slips
from parasynth.frontend import formula_spec, parse_spec, read_spec
from tests.support.command import SPECS, parasynth, write_spec

MACHINE = "machine m; input req, en, d[4]; output grant, busy, q[4];\n"
RING = "ring r; input req[n]; output grant[n];\n"
EMPTY, NO_DEMAND, IMPLIED = "is true of every circuit", "is always true, so it assumes nothing", "follows from"
START = "speaks of the first cycle alone"


def causes(text, file="case.spec"):
    return [warning.cause for warning in slips(parse_spec(text, file))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (MACHINE + "guarantee it: G (!en -> X q == q);", f"{EMPTY}: `X q == q` means `X (q == q)`"),
        (MACHINE + "guarantee it: G (!en -> X q == q & !busy);", "write `(X q) == q`"),
        (MACHINE + "guarantee it: G (en -> X[2] q[1] != q[1] | busy);", "write `(X[2] q[1]) != q[1]`"),
        (MACHINE + "guarantee it: G (req -> F req);", EMPTY),
        (MACHINE + "guarantee it: G F grant | F G !grant;", EMPTY),
        (MACHINE + "guarantee it: G (q < 8 | q > 3);", EMPTY),
        (MACHINE + "guarantee it: grant W !grant;", EMPTY),
        (MACHINE + "guarantee it: true;", EMPTY),
        (MACHINE + "guarantee it: G (req & !req -> X[100] grant);", EMPTY),
        (MACHINE + "guarantee it: G (grant -> F[0:200] grant);", EMPTY),
        (MACHINE + "guarantee it: AG (grant -> EF grant);", EMPTY),
        (MACHINE + "guarantee it: AG EF req;", EMPTY),
        (MACHINE + "local idle = !grant; guarantee it: G (idle | grant);", EMPTY),
        (MACHINE + "prove it: G (grant & busy -> grant);", f"the `prove` line `it` {EMPTY}"),
        (MACHINE + "assume it: G F (req | !req);", NO_DEMAND),
        (RING + "guarantee it: forall i, j where i != j & i == j: G !(grant[i] & grant[j]);", EMPTY),
        (RING + "guarantee it: forall i: G (grant[i] -> exists j: grant[j]);", EMPTY),
        (RING + "guarantee it: forall i: G (grant[i] -> F[0:n] grant[i]);", EMPTY),
        (MACHINE + "assume a: G F en; assume b: G !req; guarantee it: G (req -> F grant);", "assumption `b` alone"),
        (MACHINE + "assume a: G F en; assume b: G (en -> X req); prove it: G F req;", "assumptions `a`, `b` alone"),
        (RING + "assume a: forall i: G F !req[i]; guarantee it: forall i: G F (!req[i] | grant[i]);", IMPLIED),
        (MACHINE + "assume it: G req; assume b: F !req; guarantee G F grant;", "contradict each other"),
        (RING + "guarantee it: forall i, j where i != j: !(grant[i] & grant[j]);", START),
        (RING + "guarantee it: forall i: req[i] -> F grant[i];", START),
        (RING + "guarantee it: forall i: F (!req[i] | grant[i]);", START),
        (RING + "guarantee it: forall i: F[0:n] (!req[i] | grant[i]);", START),
        (RING + "guarantee it: forall i: !grant[i] & (X grant[i] -> req[i]);", START),
        (RING + "assume it: forall i: req[i] & !grant[i] -> X req[i];", START),
        (MACHINE + "guarantee it: grant <-> X req;", START),
        (MACHINE + "guarantee it: q == d;", START),
        (MACHINE + "guarantee it: !req | F[1:3] grant;", START),
        (MACHINE + "guarantee it: req -> X G busy;", START),
        (MACHINE + "guarantee it: req -> AF grant;", START),
        (MACHINE + "define answer(a, b) = a -> (busy U b); prove it: answer(req, grant);", START),
        (MACHINE + "guarantee it: G (req -> F grant) & (en -> F busy);", f"a part of the guarantee `it` {START}"),
    ],
)
def test_a_slip_gets_one_warning_with_its_label(text, expected):
    (found,) = causes(text)
    assert expected in found and "`it`" in found


@pytest.mark.parametrize(
    ("written", "narrow", "wide"),
    [
        ("G req -> F grant", "(G req) -> F grant", "G (req -> F grant)"),
        ("G req & en -> X grant", "(G req) & en -> X grant", "G (req & en -> X grant)"),
        ("G (req & en) -> F (grant)", "(G (req & en)) -> F (grant)", "G ((req & en) -> F (grant))"),
        ("G !grant | !busy", "(G !grant) | !busy", "G (!grant | !busy)"),
        ("G grant <-> q[1]", "(G grant) <-> q[1]", "G (grant <-> q[1])"),
        ("G grant & busy", "(G grant) & busy", "G (grant & busy)"),
        ("G !grant W req", "(G !grant) W req", "G (!grant W req)"),
        ("G F !req | grant", "(G F !req) | grant", "G F (!req | grant)"),
        ("AG req -> AF grant", "(AG req) -> AF grant", "AG (req -> AF grant)"),
        ("!busy & G req -> # why\n F grant", "(G req) -> F grant", "G (req -> F grant)"),
        ("G F busy & (G req -> F grant)", "(G req) -> F grant", "G (req -> F grant)"),
        ("G (req -> F grant | busy)", "(F grant) | busy", "F (grant | busy)"),
    ],
)
def test_both_readings_are_shown_and_either_settles_it(written, narrow, wide):
    (found,) = causes(f"{MACHINE}guarantee it: {written};")
    assert f"means `{narrow}`" in found and f"or `{wide}`" in found
    for reading in (narrow, wide):
        assert not any("means" in cause for cause in causes(f"{MACHINE}guarantee it: {reading};"))


def test_a_slip_in_a_macro_is_placed_there():
    (found,) = slips(parse_spec(RING + "define served(i) = G req[i] -> F grant[i];\nprove it: forall i: served(i);"))
    assert (found.label, found.position.line, found.position.column) == ("it", 2, 20)


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{MACHINE}guarantee {formula};"
            for formula in (
                *("!grant", "q == 5 & !busy", "!(grant | busy)", "!grant W req", "!grant U req", "F grant"),
                *("!grant & X !grant", "G[0:3] !grant", "F[0:3] grant", "F[1:3] (grant | busy)", "X[0] (req -> grant)"),
                *("en -> G grant", "F req -> F grant", "(grant <-> busy) & G (X grant <-> X busy)"),
                *("(G req) -> F grant", "G req -> G grant", "G F req -> G F grant", "G F req -> F grant"),
                *("G grant & G busy", "G F q == 3 & G F q == 5", "G (req -> grant) & !busy", "G grant & F busy"),
                *("G (G !req -> F !grant)", "G (G[0:3] req -> X[4] grant)", "G (req) & G (en) -> F grant"),
                *("G (X grant -> req)", "G (en -> X q == 3)", "G (F grant | !req)", "AG EF grant", "EF (req & grant)"),
            )
        ),
        MACHINE + "output both = grant & busy; prove G (both -> grant);",
        MACHINE + "assume G !req; guarantee AG (req -> F grant);",
        RING + "guarantee forall i: grant[i] <-> i == 0;",
        RING + "guarantee !(exists i: grant[i]);",
        RING + "guarantee forall i: (grant[i] <-> req[i]) & G (X grant[i] <-> X req[i]);",
        RING
        + "guarantee forall i, j, k, l where i < j & j < k & k < l: G !(grant[i] & grant[j] & grant[k] & grant[l]);",
        RING + "guarantee G (grant[0] -> grant[6]);",
        RING + "guarantee forall i: G (G[0:9] grant[i] -> G[0:n] grant[i]);",
        "machine m; param n = 1; output g[n]; guarantee forall i, j where i != j: G !(g[i] & g[j]);",
    ],
)
def test_what_is_meant_stays_silent(text):
    assert causes(text) == []


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.spec")), ids=lambda path: path.stem)
def test_no_shipped_spec_has_a_slip(path):
    assert slips(read_spec(path)) == []


TLSF = """INFO { TITLE: "spare" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }
MAIN { INPUTS { a; b; spare; } OUTPUTS { x; } GUARANTEE { a -> F x; G a -> F x; G (b -> (x <-> x)); /* spare */ } }"""


@pytest.mark.parametrize(
    "spec",
    [
        parse_spec(TLSF, "case.tlsf"),
        formula_spec("(a -> F x) & (G a -> F x) & G F (x | !x) & G (Fb -> (x <-> x))", ["a", "b", "spare"], None),
    ],
    ids=["tlsf", "formula"],
)
def test_other_formats_get_only_the_first_kind(spec):
    (found,) = slips(spec)
    assert found.cause == f"the guarantee `guarantee_3` {EMPTY}"
    assert [warning.cause for warning in unused_signals(spec)] == ["nothing mentions the input `spare`"]


def test_a_mention_is_a_use_in_the_text():
    text = "machine spare; input en, spare; output q; # spare\nguarantee spare: G (!en -> X q == q);"
    assert [warning.cause for warning in unused_signals(parse_spec(text))] == ["nothing mentions the input `spare`"]


SLIP = "machine m; input req; output grant; guarantee response: G req -> F grant; guarantee G F !grant;"


def test_the_header_has_the_warning_but_not_the_folder(tmp_path):
    done = parasynth("build", write_spec(tmp_path, SLIP), cwd=tmp_path)
    (warning,) = json.loads((tmp_path / "build" / "m.report.json").read_text())["warnings"]
    assert done.returncode == 0 and f"warning: {warning}" in done.stderr
    parasynth("emit", "build/m.design.json", "-o", "again.v", cwd=tmp_path)
    for file in ("build/m.v", "again.v"):
        text = (tmp_path / file).read_text()
        header = re.sub(r"\s*\n//\s*", " ", text[: text.index("\nmodule")])
        assert "'response', 'G req -> F grant' means '(G req) -> F grant'" in header and str(tmp_path) not in text


@pytest.mark.parametrize(
    "text",
    [
        SLIP,
        "machine m; input req; output grant; guarantee G F grant;",
        "machine m; input req; output grant; guarantee G !grant; guarantee G (grant -> X req);",
    ],
    ids=["slip", "unused", "empty win"],
)
def test_strict_fails_and_writes_nothing(tmp_path, text):
    done = parasynth("build", write_spec(tmp_path, text), "--strict", cwd=tmp_path)
    assert done.returncode == 2 and "case.spec:1:" in done.stderr and "--strict: a warning" in done.stderr
    assert not list(tmp_path.glob("build/*"))


def test_strict_passes_a_clean_spec(tmp_path):
    text = SLIP.replace("G req -> F grant", "G (req -> F grant)")
    assert parasynth("build", write_spec(tmp_path, text), "--strict", cwd=tmp_path).returncode == 0


def test_check_warns_too(tmp_path):
    (tmp_path / "c.aag").write_text("aag 1 1 0 1 0\n2\n0\ni0 req\no0 grant\n")
    spec = write_spec(tmp_path, "machine m; input req; output grant; guarantee hold: G (!req -> X grant == grant);")
    done = parasynth("check", spec, "c.aag", "--json", cwd=tmp_path)
    assert done.returncode == 0 and EMPTY in done.stderr and EMPTY in json.loads(done.stdout)["warnings"][0]
    assert parasynth("check", spec, "c.aag", "--strict", cwd=tmp_path).returncode == 2
