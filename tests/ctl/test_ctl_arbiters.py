import pytest

from parasynth.architectures.fixed_size import machine_problem
from parasynth.engines.ctl.encoding import ctl_encoder
from parasynth.frontend import read_spec
from parasynth.verdict import Verdict
from tests.support.command import SPECS
from tests.support.ctl import machine, states, synthesized


def arbiter(name, n=None):
    return read_spec(SPECS / f"{name}_arbiter.spec", {"n": n} if n else {})


@pytest.mark.parametrize(
    ("name", "n", "least"),
    [("res", 3, 5), ("loop", 2, 4), ("postp", 3, 4), ("postp", 4, 5), ("prio", 2, 5), ("user", None, 5)],
)
def test_least_sizes(name, n, least):
    result = synthesized(arbiter(name, n), minimal=True)
    assert (states(result), result.minimal) == ([least], True)


@pytest.mark.parametrize(("name", "n"), [("res", 4), ("loop", 3), ("prio", 3)])
def test_seven_states_are_enough(name, n):
    assert states(synthesized(arbiter(name, n), max_states=7)) == [7]


def test_the_reduction_scales_to_eight_clients():
    assert synthesized(arbiter("res", 8), ctl="ltl", engine="game").verdict is Verdict.REALIZABLE


@pytest.mark.parametrize("method", ["direct", "aht"])
def test_a_sample_of_the_inputs_serves_where_all_are_too_many(method):
    spec = machine("G (r[3] & r[7] -> F g)", "AG EFG !g", "EF (r[0] & r[11] & !g & X !g)", inputs="r[12]")
    encoding = ctl_encoder(method, sampled=True)(machine_problem(spec), False)
    assert len(encoding.alphabets[0].letters) < 20
    assert not encoding.exact
    assert synthesized(spec, ctl=method).verdict is Verdict.REALIZABLE
