"""Runs the jobs of bounded synthesis in the test's own process, and has the checker confirm their machines."""

from parasynth.engines.problem import Outcome
from parasynth.verdict import Verdict
from parasynth_hdl.tables import machine_controller
from tests.support.games import assert_confirmed


def outcomes(jobs):
    return [job.function(*job.args) for job in jobs]


def assert_machine_confirmed(problem, found):
    (machine,) = found.machines
    assert_confirmed(problem, Outcome(Verdict.REALIZABLE, "sat", (machine_controller(machine),)))
