"""A real Dask scheduler and workers on the loopback address, started as the manual says."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client

from parasynth.runtime.deadline import NEVER
from parasynth.runtime.jobs import Job
from parasynth.runtime.race import race
from tests.support.command import ROOT, SPECS, parasynth, write_spec
from tests.support.jobs import count_to, is_gone, pid_in, spin, stall_the_first_time, wait_for

DASK = Path(sys.executable).with_name("dask")
LOCAL_ONLY = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{probe.getsockname()[1]}"


@pytest.fixture(scope="module")
def cluster():
    address = free_address()
    scheduler = [DASK, "scheduler", "--port", address.rpartition(":")[2], *LOCAL_ONLY]
    worker = [DASK, "worker", address, "--nthreads", "1", "--no-nanny", *LOCAL_ONLY]
    settings = {"env": os.environ | {"PYTHONPATH": str(ROOT)}, "stderr": subprocess.DEVNULL}
    processes = [subprocess.Popen(command, **settings) for command in (scheduler, worker, worker)]
    try:
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_more_jobs_than_threads_all_run_and_the_losers_are_ended(cluster, tmp_path):
    losers = [Job(f"endless {i}", spin, (tmp_path / str(i),)) for i in range(3)]
    with race([*losers, Job("count", count_to, (2,))], NEVER, 1, cluster) as reports:
        stream = iter(reports)
        assert [next(stream).value, next(stream).value] == [1, 2]
        pids = [pid_in(tmp_path / str(i)) for i in range(3)]
    assert wait_for(lambda: all(map(is_gone, pids)))


def test_the_command_gives_both_verdicts_on_a_cluster(cluster, tmp_path):
    built = parasynth("build", SPECS / "simple_arbiter.spec", "-n", 2, "--cluster", cluster, "--json", cwd=tmp_path)
    assert (built.returncode, json.loads(built.stdout)["check"]) == (0, "holds")
    oracle = write_spec(tmp_path, "machine m; input a; output b; guarantee G (b <-> X a);")
    assert parasynth("synth", oracle, "--cluster", cluster).stdout.startswith("UNREALIZABLE")


@pytest.mark.parametrize(
    ("name", "states"), [("loop_arbiter", [4]), ("sender_receiver", [1, 4]), ("guarded_mutex", [2])]
)
def test_the_other_architectures_find_their_least_machines_on_a_cluster(cluster, name, states):
    done = parasynth("synth", SPECS / f"{name}.spec", "--minimal", "--cluster", cluster, "--json")
    assert json.loads(done.stdout)["states"] == states


def test_the_job_of_a_killed_worker_runs_again_on_another(cluster, tmp_path):
    with race([Job("stalls", stall_the_first_time, (tmp_path / "pid",))], NEVER, 1, cluster) as reports:
        stream = iter(reports)
        os.kill(next(stream).value, signal.SIGKILL)
        assert next(stream).value == "answer"
    assert wait_for(lambda: is_gone(pid_in(tmp_path / "pid")))


def test_an_address_where_nothing_listens_is_named():
    address = free_address()
    done = parasynth("synth", SPECS / "simple_arbiter.spec", "--cluster", address)
    assert done.returncode == 2
    assert f"cannot reach a Dask scheduler at {address}" in done.stderr
