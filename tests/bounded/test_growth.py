import pytest

from parasynth.architectures.fixed_size import machine_problem
from parasynth.check.findings import Status
from parasynth.check.formulas import check_formulas
from parasynth.engines.bounded.jobs import grown
from parasynth.engines.game.quick import quick_win
from parasynth.frontend import parse_spec
from parasynth.options import Options
from parasynth.runtime.deadline import NEVER
from parasynth.verdict import Verdict

PORTS = "machine pulse; input go, long; output busy, late;"
SHORT = "guarantee !busy & G (!busy -> (go <-> X busy)) & G F !busy;"
LONG = "guarantee G (!busy & go & long -> X X busy & X X X (busy & late));"


@pytest.fixture(scope="module")
def seed():
    return quick_win(machine_problem(parse_spec(f"{PORTS} {SHORT}"))).controllers[0]


def test_a_machine_for_fixed_inputs_grows_the_states_that_the_others_need(seed):
    problem = machine_problem(parse_spec(f"{PORTS} {SHORT} {LONG}"))
    (controller,) = grown(problem, Options(engine="sat"), seed, {"long": False}).controllers
    assert (seed.states, controller.states) == (2, 4)
    (finding,) = check_formulas(controller.circuit, (), {"all": problem.formula}, NEVER)
    assert finding.status is Status.HOLDS


def test_growth_keeps_to_max_states(seed):
    problem = machine_problem(parse_spec(f"{PORTS} {SHORT} {LONG}"))
    assert grown(problem, Options(engine="sat", max_states=3), seed, {"long": False}).verdict is Verdict.UNKNOWN
