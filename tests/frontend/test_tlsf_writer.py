import pytest

from parasynth.architectures.fixed_size import machine_problem
from parasynth.frontend import parse_spec
from parasynth.frontend.tlsf_writer import tlsf_text
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import always, atom, automaton, next_step, release, until, weak_until, xor
from tests.support.reading import grounded

A, B, C = map(atom, "abc")


def again(inputs, outputs, obligations, moore=False):
    return parse_spec(tlsf_text('a "name"', inputs, outputs, moore, obligations), "written.tlsf")


@pytest.mark.parametrize("moore", [False, True])
def test_a_problem_reads_back_the_same(moore):
    assumed, wanted = (always(A | next_step(B)),), (until(A & ~B, release(C, weak_until(atom("v[1]"), A))),)
    problem = machine_problem(again(["a", "b"], ["v[0]", "v[1]", "c"], [(assumed, wanted)], moore))
    assert (problem.interface.inputs, problem.interface.outputs) == (("a", "b"), ("v[0]", "v[1]", "c"))
    assert bool(problem.interface.moore) == moore
    assert [(each.assumptions, each.guarantees) for each in problem.obligations] == [(assumed, wanted)]


def test_each_obligation_keeps_its_own_assumptions():
    assert grounded(again(["a"], ["b", "c"], [([A], [B]), ([], [xor(B, C)])])) == ["a -> b", "!(b <-> c)"]


def test_names_that_tlsf_cannot_spell_stay_distinct():
    bits = ["d[0][1]", "d_0_1", "G", "IN", "w.0", "r[0]", "r_0", "9", "x[1]"]
    spec = again(bits, [], [([], [atom(bit) for bit in bits])])
    assert grounded(spec) == [signal.name for signal in spec.signals]
    assert len(set(grounded(spec))) == len(bits)


def test_shared_subformulas_are_not_copied_exponentially():
    formula = A
    for _ in range(60):
        formula = until(formula, next_step(formula))
    assert again(["a"], [], [([], [formula])]).properties[0].formula is formula


def test_an_automaton_is_refused():
    with pytest.raises(InputError, match="cannot express an automaton"):
        tlsf_text("m", ["a"], [], False, [([], [automaton("HOA: v1", [A])])])
