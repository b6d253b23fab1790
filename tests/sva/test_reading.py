from parasynth.frontend import read_spec
from parasynth_hdl.model.spec import Kind
from tests.support.command import SPECS


def test_generate_loops_over_n_become_quantifiers():
    spec = read_spec(SPECS / "round_robin.sv")
    assert spec.kind is Kind.RING and not spec.moore
    assert {each.label: repr(each.formula) for each in spec.properties} == {
        "mutex": "forall i: forall j: !(i == j) -> G !(grant[i] & grant[j])",
        "no_waste": "G ((exists i: req[i]) -> (exists i: grant[i]))",
        "asked": "forall i: G (grant[i] -> req[i])",
        "fair": "forall i: G (req[i] -> F (grant[i] | !req[i]))",
    }
