"""However a run ends, it says why, leaves no process, and spoils no earlier output."""

import json
import os
import resource
import signal
import subprocess

import psutil
import pytest

from tests.support.command import COMMAND, ENDLESS, SPECS, parasynth, write_spec
from tests.support.jobs import is_gone, wait_for


@pytest.fixture
def endless_run(tmp_path):
    """A search that never ends, and its processes once the solvers are at work."""
    words = [*COMMAND, "synth", write_spec(tmp_path, ENDLESS), "--engine", "sat", "--minimal"]
    run = subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell starts its background jobs with Ctrl-C ignored, and the test run may be one.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    try:
        main = psutil.Process(run.pid)
        wait_for(lambda: len(main.children(recursive=True)) >= 2)
        yield run, main
    finally:
        run.kill()
        run.communicate()


@pytest.mark.parametrize(
    ("number", "code", "message"),
    [(signal.SIGINT, 130, "interrupted"), (signal.SIGTERM, 143, "terminated"), (signal.SIGKILL, -9, "")],
)
def test_a_signal_leaves_no_orphan(endless_run, number, code, message):
    run, main = endless_run
    solvers = main.children(recursive=True)
    (os.killpg if number == signal.SIGINT else os.kill)(run.pid, number)
    _, errors = run.communicate()
    assert run.returncode == code
    assert message in errors and "Traceback" not in errors
    assert wait_for(lambda: all(is_gone(solver.pid) for solver in solvers))


def test_a_crashed_solver_gives_unknown_and_the_cause(endless_run):
    run, main = endless_run
    (solver,) = main.children()
    solver.send_signal(signal.SIGSEGV)
    solver.resume()
    output, errors = run.communicate()
    assert run.returncode == 3
    assert output.startswith("UNKNOWN") and "crashed (Segmentation fault)" in output and "Traceback" not in errors


def test_the_time_limit_gives_unknown_and_the_flag_to_try(tmp_path):
    done = parasynth("synth", write_spec(tmp_path, ENDLESS), "--engine", "smt", "--timeout", 1, "--json")
    assert done.returncode == 3
    assert "--timeout" in json.loads(done.stdout)["reason"]


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    path = tmp_path_factory.mktemp("design") / "full.json"
    assert parasynth("synth", SPECS / "full_arbiter.spec", "-o", path).returncode == 0
    return path


def limit(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


def test_running_out_of_memory_is_named(design, tmp_path):
    done = parasynth(
        "emit", design, "-n", 65536, "-o", tmp_path / "x.aag", preexec_fn=limit(resource.RLIMIT_DATA, 60 << 20)
    )
    assert done.returncode == 3
    assert "memory" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_write_that_fails_halfway_keeps_the_earlier_file(design, tmp_path):
    (tmp_path / "x.aag").write_text("earlier")
    done = parasynth("emit", design, "-n", 64, "-o", tmp_path / "x.aag", preexec_fn=limit(resource.RLIMIT_FSIZE, 1000))
    assert done.returncode == 2
    assert "x.aag: cannot write it: File too large" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("x.aag", "earlier")]


def test_a_full_disk_under_stdout_is_named():
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [*COMMAND, "synth", "-f", "G b", "--outs", "b"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr.splitlines()[-1]) == (
        2,
        "parasynth: cannot write the result: No space left on device",
    )


def test_a_quiet_build_leaves_nothing_on_stderr(tmp_path):
    done = parasynth("build", SPECS / "simple_arbiter.spec", "--quiet", cwd=tmp_path)
    assert (done.returncode, done.stderr) == (0, "")
