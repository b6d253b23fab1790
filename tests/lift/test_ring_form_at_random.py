"""Random specs, most of them nearly symmetric: a ring form, if there is one, means what the spec means."""

from random import Random

import spot

from parasynth.architectures.lift.proof.ring_form import ring_form
from parasynth.frontend import parse_spec
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth_hdl.model.formula import all_of
from parasynth_hdl.model.grounding import ground

N = 3


def shape(random, depth):
    """A formula in which `{0}` is a process and `{1}` the next."""
    if not depth:
        every = f"({random.choice('&|').join(f'g[{k}]' for k in range(N))})"
        leaves = ["g[{0}]", "g[{0}]", "r[{0}]", "g[{1}]", "s", "g[0]", every, "(exists k: r[k])"]
        return random.choice(["", "!"]) + random.choice(leaves)
    operator = random.choice(["&", "|", "|", "->", "U", "X"])
    left = "" if operator == "X" else shape(random, random.randrange(depth))
    return f"({left} {operator} {shape(random, depth - 1)})"


def random_spec(random):
    body = random.choice(["G ", "G ", ""]) + shape(random, random.randint(1, 2))
    processes = random.choice([range(N), range(N), range(1, N), range(N - 1)])
    lines = [f"guarantee {body.format(k, (k + 1) % N)};" for k in processes]
    random.shuffle(lines)
    return parse_spec(f"machine m; param n = {N}; input r[n], s; output g[n]; {' '.join(lines)}")


def meaning(spec):
    return to_spot(ground(all_of(each.formula for each in spec.properties), N))


def test_a_ring_form_is_equivalent_to_its_spec():
    random = Random(1)
    pairs = [(spec, ring_form(spec)) for spec in (random_spec(random) for _ in range(400))]
    found = [(spec, as_ring) for spec, as_ring in pairs if as_ring is not None]
    assert 100 < len(found) < 380
    for spec, as_ring in found:
        assert spot.are_equivalent(meaning(spec), meaning(as_ring)), spec.properties
