import pytest

from parasynth.check.rtl.equivalence import Mismatch
from parasynth_hdl.component.value_lanes import ValueLanes
from tests.support.command import SPECS
from tests.support.rtl import prove_component
from tests.support.stored_designs import stored_design

# It takes long to synthesize, so tests/hdl/test_examples.py proves the one that it has built.
EXAMPLES = sorted(path for path in SPECS.iterdir() if path.name != "ahb.spec")


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_amaranth_component_of_an_example_equals_its_netlist(path, shipped_design):
    design = shipped_design(path)
    prove_component(design, design.spec.size or 5)


def test_a_wrong_component_is_caught(monkeypatch):
    rotate = ValueLanes.rotate
    monkeypatch.setattr(ValueLanes, "rotate", lambda self, vector, offset: rotate(self, vector, -offset))
    with pytest.raises(Mismatch):
        prove_component(stored_design("ring"), 3)
