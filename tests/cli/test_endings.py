"""However a run ends, it says why, leaves no process, and spoils no earlier output."""

import functools
import json
import os
import re
import resource
import signal
import subprocess
import sys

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


@pytest.mark.parametrize(("formula", "code"), [("G b", 0), ("G (b <-> X a)", 1), ("G (", 2)])
@pytest.mark.parametrize("closed", [[2], [0, 2]])
def test_a_closed_stderr_changes_no_exit_code(formula, code, closed):
    words = ["synth", "-v", "-f", formula, "--outs", "b"]
    assert parasynth(*words, preexec_fn=lambda: [os.close(each) for each in closed]).returncode == code


@pytest.mark.parametrize("words", [["synth", "-q", "-f", "G b", "--outs", "b"], ["--version"], ["synth", "--help"]])
def test_a_closed_stdout_is_an_output_that_cannot_be_written(words):
    done = parasynth(*words, preexec_fn=lambda: os.close(1))
    assert (done.returncode, done.stderr) == (2, "parasynth: cannot write the result: Bad file descriptor\n")


@pytest.mark.parametrize("size", [0, 8192])
def test_a_limit_on_the_size_of_files_is_named(size, tmp_path):
    done = parasynth("build", SPECS / "rr_registered.spec", cwd=tmp_path, preexec_fn=limit(resource.RLIMIT_FSIZE, size))
    assert done.returncode in (2, 3)
    assert re.search("ulimit -f|File too large", done.stdout + done.stderr)
    assert not list(tmp_path.glob("build/*"))


def test_a_parent_that_ignores_its_children_does_not_hand_that_down(tmp_path):
    ignore = functools.partial(signal.signal, signal.SIGCHLD, signal.SIG_IGN)
    assert parasynth("build", SPECS / "simple_arbiter.spec", cwd=tmp_path, preexec_fn=ignore).returncode == 0


@pytest.mark.parametrize("module", ["typing", "argparse", "dd"])
def test_ctrl_c_while_a_module_loads_gives_one_line(module):
    script = f"""
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.modules.pop("{module}", None)
sys.addaudithook(lambda event, args: event == "import" and args[0] == "{module}" and os.killpg(0, signal.SIGINT))
from parasynth.cli.main import main
main(["build", "{SPECS / "simple_arbiter.spec"}"])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, start_new_session=True)
    assert (done.returncode, done.stderr) == (130, "parasynth: interrupted\n")
