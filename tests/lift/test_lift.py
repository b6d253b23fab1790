import pytest
import spot

from parasynth.architectures.fixed_size import machine_problem
from parasynth.architectures.lift import can_lift, lift
from parasynth.architectures.lift.proof.ring_form import ring_form
from parasynth.architectures.table import check_sizes
from parasynth.frontend import parse_spec, read_spec
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth.options import Options
from parasynth.pipeline.checking import check_design
from parasynth.runtime.deadline import Deadline
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Kind
from tests.support.reading import SAMPLES, tlsf

RESPONSE = "&&[0 <= i < n] G (r[i] -> F g[i])"
EXCLUSION = "G (forall i: forall j: !(i == j) -> !(g[i] & g[j]))"
DEFINITIONS = """
    none(b, k) = k == n : true otherwise : !b[k] && none(b, k + 1);
    chain(b, k) = k == n : true otherwise : (b[k] -> none(b, k + 1)) && chain(b, k + 1);
    seen(b, k) = k == 0 : false otherwise : seen(b, k - 1) || b[k - 1];
    exactly(b, k) = k == n : false otherwise : (b[k] && none(b, k + 1)) || (!b[k] && exactly(b, k + 1));
    after(k) = k == n - 1 : 0 otherwise : k + 1;
"""


def arbiter(guarantees, n=4, assumptions="", outputs="g[n]"):
    main = f"INPUTS {{ r[n]; hurry }} OUTPUTS {{ {outputs} }} ASSUME {{ {assumptions} }} GUARANTEE {{ {guarantees} }}"
    return parse_spec(tlsf(main, DEFINITIONS, f"n = {n}"), "case.tlsf")


def indexed(spec):
    return [repr(each.formula) for each in ring_form(spec).properties]


@pytest.mark.parametrize(
    "written",
    [
        "G chain(g, 0)",
        "G !||[0 <= i < n] (g[i] && seen(g, i))",
        "G (none(g, 0) || exactly(g, 0))",
        "&&[0 <= i < n, j IN {0, 1 .. n - 1} (\\) {i}] G (!g[j] || !g[i])",
    ],
)
@pytest.mark.parametrize("n", [3, 7])
def test_exclusion_is_recognised_by_its_meaning(written, n):
    assert indexed(arbiter(written, n)) == [EXCLUSION]


@pytest.mark.parametrize(
    "written",
    [
        "G exactly(g, 0)",
        "G !(g[0] && g[1]); G !(g[2] && g[1]); G (g[2] -> !g[0])",
        "&&[0 <= i < n] G (g[i] -> X !g[after(i)])",
        "G (r[2] && g[2] -> X g[2]); G (g[0] && r[0] -> X g[0]); G (r[1] && g[1] -> X g[1])",
        "!g[1]; !g[2]; g[0]",
        "G (hurry -> (none(g, 0) U seen(r, n)))",
        "&&[0 <= i < n] G (r[after(i)] -> (g[i] R none(g, 0)))",
        "G (seen(g, n) -> !hurry); G X chain(g, 0)",
    ],
)
def test_the_ring_form_means_the_same(written):
    spec = arbiter(written, n=3)
    formulas = [each.formula for each in ring_form(spec).properties]
    assert "[1]" not in repr(formulas) and "[2]" not in repr(formulas)
    assert spot.are_equivalent(to_spot(ground(all_of(formulas), 3)), to_spot(machine_problem(spec).formula))


@pytest.mark.parametrize(
    ("guarantees", "assumptions"),
    [
        ("G chain(g, 1)", ""),
        ("G (chain(g, 0) || (g[0] && g[1] && none(g, 2)))", ""),
        (f"{RESPONSE}; G !g[2]", ""),
        ("&&[0 <= i < n] X[i] g[i]", ""),
        (RESPONSE, "G F r[0]; G F r[1]"),
        ("G F r[2]; G F r[3]", "G F r[0]; G F r[1]"),
    ],
)
def test_a_spec_that_is_not_symmetric_has_no_ring_form(guarantees, assumptions):
    assert ring_form(arbiter(guarantees, assumptions=assumptions)) is None


@pytest.mark.parametrize(
    "text",
    [
        "machine m; param n = 2; output g[n];",
        "machine m; param n = 4; input r[n]; output any;",
        "machine m; param n = 4; output g[n]; guarantee forall i: EF g[i];",
        "machine m; param n = 4; output tok[n];",
        "ring r; output g[n];",
    ],
)
def test_what_the_lift_leaves_alone(text):
    assert not can_lift(parse_spec(text))
    assert lift(parse_spec(text), Options(), Deadline.after(600)) is None


PRIORITY = f"G chain(g, 0); {RESPONSE}; G (first -> none(g, 0)); G (hurry -> X (none(g, 0) U first))"
MACHINE = """machine m; param n = 5; input r[n]; output g[n]; output busy = exists i: g[i];
    guarantee forall i, j where i < j: G !(g[i] & g[j]); guarantee forall i: G (r[i] -> F g[i]);"""


@pytest.mark.parametrize(
    "spec",
    [read_spec(SAMPLES / "arbiter.tlsf"), arbiter(PRIORITY, 3, "G F !hurry", "first; g[n]"), parse_spec(MACHINE)],
    ids=["recursive exclusion", "shared output", "machine"],
)
def test_the_lifted_ring_passes_the_original_spec(spec):
    design = lift(spec, Options(), Deadline.after(600)).design
    assert (design.spec.kind, design.size, design.spec.moore) == (Kind.RING, spec.size, spec.moore)
    assert [port.bits(spec.size) for port in design.spec.ports] == [port.bits(spec.size) for port in spec.ports]
    claims = check_sizes(design, [spec.size], Deadline.after(600), 1, against=spec)
    assert [claim.checked for claim in claims] == [(spec.size,)] * len(claims)


def test_a_ring_that_holds_only_at_some_sizes_is_not_taken():
    spec = arbiter("G chain(g, 0); &&[0 <= i < n] G (r[i] -> F[0:2] g[i])")
    assert lift(spec, Options(), Deadline.after(600)) is None


def test_a_lifted_design_is_judged_by_the_spec_that_it_is_checked_against():
    design = lift(arbiter(f"G chain(g, 0); {RESPONSE}"), Options(), Deadline.after(600)).design
    stricter = arbiter("G chain(g, 0); &&[0 <= i < n] G !g[i]")
    exclusion, never = check_design(stricter, design, None, Deadline.after(600), 1)
    assert "indexed form" in exclusion.argument
    assert (never.argument, never.fails_at) == ("", 4)
