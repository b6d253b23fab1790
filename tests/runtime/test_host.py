"""`parasynth.synthesize` inside someone's program, whatever that program does."""

import logging
import os
import subprocess
import sys

import psutil
import pytest

import parasynth
from parasynth.runtime.interpreter import in_new_interpreter
from parasynth.runtime.jobs import Fault, JobFailed
from tests.support.command import ENDLESS, SPECS, write_spec
from tests.support.jobs import is_gone, wait_for

ARBITER = SPECS / "simple_arbiter.spec"
HOSTS = {
    "a thread that logs": """
logging.basicConfig(level=logging.INFO, filename=os.devnull)
logging.getLogger().addHandler(logging.StreamHandler(open(os.devnull, "w")))
def chatter():
    while True:
        logging.info("x" * 10_000)
threading.Thread(target=chatter, daemon=True).start()
""",
    "ignored children": "signal.signal(signal.SIGCHLD, signal.SIG_IGN)",
    "closed streams": "os.closerange(0, 3); sys.stdin = sys.stdout = sys.stderr = None",
    "a default time-out for sockets": "import socket; socket.setdefaulttimeout(1e-6)",
}


def in_host(script, *words):
    start = "import logging, os, signal, sys, threading, parasynth\n"
    done = subprocess.run([sys.executable, "-c", start + script, *words], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("host", HOSTS)
def test_it_works_in_a_host_with(host, tmp_path):
    in_host(f"{HOSTS[host]}\nparasynth.synthesize(sys.argv[1]).save(sys.argv[2])", ARBITER, tmp_path / "design.json")
    assert (tmp_path / "design.json").exists()


def test_the_host_is_left_as_it_was():
    script = """
def settings():
    return [*map(signal.getsignal, signal.valid_signals())], sys.getrecursionlimit(), os.listdir("/proc/self/fd")
before = settings()
os.register_at_fork(after_in_child=lambda: os.write(2, b"forked"))
print(parasynth.synthesize(sys.argv[1]).verdict, settings() == before, {"dd", "spot", "pysat", "z3"} & set(sys.modules))
"""
    assert in_host(script, ARBITER) == "realizable True set()\n"


def test_threads_may_synthesize_side_by_side():
    script = """
from concurrent.futures import ThreadPoolExecutor
first, second = ThreadPoolExecutor().map(parasynth.synthesize, sys.argv[1:])
print(first.verdict, first.design.spec.name, second.verdict, second.design.spec.name)
"""
    output = in_host(script, ARBITER, SPECS / "rr_registered.spec")
    assert output == "realizable simple_arbiter realizable rr_registered\n"


def test_progress_and_warnings_reach_the_hosts_log(tmp_path, caplog):
    with caplog.at_level(logging.INFO, "parasynth"):
        result = parasynth.synthesize(write_spec(tmp_path, "machine m; input a; output b; guarantee G b;"))
    assert ("parasynth", logging.INFO, "synthesizing m") in caplog.record_tuples
    assert result.warnings and all(("parasynth", logging.WARNING, w) in caplog.record_tuples for w in result.warnings)


def test_a_spec_may_be_an_open_file_of_the_host():
    with ARBITER.open() as file:
        assert parasynth.synthesize(f"/dev/fd/{file.fileno()}").verdict == "realizable"


def test_the_solvers_end_with_a_host_that_is_killed(tmp_path):
    script = "import parasynth, sys; parasynth.synthesize(sys.argv[1], engine='sat')"
    with subprocess.Popen([sys.executable, "-c", script, write_spec(tmp_path, ENDLESS)]) as host:
        try:
            wait_for(lambda: len(psutil.Process(host.pid).children(recursive=True)) >= 3)
            solvers = psutil.Process(host.pid).children(recursive=True)
        finally:
            host.kill()
    assert wait_for(lambda: all(is_gone(each.pid) for each in solvers))


def test_large_values_cross_in_both_directions():
    data = os.urandom(1_000_000)
    assert in_new_interpreter("copy", "builtins:bytes", data) == data


@pytest.mark.parametrize(
    ("target", "error", "message"),
    [("os:_exit", JobFailed, r"job crashed \(exit code 7\)"), ("builtins:len", Fault, "job met a fault.*TypeError")],
)
def test_a_broken_interpreter_tells_its_cause(target, error, message):
    with pytest.raises(error, match=message):
        in_new_interpreter("job", target, 7)


@pytest.mark.parametrize("given", [{"n": "3"}, {"n": 2.5}, {"params": {"n": "3"}}, {"timeout": "3"}])
def test_an_argument_that_is_no_number_is_bad_input(given):
    with pytest.raises(parasynth.InputError, match="must be a .*number"):
        parasynth.synthesize(SPECS / "simple_arbiter.spec", **given)
