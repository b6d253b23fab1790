import json
import subprocess
import sys

import pytest

import parasynth as library
from tests.support.command import SPECS, parasynth, write_spec

COPIES = "machine m; input a; output b; guarantee copies: G (a <-> X b);"
FORESEES = "machine m; input a; output b; guarantee foresees: G (b <-> X a);"


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("a folder with spaces")
    done = parasynth("build", SPECS / "full_arbiter.spec", "-n", 5, cwd=folder)
    assert (done.returncode, done.stdout.splitlines()[0]) == (0, "REALIZABLE")
    return folder / "build"


def test_build_writes_four_files_and_a_report_of_every_label(built):
    endings = (".aag", ".design.json", ".report.json", ".v")
    assert sorted(path.name for path in built.iterdir()) == [f"full_arbiter{ending}" for ending in endings]
    report = json.loads((built / "full_arbiter.report.json").read_text())
    assert (report["verdict"], report["check"], report["n"], report["warnings"]) == ("realizable", "holds", 5, [])
    assert [each["label"] for each in report["labels"]] == [
        "mutex",
        "response",
        "quiet_start",
        "no_spurious",
        "withdrawn",
    ]
    for each in report["labels"]:
        assert each["claim"].startswith("proved for every n") and each["argument"] and 5 in each["checked"]


def test_check_of_a_netlist_claims_its_own_size_only(built):
    done = parasynth("check", SPECS / "full_arbiter.spec", built / "full_arbiter.aag")
    assert done.returncode == 0
    assert [line.split(None, 1)[1] for line in done.stdout.splitlines()] == ["checked at n = 5"] * 5


def test_check_of_a_design_reads_the_given_spec_and_not_the_stored_one(built, tmp_path):
    text = (SPECS / "full_arbiter.spec").read_text() + "guarantee prompt: forall i: G (req[i] -> X grant[i]);"
    done = parasynth(
        "check", write_spec(tmp_path, text), built / "full_arbiter.design.json", "--vcd", tmp_path / "x.vcd"
    )
    assert done.returncode == 1
    assert "Counterexample to prompt" in done.stdout
    assert "$enddefinitions" in (tmp_path / "x.vcd").read_text()


def test_emit_repeats_the_build_and_loads_no_solver(built, tmp_path):
    script = (
        "import sys; from parasynth.cli.main import main;"
        "sys.modules.update(dict.fromkeys(['spot', 'dd', 'pysat', 'z3'])); sys.exit(main(sys.argv[1:]))"
    )
    for name in ("full_arbiter.v", "full_arbiter.aag"):
        words = ["emit", built / "full_arbiter.design.json", "-n", "5", "-o", tmp_path / name]
        subprocess.run([sys.executable, "-c", script, *words], check=True)
        assert (tmp_path / name).read_bytes() == (built / name).read_bytes()


def test_a_circuit_that_fails_its_check_leaves_the_earlier_build(tmp_path):
    assert parasynth("build", write_spec(tmp_path, COPIES), cwd=tmp_path).returncode == 0
    before = {path: path.read_bytes() for path in (tmp_path / "build").iterdir()}
    done = parasynth("build", write_spec(tmp_path, COPIES + " prove quiet: G !b;"), cwd=tmp_path)
    assert done.returncode == 1
    assert "quiet:  FAILS" in done.stdout and "Nothing was written" in done.stdout
    assert {path: path.read_bytes() for path in (tmp_path / "build").iterdir()} == before


@pytest.mark.parametrize(
    ("text", "flags", "code", "expected"),
    [
        (COPIES, ["--minimal"], 0, {"verdict": "realizable", "states": [2], "minimal": True}),
        (COPIES, ["--max-states", 1], 3, {"verdict": "unknown", "states": None, "minimal": False}),
        (FORESEES, [], 1, {"verdict": "unrealizable", "states": None, "minimal": False}),
    ],
)
def test_json_and_exit_code_of_each_verdict(tmp_path, text, flags, code, expected):
    done = parasynth("synth", write_spec(tmp_path, text), "--json", *flags)
    result = json.loads(done.stdout)
    assert done.returncode == code
    assert {key: result[key] for key in expected} == expected
    assert result["engine"] and result["seconds"] >= 0
    assert code != 3 or "--max-states" in result["reason"]


def test_a_formula_gives_the_verdict_and_a_circuit_and_nothing_else():
    done = parasynth("synth", "-f", "G(a <-> c)", "--ins", "a,b", "--aiger")
    assert done.stdout.splitlines()[:8] == ["REALIZABLE", "aag 2 2 0 1 0", "2", "4", "2", "i0 a", "i1 b", "o0 c"]
    assert parasynth("synth", "-f", "G(c <-> X a)", "--outs", "c", "--aiger").stdout == "UNREALIZABLE\n"


def test_a_converted_ctl_spec_is_realizable_as_tlsf(tmp_path):
    assert parasynth("convert", SPECS / "res_arbiter.spec", "-n", 2, "-o", tmp_path / "r.tlsf").returncode == 0
    assert parasynth("synth", tmp_path / "r.tlsf").stdout.startswith("REALIZABLE")


def test_a_fixed_size_spec_solved_as_a_ring_is_not_claimed_for_other_sizes(tmp_path):
    text = (SPECS / "simple_arbiter.spec").read_text().replace("ring simple_arbiter;", "machine m; param n = 24;")
    result = json.loads(parasynth("build", write_spec(tmp_path, text), "--json", cwd=tmp_path).stdout)
    assert "token ring" in result["path"][0]
    assert all(each["claim"].startswith("proved at n = 24") for each in result["labels"])
    assert "for every n" not in (tmp_path / "build/m.v").read_text()


def test_a_witness_is_saved_for_a_possibility_that_holds(tmp_path):
    spec = write_spec(tmp_path, "machine m; input a; output b; guarantee G (a <-> X b); guarantee can: EFG b;")
    assert parasynth("synth", spec, "-o", "m.json", cwd=tmp_path).returncode == 0
    assert parasynth("check", spec, "m.json", "--vcd", "w.vcd", cwd=tmp_path).returncode == 0
    assert "$enddefinitions" in (tmp_path / "w.vcd").read_text()


def test_examples_keeps_a_file_that_the_user_changed(tmp_path):
    (tmp_path / "simple_arbiter.spec").write_text("mine")
    assert parasynth("examples", tmp_path).returncode == 0
    assert (tmp_path / "simple_arbiter.spec").read_text() == "mine"
    assert (tmp_path / "amba_ahb.spec").read_bytes() == (SPECS / "amba_ahb.spec").read_bytes()


def test_an_error_shows_the_line_with_a_caret(tmp_path):
    done = parasynth("synth", write_spec(tmp_path, "machine m;\noutput grant;\nguarantee G grnt;\n").name, cwd=tmp_path)
    first, line, caret = done.stderr.splitlines()
    assert (done.returncode, done.stdout) == (2, "")
    assert first.startswith("case.spec:3:13: ") and "grant" in first
    assert line[caret.index("^") :] == "grnt;"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("synth", "either a SPEC or -f"),
        ("synth missing.spec", "missing.spec"),
        ("synth amba_ahb.spec", "parasynth examples"),
        ("synth case.spec --timeuot 3", "did you mean --timeout?"),
        ("synth case.spec --timeout 0", "--timeout must be a positive"),
        ("synth case.spec --jobs 0", "--jobs must be at least 1"),
        ("synth case.spec -p beats", "expected NAME=INTEGER"),
        ("synth case.spec -p beats=3", "beats"),
        ("synth case.spec --without lfit", "did you mean lift?"),
        ("synth case.spec --token skip", "--token skip is for rings"),
        ("synth case.spec -o case.spec", "this file is the input"),
        ("build case.spec -n 0", "the size must be from 1"),
        ("build case.spec -o case.spec/sub", "is not a folder"),
        ("emit case.spec -o x.txt", "must be one of .v"),
        ("check case.spec", "CIRCUIT"),
    ],
)
def test_bad_usage_is_named(tmp_path, words, message):
    write_spec(tmp_path, COPIES)
    done = parasynth(*words.split(), cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_the_python_entry_point(tmp_path):
    result = library.synthesize(str(SPECS / "simple_arbiter.spec"), minimal=True)
    assert result.verdict == "realizable" and result.design.spec.name == "simple_arbiter"
    assert library.synthesize(write_spec(tmp_path, FORESEES)).design is None
    with pytest.raises(library.InputError, match="--engine takes one of"):
        library.synthesize(SPECS / "simple_arbiter.spec", engine="magic")


def test_a_small_game_loads_no_library_of_another_engine():
    unused = ["amaranth", "distributed", "pyosys", "pysat", "pyslang", "spot", "z3"]
    script = f"import sys; sys.modules.update(dict.fromkeys({unused})); import parasynth.__main__"
    words = ["synth", "-f", "G (a -> F x) & G (x -> X !x)", "--outs", "x", "--aiger", "--engine", "game"]
    done = subprocess.run([sys.executable, "-c", script, *words, "--without", "parity-game"], capture_output=True)
    assert (done.returncode, done.stdout.split()[:2]) == (0, [b"REALIZABLE", b"aag"]), done.stderr
