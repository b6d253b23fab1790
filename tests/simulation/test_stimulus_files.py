"""Stimulus from a file, and the wait times that it gives."""

import pytest

from parasynth.pipeline.simulate import simulate
from parasynth_hdl.errors import InputError
from tests.support.hand_rings import handshake_ring


@pytest.fixture
def run_file(tmp_path):
    def run(text, encoding="utf-8", **options):
        (tmp_path / "run.txt").write_text(text, encoding)
        return simulate(handshake_ring(), 2, stimulus=tmp_path / "run.txt", **options)

    return run


def requests(simulation):
    return [cycle["req[0]"] + 2 * cycle["req[1]"] for cycle in simulation.trace.cycles]


def test_values_stay_until_a_line_changes_them(run_file):
    text = "# two clients\n*1\n\nreq = 0b10 *2  # the second\r\nreq[0]=1\nreq=0x0, req[1]=01\n"
    assert requests(run_file(text)) == [0, 2, 2, 3, 2]
    assert requests(run_file(text, "utf-16", cycles=7)) == [0, 2, 2, 3, 2, 2, 2]
    assert requests(run_file(text, cycles=2)) == [0, 2]


def test_waits_run_from_request_to_answer(run_file):
    simulation = run_file("req=0\nreq=2 *4\nreq=3 *2")
    assert [(each.request, each.served, each.pending) for each in simulation.waits] == [
        ("req[0]", (), 2),
        ("req[1]", (2,), None),
    ]
    assert not simulation.warnings


def test_a_broken_assumption_is_a_warning(run_file):
    (warning,) = run_file("req=0\nreq=2\nreq=0 *3").warnings
    assert "breaks the assumption waits in cycle 2" in warning


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("req=0\n  grant=1", ":2:3", "'grant' is no input at n = 2; the inputs are: req"),
        ("req[2]=1", ":1:1", "is no input at n = 2"),
        ("req=4", ":1:1", "does not fit `req`, which has 2 bits"),
        ("req=high", ":1:1", "expected a number"),
        ("req=", ":1:1", "not nothing"),
        ("0101", ":1:1", "expected `INPUT=VALUE`"),
        ("*2 req=1", ":1:1", "at the end"),
        ("req=1 *0", ":1:7", "at least 1 cycle"),
        ("*99999999999", ":1:1", "at most 1000000"),
        ("# nothing", "", "no cycle"),
    ],
)
def test_errors_have_a_place_and_a_cause(run_file, text, place, cause):
    with pytest.raises(InputError) as error:
        run_file(text)
    assert f"run.txt{place}: " in str(error.value)
    assert cause in str(error.value)
