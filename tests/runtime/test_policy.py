"""The flags choose one policy, and nothing else does."""

import itertools

import pytest

from parasynth.options import ENGINES, Options
from parasynth.policy import Effort, Policy, Slot
from parasynth.runtime.deadline import NEVER, Deadline
from parasynth.switches import SWITCHES
from tests.support.command import SPECS, parasynth

RELEASED = """hub localising strengthening modular incremental-rings single-state decomposition polishing
symmetry-breaking input-classes lazy-transitions local-search size-probes input-sample shared-witness
guarded-counterexamples selector fixed-size lift explanation warnings"""


def test_no_flag_gives_the_default():
    assert Options().policy == Policy()


def test_every_released_name_can_still_be_switched_off():
    assert set(RELEASED.split()) <= set(SWITCHES)


@pytest.mark.parametrize("engine", ENGINES)
def test_an_engine_is_left_whatever_is_switched_off(engine):
    for minimal, bound in itertools.product((False, True), (None, 3)):
        policy = Options(engine, minimal, bound, without=frozenset(SWITCHES)).policy
        assert (policy.games is not None) == (engine in ("auto", "game"))
        assert (policy.bounded is not None) == (engine != "game")


@pytest.mark.parametrize("flags", [{"minimal": True}, {"max_states": 4}, {"engine": "sat"}, {"engine": "smt"}])
def test_a_count_of_states_is_about_one_whole_machine(flags):
    policy = Options(**flags).policy
    assert not (policy.lift or policy.splitting or policy.timers or policy.known_state)


def test_a_delay_grows_with_the_size_up_to_its_limit():
    slot = Slot(delay=1.0, scale=10, power=2, longest=20.0)
    assert [slot.delay_at(size) for size in (0, 20, 1000)] == [1.0, 5.0, 20.0]


def test_only_an_effort_that_stretches_follows_a_long_timeout():
    long = Deadline.after(1e6)
    assert Effort(2.0).deadline(long).remaining_work == Effort(2.0, stretches=True).deadline(NEVER).remaining_work == 2
    assert Effort(2.0, stretches=True).deadline(long).remaining_work > 1e6


def test_synth_prints_the_circuit_that_build_writes(tmp_path):
    def gates(text):
        return [line for line in text.partition("\nc\n")[0].splitlines() if line != "REALIZABLE"]

    spec = SPECS / "simple_arbiter.spec"
    assert parasynth("build", spec, "-o", tmp_path).returncode == 0
    assert gates(parasynth("synth", spec, "--aiger").stdout) == gates(next(tmp_path.glob("*.aag")).read_text())
