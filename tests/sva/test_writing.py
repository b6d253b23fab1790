"""`convert` to an SVA checker. What it writes is read back, and judged beside the spec."""

import random

import pytest

from parasynth.frontend import parse_spec, read_spec
from parasynth.pipeline.converting import convert_to_sva
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.grounding import ground
from parasynth_hdl.model.spec import Role
from tests.support.command import SPECS, parasynth
from tests.support.hdl_tools import run_tool
from tests.support.sva import assert_agree

RING = "ring r; input a[n], c; output b[n];"


def random_formula(rng, depth, variables=()):
    def part(bound=variables):
        return random_formula(rng, depth - 1, bound)

    if not depth or rng.random() < 0.1:
        index = rng.choice([*variables * 6, *(f"{each} + 1" for each in variables), "0", "n - 1", "2"])
        comparisons = [f"({variables[0]} {sign} {index})" for sign in ("<", "!=")] if variables else []
        return rng.choice([f"a[{index}]", f"b[{index}]"] * 3 + ["c", *comparisons])
    kind = rng.random()
    if kind < 0.25 and len(variables) < 2:
        name = "ij"[len(variables)]
        return f"({rng.choice(['forall', 'exists'])} {name}: {part((*variables, name))})"
    if kind < 0.6:
        prefixes = ["!", "X", "X", "G", "F", "X[2]", "F[1:2]", "G[0:2]", "F[0:n]", "G[1:n]", "G[1:18]", "X[17]"]
        return f"({rng.choice(prefixes)} {part()})"
    return f"({part()} {rng.choice(['&', '|', '->', '->', '<->', '^', 'U', 'W', 'R', 'W[2]', 'W[17]'])} {part()})"


def meaning(spec, role, n):
    return all_of(ground(each.formula, n) for each in spec.with_role(role))


@pytest.mark.parametrize("seed", range(3))
def test_a_checker_reads_back_as_the_spec(seed):
    rng = random.Random(seed)
    for _ in range(25):
        text = f"{rng.choice(['', 'G', 'G', 'forall i: G'])} "
        text += random_formula(rng, rng.randint(1, 4), ("i",) * text.startswith("forall"))
        spec, n = parse_spec(f"{RING} guarantee {text};"), rng.randint(1, 3)
        back = parse_spec(convert_to_sva(spec, n), "checker.sv")
        assert_agree(meaning(spec, Role.GUARANTEE, n), meaning(back, Role.GUARANTEE, n), rng, 12)


@pytest.mark.parametrize(
    ("formula", "line"),
    [
        ("forall i, j where i != j: G !(b[i] & b[j])", "$onehot0(b)"),
        ("forall i: G (a[i] -> F[1:3] b[i])", "a[i] |=> ##[0:2] b[i]"),
        ("forall i: G (a[i] -> F[0:2 * n] b[i])", "a[i] |-> ##[0:2 * N] b[i]"),
        ("forall i: G (X b[i] -> a[i])", "1'b1 |=> !b[i] || $past(a[i])"),
        ("G (c -> (b[0] <-> X b[0]))", "c |=> $past(b[0]) == b[0]"),
        ("G (c -> forall i: F b[i])", "c |-> s_eventually b[i]"),
        ("G ((exists i: a[i]) -> X (exists i: b[i] & a[i]))", "|a |=> |(b & a)"),
        ("G (G[0:999] c -> X[1000] b[0])", "c [*1000] |=> b[0]"),
        ("G (c -> b[0] W[100] a[0])", "c |-> (b[0] || a[0]) throughout (a[0] [->100])"),
        ("!b[n - 1]", "$fell(rst) |-> !b[N - 1]"),
    ],
)
def test_common_forms_are_written_as_engineers_write_them(formula, line):
    assert f" p: assert property (disable iff (rst) {line});" in convert_to_sva(
        parse_spec(f"{RING} guarantee p: {formula};"), None
    )


@pytest.mark.parametrize("name", ["ahb", "axis_mux", "credits", "two_of_n", "weighted_rr"])
def test_verilator_takes_the_basic_part(name, tmp_path):
    (tmp_path / "checker.sv").write_text(convert_to_sva(read_spec(SPECS / f"{name}.spec"), None))
    assert run_tool("verilator", "--lint-only", "--assert", "-DBASIC_SVA", tmp_path / "checker.sv") == ""


def test_what_sva_cannot_say_is_refused_by_name():
    spec = parse_spec(f"{RING}\nguarantee settles: exists i: F G b[i];")
    with pytest.raises(InputError, match=r"2:1: SVA cannot say 'settles' for every N; give a size with -n"):
        convert_to_sva(spec, None)
    assert "(s_eventually (always b[0])) or (s_eventually (always b[1]))" in convert_to_sva(spec, 2)
    with pytest.raises(InputError, match="'resets', which has a path quantifier"):
        convert_to_sva(read_spec(SPECS / "res_arbiter.spec"), None)


def test_the_command_keeps_keywords_clocks_and_roles(tmp_path):
    (tmp_path / "in.sv").write_text(
        "module m(input ck, rst_n, a, output logic b); default clocking @(posedge ck); endclocking\n"
        "default disable iff (!rst_n); calm: assume property (a |=> !a); echo: assert property (a |=> b); endmodule"
    )
    (tmp_path / "words.spec").write_text(
        "machine logic; input wire, clk; output final; guarantee until: G (wire -> final);"
    )
    for name in ("in.sv", "words.spec"):
        assert parasynth("convert", name, "-o", "out.sv", cwd=tmp_path).returncode == 0
        spec, back = read_spec(tmp_path / name), read_spec(tmp_path / "out.sv")
        assert [(p.role, p.label, p.formula) for p in back.properties] == [
            (p.role, p.label, p.formula) for p in spec.properties
        ]
        assert spec.clocking in (None, back.clocking)
