import ctypes
import logging
import os
import signal
import sys

import pytest
from dd import cudd

from parasynth.runtime.abc import run_abc
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.runtime.jobs import Fault, Job, JobFailed
from parasynth.runtime.progress import LOGGER
from parasynth.runtime.race import isolated, race
from parasynth_hdl.errors import InputError, Position
from tests.support.jobs import count_to, is_gone, pid_in, spin, wait_for


def test_a_generator_reports_each_value_and_then_its_end():
    with race([Job("count", count_to, (3,))], NEVER, 1) as reports:
        assert [(report.value, report.ended) for report in reports] == [
            (1, False),
            (2, False),
            (3, False),
            (None, True),
        ]


def test_an_endless_job_starves_no_other_and_is_ended_when_it_loses(tmp_path):
    jobs = [Job("endless", spin, (tmp_path / "pid",)), Job("quick", pid_in, (tmp_path / "pid",))]
    with race(jobs, NEVER, 1) as reports:
        winner = next(iter(reports))
    assert winner.job == "quick"
    assert is_gone(winner.value)


def test_the_jobs_of_a_loser_end_with_it(tmp_path):
    nested = Job("outer", isolated, ("inner", NEVER, spin, tmp_path / "pid"))
    with race([nested, Job("quick", pid_in, (tmp_path / "pid",))], NEVER, 2) as reports:
        inner = next(iter(reports)).value
    assert wait_for(lambda: is_gone(inner))


def test_pausing_a_job_cannot_get_the_callers_process_group_hung_up():
    assert isolated("group", NEVER, os.getpgrp) != os.getpgrp()


def test_a_delayed_job_starts_at_once_when_nothing_else_is_left():
    jobs = [Job("first", int, ("1",)), Job("late", int, ("2",), delay=1e6)]
    with race(jobs, NEVER, 2) as reports:
        assert [report.value for report in reports if not report.ended] == [1, 2]


def test_the_deadline_holds_inside_a_native_call():
    with pytest.raises(TimeoutError, match="sleeper reached the time limit"):
        isolated("sleeper", Deadline.after(0.2), ctypes.PyDLL(None).pause)


def test_a_large_value_arrives_whole():
    assert isolated("large", NEVER, bytes, 5_000_000) == bytes(5_000_000)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "solver was killed, probably because memory ran out"),
        (lambda: os.kill(os.getpid(), signal.SIGTERM), r"solver crashed \(Terminated\)"),
        (lambda: os._exit(7), r"solver crashed \(exit code 7\)"),
        (lambda: bytes(1 << 60), "solver ran out of memory"),
    ],
)
def test_a_broken_job_tells_its_cause(function, message):
    with pytest.raises(JobFailed, match=message):
        isolated("solver", NEVER, function)


def test_bad_input_keeps_its_place_across_the_process_boundary():
    def refuse():
        raise InputError("no such signal", Position("a.spec", 3, 7))

    with pytest.raises(InputError, match="a.spec:3:7: no such signal"):
        isolated("reader", NEVER, refuse)


def test_abc_reads_and_writes_files_in_memory():
    and_gate = b"aig 3 2 0 1 1\n6\n\x02\x02"
    run = run_abc("read_aiger {source}; write_aiger {copy}", {"source": and_gate}, ["copy"])
    assert run.files["copy"].startswith(and_gate)


def test_a_fault_in_one_job_ends_its_race_and_those_around_it(tmp_path):
    def inner():
        with race([Job("endless", spin, (tmp_path / "inner",)), Job("buggy", len, (1,))], NEVER, 2) as reports:
            return list(reports)

    jobs = [Job("endless", spin, (tmp_path / "outer",)), Job("inner", inner)]
    with (
        pytest.raises(Fault, match="buggy met a fault.*TypeError"),
        race(jobs, NEVER, 2) as outer,
    ):
        list(outer)


def test_an_error_inside_a_solver_is_a_warning_and_its_rivals_go_on(capfd):
    def beyond_its_limits():
        LOGGER.addHandler(logging.StreamHandler(sys.stderr))
        cudd.BDD().var("undeclared")

    with race([Job("game", beyond_its_limits), Job("rival", int, ("2",))], NEVER, 1) as reports:
        assert [report.value for report in reports if not report.ended] == [2]
    assert "game failed inside dd (ValueError" in capfd.readouterr().err
