import time

import pytest

from parasynth.runtime import race as races
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.runtime.jobs import Job, Standing
from parasynth.runtime.race import at_a_glance, isolated, ordered_race
from parasynth.runtime.work import PER_SECOND, chances, spend, spent
from tests.support.jobs import spin


def toil(work, sleep=0.0):
    """Answers after that many seconds of work, and of sleep."""
    for _ in range(10):
        time.sleep(sleep / 10)
        spend(round(work * PER_SECOND / 10))
    return work


def toil_for_ever():
    while True:
        toil(0.1, 0.01)


def winner(jobs, workers=2, deadline=NEVER):
    with chances() as causes, ordered_race(jobs, deadline, workers) as reports:
        return next((report.job for report in reports if not report.ended), None), causes


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("slowed", ["a", "b"])
@pytest.mark.parametrize(
    ("work", "settings", "expected"),
    [
        (1, {}, "b"),
        (2, {}, "a"),
        (3, {"weight": 2}, "b"),
        (1, {"delay": 1.5}, "a"),
        (1, {"standing": Standing.LAST}, "a"),
    ],
)
def test_the_least_work_wins_whichever_job_is_slowed(work, settings, expected, slowed, workers):
    a = Job("a", toil, (2, 0.1 * (slowed == "a")))
    b = Job("b", toil, (work, 0.1 * (slowed == "b")), **settings)
    assert winner([a, b], workers) == (expected, [])


def test_a_race_inside_a_job_counts_the_work_up_to_its_answer():
    def nested(sleep):
        before = spent()
        winner([Job("endless", toil_for_ever), Job("finite", toil, (1, sleep))])
        return spent() - before

    assert [isolated("outer", NEVER, nested, sleep) for sleep in (0, 0.3)] == [PER_SECOND] * 2


@pytest.mark.parametrize(("work", "sleep", "expected"), [(0.9, 0.3, "job"), (1.1, 0, None)])
def test_a_budget_is_in_work_and_not_in_time(work, sleep, expected):
    assert winner([Job("job", toil, (work, sleep))], deadline=NEVER.allowing(1)) == (expected, [])


def test_giving_up_on_a_job_that_counts_nothing_is_reported(monkeypatch):
    monkeypatch.setattr(races, "_PATIENCE_SECONDS", 0.1)
    name, causes = winner([Job("silent", spin), Job("finite", toil, (100,))])
    assert (name, causes) == ("finite", ["a time limit ended the wait for a solver that might have won (silent)"])


def test_nobody_waits_for_a_job_that_the_answer_rules_out():
    refuter = Job("refuter", time.sleep, (600,), ruled_out_by=lambda value: value == 2)
    assert winner([refuter, Job("finite", toil, (2,))]) == ("finite", [])


def test_an_urgent_value_does_not_wait_its_turn():
    jobs = [Job("stuck", time.sleep, (600,)), Job("last", toil, (2,), standing=Standing.LAST)]
    with chances() as causes, ordered_race(jobs, NEVER, 2, urgent=lambda value: value == 2) as reports:
        assert next(iter(reports)).job == "last"
    assert causes == ["a refutation was taken without waiting for the other solvers"]


def test_a_time_limit_inside_the_winner_is_reported():
    def impatient():
        with pytest.raises(TimeoutError):
            isolated("inner", Deadline.after(0.05), time.sleep, 600)

    name, (cause,) = winner([Job("outer", impatient)])
    assert name == "outer" and cause.startswith("a time limit ended a step")


def test_a_glance_leaves_no_trace():
    before = spent()
    with chances() as causes:
        assert [at_a_glance(0.05, NEVER, spin), at_a_glance(60, NEVER, toil, 2)] == [None, 2]
    assert (causes, spent()) == ([], before)
