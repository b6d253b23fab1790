"""Seeded random pipelines: a view that is unrealizable must never belong to a network that has machines."""

import random

from parasynth.architectures.network.search import network_problem
from parasynth.engines.bounded.encoding.ltl import ltl_encoding
from parasynth.engines.bounded.encoding.query import Query, new_backend
from parasynth.engines.ctl.partial_information import partial_views
from parasynth.engines.ctl.relaxation import centralised
from parasynth.engines.game.quick import quick_win
from parasynth.frontend import parse_spec
from parasynth.verdict import Verdict


def random_pipeline(rng):
    def relation(first, second):
        late = " X" * rng.randrange(3)
        return f"G ({rng.choice(first)} {rng.choice(['->', '<->', '<->'])}{late} {rng.choice(second)})"

    front, back = (rng.choice(["moore", "mealy"]) for _ in range(2))
    assumption = f"assume {relation('ab', 'ab')};" if rng.random() < 0.4 else ""
    return parse_spec(f"""network pipe; input a, b; local w; output y;
        process front: {front} reads {rng.choice(["a", "a", "a, b"])} drives w;
        process back: {back} reads {rng.choice(["w", "w", "w, b"])} drives y;
        {assumption} guarantee {relation("aab", "y")}; guarantee {relation("aw", "wy")};""")


def verdicts(seed):
    """Whether it has machines of two states each, and whether a view refutes it."""
    problem = network_problem(random_pipeline(random.Random(seed)))
    (composition,) = problem.compositions
    views = partial_views(centralised(problem, composition), composition)
    refuted = any(quick_win(view).verdict is Verdict.UNREALIZABLE for _, view in views)
    return Query(ltl_encoding(problem, True), (2, 2), new_backend("sat")).backend.solve(), refuted


def test_no_network_is_both_built_and_refuted():
    seen = {verdicts(seed) for seed in range(24)}
    assert (True, True) not in seen
    assert {(True, False), (False, True)} <= seen
