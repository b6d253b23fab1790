import json
import re

import pytest

from parasynth import synthesize
from parasynth.analysis.empty_wins import empty_wins, timely_empty_wins
from parasynth.analysis.mentions import unused_signals
from parasynth.frontend import read_spec
from parasynth.runtime.deadline import NEVER
from tests.support.command import SPECS, parasynth, write_spec

HEAD = "machine m; input req, ack; output grant;\n"


def warnings_of(tmp_path, text):
    design = synthesize(write_spec(tmp_path, text), without="warnings").design
    found = empty_wins(design.spec, design)
    assert all(warning.label for warning in found)
    assert list(map(str, timely_empty_wins(design.spec, design, NEVER))) == list(map(str, [*found, None]))
    return list(map(str, found))


@pytest.mark.parametrize(
    ("body", "warning"),
    [
        (
            "assume up: G F req; assume fine: G F ack; assume down: F G !req; guarantee G grant;",
            "the assumptions `up`, `down` contradict each other",
        ),
        ("assume odd: G req & F !req; guarantee G grant;", "the assumption `odd` contradicts itself"),
        (
            "assume fine: G F ack; assume served: G F (req & grant); guarantee G (grant <-> X req);",
            "the circuit wins by forcing the environment to break the assumption `served`",
        ),
        (
            "assume served: G F (ack & grant); guarantee G (req -> F (ack & !ack));",
            "the circuit wins by forcing the environment to break the assumption `served`",
        ),
        (
            "assume served: G F (ack & grant); guarantee G !req; guarantee grant W req; prove grant;"
            " guarantee G (req -> X G !grant);",
            "wins by forcing the environment to break the assumption `served`",
        ),
        (
            "assume G !(req & ack); guarantee both: G (req & ack -> X grant); guarantee G (req -> F grant);",
            "the trigger of the guarantee `both` can never happen",
        ),
    ],
)
def test_each_loophole_is_named(tmp_path, body, warning):
    (found,) = warnings_of(tmp_path, HEAD + body)
    assert warning in found and "case.spec:2:" in found


def test_a_ring_with_contradictory_assumptions(tmp_path):
    text = """ring r; input req[n]; output grant[n];
    assume high: forall i: G req[i]; assume low: forall i: F !req[i]; guarantee forall i: G F grant[i];"""
    (found,) = warnings_of(tmp_path, text)
    assert "`high`, `low` contradict each other" in found


def test_the_circuit_lets_the_assumptions_hold_where_it_can(tmp_path):
    body = "assume G F (ack & grant); guarantee G (req -> F !grant);"
    assert warnings_of(tmp_path, HEAD + body) == []


@pytest.mark.parametrize("path", sorted(SPECS.glob("*.spec")), ids=lambda path: path.stem)
def test_no_shipped_spec_is_warned_of_falsely(path, shipped_design):
    design = shipped_design(path)
    assert list(timely_empty_wins(design.spec, design, NEVER)) == [None]
    for warning in map(str, unused_signals(read_spec(path))):
        assert len(re.findall(rf"\b{warning.split('`')[1]}\b", path.read_text())) == 1


def test_unused_signals(tmp_path):
    text = "machine m; input req, spare; output grant, idle; output copy = req; guarantee G F grant;"
    found = unused_signals(synthesize(write_spec(tmp_path, text)).design.spec)
    assert [warning.cause.split("`")[1] for warning in found] == ["spare", "idle"]


def test_warnings_go_to_stderr_and_into_the_report(tmp_path):
    done = parasynth("build", write_spec(tmp_path, HEAD + "guarantee G (req -> F grant);"), cwd=tmp_path)
    (warning,) = json.loads((tmp_path / "build" / "m.report.json").read_text())["warnings"]
    assert done.returncode == 0
    assert "nothing mentions the input `ack`" in warning and f"warning: {warning}" in done.stderr


@pytest.mark.parametrize(
    ("file", "text", "warned"),
    [
        ("c.v", "module c(input req, ack, output grant); assign grant = 0; endmodule", True),
        ("c.v", "module c(input req, ack, output grant); assign grant = 1; endmodule", False),
        ("c.aag", "aag 2 2 0 1 0\n2\n4\n0\ni0 req\ni1 ack\no0 grant\n", True),
    ],
    ids=["stuck Verilog", "right Verilog", "stuck AIGER"],
)
def test_check_tells_when_a_circuit_leaves_no_lawful_run(tmp_path, file, text, warned):
    spec = write_spec(tmp_path, HEAD + "assume served: G F (ack & grant); guarantee G (req -> X grant);")
    done = parasynth("check", spec, write_spec(tmp_path, text, file), "--strict")
    assert done.returncode == 2 * warned
    assert ("no run of the circuit keeps the assumption `served`" in done.stderr) == warned


def test_check_tells_of_a_contradiction_once(tmp_path):
    spec = write_spec(tmp_path, HEAD + "assume G req; assume F !req; guarantee G grant;")
    circuit = write_spec(tmp_path, "aag 2 2 0 1 0\n2\n4\n0\ni0 req\ni1 ack\no0 grant\n", "c.aag")
    (warning,) = json.loads(parasynth("check", spec, circuit, "--json").stdout)["warnings"]
    assert "contradict each other" in warning
