"""The families of templates that show each cutoff tight: the answer changes exactly at the bound."""

import pytest

from parasynth.architectures.guarded.proof import cutoffs
from parasynth.architectures.guarded.proof.requirements import requirements
from parasynth.check.guarded.checker import Checker
from parasynth.frontend import parse_spec
from parasynth.logic.proof.guarded import Fairness
from parasynth.runtime.deadline import NEVER
from parasynth_hdl.model.spec import Guards, Role
from tests.support.guarded import claims_of

SIZES = pytest.mark.parametrize("k", [3, 4])


def each(line, first, last):
    return " ".join(line.format(i=i, next=i + 1) for i in range(first, last + 1))


def sizes_with_a_run(text, fairness, up_to):
    spec = parse_spec(text)
    ((case,),) = (requirement.cases for requirement in requirements(spec, Role.GUARANTEE))
    checker = Checker(spec, spec.written, NEVER)
    return [n for n in range(1, up_to + 1) if checker.run_with(case.formula, 1, n, fairness)]


def first_deadlocks(text, fairness):
    claims = claims_of(text, fairness)
    return claims["no global deadlock"].fails_at, claims["no local deadlock"].fails_at


def climbing(k):
    """A worker leaves a state only while another stays there."""
    return each("move b{i} -> b{next} if some in b{i};", 1, k - 1)


@SIZES
def test_disjunctive_property_without_fairness(k):
    text = f"""
    guarded disjunctive t; output done, two[n], three[n];
    guarantee forall i: E (F three[i] & FG (two[i] & done));
    template a; {each("state a{i};", 1, k + 1)} state end: done;
      {each("move a{i} -> a{next} if some in b{i};", 1, k)} move a{k + 1} -> end if some in b3;
    template b[n]; state b1; state b2: two; state b3: three; {each("state b{i};", 4, k)}
      move b1 -> b2 if some in b1; move b1 -> b3 if some in b1; move b3 -> b1 if some in a{k + 1};
      {each("move b{i} -> b{next} if some in b{i};", 3, k - 1)} move b{k} -> b{k} if some in b{k};
    """
    bound = cutoffs.property_cutoff(Guards.DISJUNCTIVE, k, 1, Fairness.NONE)
    assert sizes_with_a_run(text, Fairness.NONE, bound + 1) == [bound, bound + 1] == [k + 2, k + 3]


@SIZES
def test_disjunctive_property_with_fairness(k):
    text = f"""
    guarded disjunctive t; output done; guarantee E F done;
    template a; {each("state a{i};", 1, k)} state a{k + 1}: done;
      {each("move a{i} -> a{next} if some in b{i};", 1, k)} move a{k + 1} -> a{k + 1};
    template b[n]; {each("state b{i};", 1, k)} {climbing(k)} {each("move b{i} -> b{i} if some in b{i};", 1, k)}
    """
    bound = cutoffs.property_cutoff(Guards.DISJUNCTIVE, k, 1, Fairness.UNCONDITIONAL)
    assert sizes_with_a_run(text, Fairness.UNCONDITIONAL, bound + 1) == [bound, bound + 1] == [2 * k, 2 * k + 1]


@SIZES
def test_disjunctive_deadlock_without_fairness_needs_a_guard_that_the_figure_lacks(k):
    """The cutoff grows with |B| only if the short cut from the first state is guarded like the others."""
    text = f"""
    guarded disjunctive t; output unused[n];
    template a; state a; move a -> a;
    template b[n]; {each("state b{i};", 1, k)} {climbing(k)} {each("move b{i} -> b{i};", 1, k - 1)}
      {each(f"move b{{i}} -> b{k} if some in b{k};", 2, k - 1)}
    """
    assert first_deadlocks(f"{text} move b1 -> b{k};", "none") == (None, 1)
    assert first_deadlocks(f"{text} move b1 -> b{k} if some in b{k};", "none") == (None, k)


@SIZES
def test_disjunctive_deadlock_with_fairness(k):
    last = k - 1
    text = f"""
    guarded disjunctive t; output unused[n];
    template a; {each("state a{i};", 1, last)} state a_rests; move a_rests -> a_rests;
      {each("move a{i} -> a{next} if some in b{i};", 1, last - 1)} move a{last} -> a1 if some in b{last};
      {each("move a{i} -> a_rests;", 1, last)}
    template b[n]; {each("state b{i};", 1, last)} state b_rests; move b_rests -> b_rests if some in a_rests;
      {climbing(last)} {each("move b{i} -> b{i} if some in b{i}; move b{i} -> b_rests;", 1, last)}
    """
    assert first_deadlocks(text, "strong") == (None, 2 * k - 1)
    assert cutoffs.local_deadlock_cutoff(Guards.DISJUNCTIVE, k, Fairness.STRONG) == 2 * k - 1


def test_conjunctive_property_without_fairness():
    text = """
    guarded conjunctive t; output b[n]; guarantee forall i: E F b[i];
    template a; state a; move a -> a if none in b1;
    template w[n]; state b0; state b1: b; move b0 -> b0; move b0 -> b1;
    """
    assert sizes_with_a_run(text, Fairness.NONE, 3) == [2, 3]
    assert cutoffs.property_cutoff(Guards.CONJUNCTIVE, 2, 1, Fairness.NONE) == 2


def test_conjunctive_property_with_fairness():
    text = """
    guarded conjunctive t; output up, home[n]; guarantee near: forall i: E FG (home[i] -> up);
    template a; state a0; state a1: up; move a0 -> a1; move a1 -> a0;
    template b[n]; state b0: home; state b1; state b2;
      move b0 -> b1 if none in b1; move b1 -> b2 if none in a1; move b2 -> b0 if none in b2;
    """
    assert sizes_with_a_run(text, Fairness.UNCONDITIONAL, 3) == [1]
    assert claims_of(text, "unconditional")["near"].fails_at == 2


@SIZES
@pytest.mark.parametrize("fairness", ["none", "strong"])
def test_conjunctive_deadlock(k, fairness):
    returns = " ".join(each(f"move b{i} -> b0 if none in b{{i}};", 1, k - 1) for i in range(1, k))
    text = f"""
    guarded conjunctive t; output unused[n];
    template a; state a; {each("move a -> a if none in b{i};", 1, k - 1)}
    template b[n]; {each("state b{i};", 0, k - 1)} {each("move b0 -> b{i};", 1, k - 1)} {returns}
    """
    assert first_deadlocks(text, fairness) == (2 * k - 2, None)
    assert cutoffs.global_deadlock_cutoff(Guards.CONJUNCTIVE, k) == 2 * k - 2
