"""Random formulas on fixed templates: what an argument proves, the netlists must have at every size tried."""

import random
from dataclasses import replace

import pytest

from parasynth.architectures.ring.proof.cutoffs import as_properties
from parasynth.architectures.ring.proof.demands import demands_of
from parasynth.architectures.ring.proof.hub_proof import prove_by_hub
from parasynth.architectures.ring.proof.seats import SEATS
from parasynth.architectures.table import check_sizes
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.formula import atom
from parasynth_hdl.model.spec import Role
from tests.support.rings import RCV, SIGNALS, handmade, random_formula, ring_spec

REQ = atom("req")


def on_request(spec):
    """A process that finds its request high when the token comes grants until the request falls."""
    wait = {RCV & REQ: "grant", RCV & ~REQ: "send", ~RCV: "idle"}
    states = {"idle": ("", wait), "grant": ("tok grant", {REQ: "grant", ~REQ: "send"}), "send": ("tok snd", wait)}
    return handmade(spec, states, ("send", "idle"))


def proved_conjuncts_hold(seed, timing, count=40):
    rng = random.Random(seed)
    assumptions = ["assume forall i: G F !req[i];", f"assume {random_formula(rng, 2)};"]
    lines = [f"prove {rng.choice(('', 'G ', 'G F '))}{random_formula(rng, 3)};" for _ in range(count)]
    design = on_request(ring_spec(f"timing {timing};", SIGNALS, *assumptions, *lines))
    demands = demands_of(design.spec, design.spec.with_role(Role.PROVE), SEATS)
    proved = prove_by_hub(design, demands, NEVER, 1).local_guarantees
    spec = replace(design.spec, properties=(*design.spec.with_role(Role.ASSUME), *as_properties(proved)))
    for claim in check_sizes(design, (1, 2, 3, 4), NEVER, 1, against=spec):
        assert claim.checked == (1, 2, 3, 4), (claim.label, spec.properties)
    return len(proved)


@pytest.mark.parametrize("timing", ["synchronous", "interleaving", "asynchronous"])
def test_what_the_hub_proves_holds_on_the_netlists(timing):
    assert sum(proved_conjuncts_hold(seed, timing) for seed in range(2)) > 3
