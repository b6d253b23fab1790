"""`synth`, `build` and `emit` claim nothing that they did not show."""

import json
import os
import re
import subprocess

import pytest

import parasynth as api
from parasynth.architectures import table
from parasynth.architectures.proof import composition, sizes
from parasynth.architectures.selector.proof import verification
from parasynth.check.claims import status_of, summary
from parasynth.check.findings import Claim, Status
from parasynth.frontend import parse_spec, read_spec
from parasynth.options import Options
from parasynth.pipeline.building import build
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.design_file import dumps, loads, read_design
from parasynth_hdl.emit import render
from parasynth_hdl.interconnects.table import interconnect_of
from parasynth_hdl.model.design import Integrity
from tests.support.command import COMMAND, SPECS, parasynth, write_spec
from tests.support.stored_designs import STORED, stored_design

MUX = "machine mux; semantics mealy; width B = 3; input a[B], b[B], s; local pick; output y[B] = pick ? a : b;"
ROUTED = """ring routed; semantics mealy; width B = 2; input r[n], d[n][B]; output g[n];
output y[B] = exists i where g[i]: d[i];
guarantee mutex: G onehot0(g);
guarantee fair: forall i: G F (!r[i] | g[i]);
"""
HELD = "machine held; semantics mealy; width B = 2; input d[B], s; local load; output reg y[B] next load ? d : y;"


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        (MUX + "guarantee both: G (y == a) & G (y == b);", 1, "cannot be kept:\n  both"),
        (MUX + "guarantee low: G !pick; guarantee first: G (y == a);", 1, "conflict:\n  low (line 1)\n  first"),
        (MUX + "guarantee mixed: G !pick & G (y == a);", 1, "mixed_1"),
        (HELD + "guarantee both: G stable(y) & G ((X y) == d);", 1, "both"),
        (ROUTED + "guarantee eager: forall i: G (r[i] -> y == d[i]);", 3, "eager: FAILS at n ="),
    ],
)
def test_an_unmet_guarantee_about_data_is_not_realizable(tmp_path, text, code, said):
    for command in ("synth", "build"):
        done = parasynth(command, write_spec(tmp_path, text), cwd=tmp_path)
        assert (done.returncode, done.stdout.startswith("REALIZABLE")) == (code, False)
        assert said in done.stdout


@pytest.mark.parametrize(
    "text",
    [
        MUX + "guarantee chosen: G (s -> y == a) & G (!s -> y == b);",
        MUX + "assume G (a == b); guarantee both: G (y == a) & G (y == b);",
        ROUTED + "guarantee carries: forall i: G (g[i] -> y == d[i]);",
    ],
)
def test_a_guarantee_about_data_that_can_be_met_is_built(tmp_path, text):
    assert parasynth("build", write_spec(tmp_path, text), cwd=tmp_path).returncode == 0


def test_a_prove_line_about_data_does_not_bind_synthesis(tmp_path):
    spec = write_spec(tmp_path, MUX + "guarantee G pick; prove other: G (y == b);")
    assert parasynth("synth", spec).returncode == 0
    assert "other:       FAILS" in parasynth("build", spec, cwd=tmp_path).stdout


@pytest.mark.parametrize("declared", ["output every", "local every", "output every[2]"])
def test_a_signal_of_no_process_is_refused_at_its_declaration(tmp_path, declared):
    bit = "every[0]" if "[" in declared else "every"
    text = f"ring all; semantics mealy; input a[n]; output o[n];\n{declared};\nguarantee G ({bit} <-> forall i: a[i]);"
    spec = write_spec(tmp_path, text)
    for command in ("synth", "build"):
        done = parasynth(command, spec, cwd=tmp_path)
        assert done.returncode == 2 and "case.spec:2:" in done.stderr and "no process drives 'every'" in done.stderr
    assert parasynth("build", spec, "-n", 3, cwd=tmp_path).returncode == 0
    assert parasynth("emit", "build/all.design.json", "-o", "all.v", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("flags", [[], ["-p", "N=2"]])
def test_an_output_may_be_a_register_that_reads_itself(tmp_path, flags):
    text = """module sticky #(parameter N = 3)
      (input logic clk, rst, input logic [N-1:0] raise, output logic [N-1:0] seen, copy, output logic [1:0] count);
      always_ff @(posedge clk) if (rst) seen <= 0; else seen <= seen | raise;
      always_ff @(posedge clk) if (rst) count <= 1; else count <= count + 1;
      same: assert property (@(posedge clk) disable iff (rst) copy == seen);
      stays: assert property (@(posedge clk) disable iff (rst) raise[0] |=> copy[0] [*2]);
      steps: assert property (@(posedge clk) disable iff (rst) count == 1 |=> count == 2);
    endmodule"""
    done = parasynth("build", write_spec(tmp_path, text, "sticky.sv"), *flags, cwd=tmp_path)
    assert done.returncode == 0 and "steps:" in done.stdout


@pytest.mark.parametrize(
    ("latch", "output", "code"),
    [("x g s", "g", 0), ("s t", "h g", 0), ("x !s", "g", 1), ("x g", "g", 3)],
)
def test_a_bit_is_found_by_any_name_that_yosys_lists(tmp_path, latch, output, code):
    spec = write_spec(tmp_path, "machine k; input r; output g; local s; guarantee same: G (s <-> g);")
    circuit = write_spec(tmp_path, f"aag 2 1 1 1 0\n2\n4 2\n4\ni0 r\nl0 {latch}\no0 {output}\n", "k.aag")
    assert parasynth("check", spec, circuit).returncode == code


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("built")
    assert parasynth("build", SPECS / "rr_same_cycle.spec", "-o", folder).returncode == 0
    return folder / "rr_same_cycle.design.json"


@pytest.mark.parametrize("name", STORED)
def test_each_size_at_which_the_verilog_branches_is_a_shape_size(name):
    design = stored_design(name)
    limits = map(int, re.findall(r"if \(N <= (\d+)\)", render(design, None, ".v").decode()))
    assert {size for limit in limits for size in (limit, limit + 1)} == set(interconnect_of(design).shape_sizes())


def with_faulty_selector(tmp_path, sizes, *words):
    """The command, with a back end whose rotating classes always start at lane 0 where `sizes` holds of n."""
    script = f"""
import runpy
from parasynth_hdl.interconnects.selector.rotation import Rotation
turn = Rotation.turn
def faulty(self):
    winner, *rest = turn(self)
    n = getattr(self._lanes, "_n", None)
    return self._lanes.foremost(self._want, downward=False) if isinstance(n, int) and {sizes} else winner, *rest
Rotation.turn = faulty
runpy.run_module("parasynth", run_name="__main__")
"""
    command = [COMMAND[0], "-c", script, *map(str, words)]
    environment = os.environ | {"PYTHONHASHSEED": "0"}
    return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, env=environment)


@pytest.mark.parametrize(("sizes", "first"), [("4 < n <= 16", 5), ("n > 16", 17)])
def test_build_finds_a_fault_in_any_shape_of_the_selector(tmp_path, sizes, first):
    done = with_faulty_selector(tmp_path, sizes, "build", SPECS / "rr_same_cycle.spec")
    assert done.returncode == 1 and f"structure of the netlist: FAILS at n = {first}" in done.stdout
    assert "proved" not in done.stdout and not list(tmp_path.glob("build/*"))


@pytest.mark.parametrize("file", ["out.v", "out.aig"])
def test_emit_finds_a_fault_at_the_size_that_it_writes(tmp_path, built, file):
    done = with_faulty_selector(tmp_path, "n == 70", "emit", built, "-n", 70, "-o", file)
    assert done.returncode == 1 and "FAILS at n = 70" in done.stdout and not (tmp_path / file).exists()


def test_the_verilog_is_proved_in_each_shape_and_at_the_size_written(tmp_path, built):
    done = parasynth("emit", built, "-n", 70, "-o", tmp_path / "out.v", "--json")
    assert json.loads(done.stdout)["verilog"]["proved"] == [1, 2, 3, 4, 5, 16, 17, 70]


def test_a_shape_that_was_not_matched_leaves_no_proof_for_every_n(built, monkeypatch):
    monkeypatch.setattr(verification, "is_composed", lambda *_: Status.UNKNOWN)
    claims = table.verify(read_design(built), None, NEVER, 1)
    assert {(each.argument, each.checked) for each in claims} == {("", (1, 2, 3, 4))}


def test_a_large_ring_that_is_not_made_of_its_templates_fails(monkeypatch):
    def flipped(design, n):
        netlist = sizes.emitted_netlist(design, n)
        netlist.latches[-1].next ^= 1
        return netlist

    design = api.synthesize(SPECS / "handshake_arbiter.spec").design
    monkeypatch.setattr(composition, "emitted_netlist", flipped)
    claims = table.verify(design, 20, NEVER, 1)
    assert [each.fails_at for each in claims if each.fails_at] == [20]
    assert not any(each.argument for each in claims)


@pytest.mark.parametrize("name", ["rr_same_cycle", "handshake_arbiter", "guarded_mutex"])
def test_no_claim_stands_if_every_netlist_check_is_undecided(tmp_path, monkeypatch, name):
    monkeypatch.setattr(sizes, "check_circuit", lambda *_: [])
    monkeypatch.setattr(composition, "isolated", out_of_time)
    spec = read_spec(SPECS / f"{name}.spec")
    done = build(spec, None, tmp_path, Options(jobs=1), NEVER)
    assert done.claims and done.status is Status.UNKNOWN and not done.files
    assert not any("proved" in summary(each, spec) or each.argument for each in done.claims)


def out_of_time(*_):
    raise TimeoutError


def test_an_argument_beside_undecided_sizes_alone_is_no_proof():
    claim = Claim("g", argument="a theorem", undecided=(1, 2))
    assert status_of(claim) is Status.UNKNOWN
    assert summary(claim, parse_spec("ring r; output o[n];")) == "undecided at n = 1, 2"


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data["templates"][0]["outputs"][0].__setitem__(1, 1),
        lambda data: data["selector"].update(classes=["lowest"]),
        lambda data: data["spec"]["properties"][0].update(formula=data["spec"]["properties"][1]["formula"]),
        lambda data: data["claims"].append(["more", "proved for every n"]),
        lambda data: data.pop("digest"),
        lambda data: data.update(format=2),
    ],
)
def test_an_edited_design_file_loses_its_claims(tmp_path, built, edit):
    data = json.loads(built.read_text())
    edit(data)
    path = write_spec(tmp_path, json.dumps(data), "edited.json")
    assert read_design(path).claims == ()
    done = parasynth("emit", path, "-o", tmp_path / "out.aag")
    assert "was edited" in done.stderr and "proved" not in (tmp_path / "out.aag").read_text()


def test_a_design_file_in_another_layout_keeps_its_claims(built):
    design = loads(json.dumps(json.loads(built.read_text()), indent=1, sort_keys=True))
    assert design.integrity is Integrity.INTACT and "proved for every n" in dict(design.claims)["mutex"]


def test_claims_from_a_format_with_no_digest_are_kept_as_a_quotation(built):
    data = json.loads(built.read_text()) | {"format": 2}
    del data["digest"]
    design = loads(dumps(loads(json.dumps(data))))
    assert design.claims == read_design(built).claims
    assert b"may have been edited" in render(design, 2, ".aag")
