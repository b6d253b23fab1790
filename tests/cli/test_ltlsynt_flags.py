"""`synth` with the flags that users of ltlsynt type."""

import pytest

from tests.support.command import parasynth

COPY = ("-f", "G (a <-> b)", "--ins=a")


@pytest.mark.parametrize(
    ("semantics", "code", "verdict"), [("Mealy", 0, "REALIZABLE\n"), ("moore", 1, "UNREALIZABLE\n")]
)
def test_the_semantics_decides(semantics, code, verdict):
    done = parasynth("synth", *COPY, "--realizability", f"--semantics={semantics}")
    assert (done.returncode, done.stdout) == (code, verdict)


def test_each_line_of_a_file_is_a_formula(tmp_path):
    (tmp_path / "f.ltl").write_bytes(b"\xef\xbb\xbfG (a -> F b)\r\n\r\n# clairvoyance\r\nG (X a <-> b)\r\n")
    done = parasynth("synth", "-F", "f.ltl", "--outs=b", "--realizability", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "REALIZABLE\nUNREALIZABLE\n")
    done = parasynth("synth", "-F", "f.ltl", "--outs=b", "-o", "d.json", cwd=tmp_path)
    assert done.returncode == 2 and done.stderr.startswith("f.ltl:4:1: -o, --vcd and --json take one formula")


def test_each_of_several_formulas_gets_an_answer():
    done = parasynth("synth", "-f", "G (X a <-> b)", *COPY, "--realizability")
    assert (done.returncode, done.stdout) == (1, "UNREALIZABLE\nREALIZABLE\n")


def test_a_pipe_in_and_a_bare_circuit_out():
    done = parasynth("synth", "-F", "-", "--ins=a", "--aiger", "--hide-status", input="G (a <-> b)\n")
    assert done.returncode == 0 and done.stdout.startswith("aag 1 1 0 1 0\n")


def test_an_error_names_its_line(tmp_path):
    (tmp_path / "f.ltl").write_text("G a\nG (a -> )\n")
    done = parasynth("synth", "--file=f.ltl", "--ins=a", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (2, "") and done.stderr.startswith("f.ltl:2:9: expected a formula")


@pytest.mark.parametrize(
    ("extra", "first_line"), [("true", "REALIZABLE"), ("r[0] -> F (g[0] && g[1])", "UNREALIZABLE")]
)
def test_a_symmetric_spec_gets_its_verdict_alone(tmp_path, extra, first_line):
    (tmp_path / "a.tlsf").write_text(f"""
        INFO {{ TITLE: "a" DESCRIPTION: "a" SEMANTICS: Mealy TARGET: Mealy }}
        GLOBAL {{ PARAMETERS {{ n = 4; }} }}
        MAIN {{ INPUTS {{ r[n]; }} OUTPUTS {{ g[n]; }} ASSERT {{
            &&[0 <= i < n] &&[i < j < n] !(g[i] && g[j]); &&[0 <= i < n] (r[i] -> F g[i]); {extra};
        }} }}""")
    assert parasynth("synth", "--aiger", tmp_path / "a.tlsf").stdout.splitlines()[0] == first_line
