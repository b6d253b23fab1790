"""A long run of `X` is treated as the count that it spells out."""

import random

from parasynth_hdl.model.formula import always, atom, delayed, iff, next_step, until
from parasynth_hdl.unrolling import rolled, unrolled
from tests.support.command import parasynth, write_spec


def test_only_a_long_run_is_rolled():
    a, y = atom("a"), atom("y")
    assert rolled(always(iff(a, next_step(y, 200)))) is always(iff(a, delayed(y, 200)))
    assert rolled(short := next_step(a, 20)) is short


def test_writing_it_out_gives_the_formula_back():
    rng = random.Random(0)
    for _ in range(50):
        formulas = [atom("a"), atom("b")]
        for _ in range(4):
            formulas.append(next_step(rng.choice([iff, until])(*rng.sample(formulas, 2)), rng.randrange(70)))
        assert unrolled(rolled(formulas[-1]), "the test") is formulas[-1]


def test_a_delay_line_is_built(tmp_path):
    spec = write_spec(tmp_path, f"machine d; semantics mealy; input a; output y; guarantee G (a <-> {'X ' * 200}y);")
    done = parasynth("build", spec, cwd=tmp_path)
    assert done.returncode == 0 and "200 latches" in done.stdout
