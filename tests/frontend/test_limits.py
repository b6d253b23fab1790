import pytest

from parasynth.frontend import formula_spec, parse_spec, read_spec
from parasynth_hdl import limits
from parasynth_hdl.errors import InputError
from tests.support.reading import grounded, refusal, tlsf
from tools.fuzzing.readers import DEFAULT_FOLDERS, READERS, fuzz, samples_in

DEEP = 100_000


def machine(formula, n=2):
    return f"machine m; param n = {n}; input a, b, r[n]; guarantee {formula};"


def in_tlsf(formula, definitions=""):
    return tlsf(f"INPUTS {{ a; b }} GUARANTEE {{ {formula} }}", definitions)


@pytest.mark.parametrize(
    "reader",
    [
        lambda formula: parse_spec(machine(formula)),
        lambda formula: parse_spec(in_tlsf(formula), "x.tlsf"),
        lambda formula: parse_spec("[INPUT_VARIABLES] a; [GUARANTEES] " + formula.replace("a", "a_0"), "x.ltl"),
        lambda formula: formula_spec(formula, ["a"], None),
    ],
    ids=["spec", "tlsf", "party", "formula"],
)
@pytest.mark.parametrize(
    "formula", ["(" * DEEP + "a" + ")" * DEEP, "X " * DEEP + "a", "a -> " * DEEP + "a"], ids=["()", "X", "->"]
)
def test_deep_nesting_is_refused(reader, formula):
    with pytest.raises(InputError, match="nested deeper than the limit"):
        reader(formula)


def test_nesting_far_beyond_the_call_stack_is_read():
    assert grounded(parse_spec(machine("(" * 10_000 + "a" + " & b)" * 10_000))) == ["a & b"]
    countdown = "f(k) = k == 0 : a otherwise : f(k - 1)"
    assert grounded(parse_spec(in_tlsf("f(9000)", countdown), "x.tlsf")) == ["a"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (machine("X " * limits.MAX_DEPTH + "a"), "nested deeper than the limit"),
        (machine("a W[10000000000000] b"), "larger than the limit"),
        (machine(f"X[{'9' * 5000}] a"), "larger than the limit"),
        (machine("a", n=limits.MAX_SIZE + 1), f"n must be 1 to {limits.MAX_SIZE}"),
        (machine("forall i, j, k, m: r[i] | r[j] | r[k] | r[m]", n=200), "the quantifiers expand beyond the limit"),
        (f"machine m; input v[{limits.MAX_WIDTH + 1}];", "a bus has 1 to"),
        (in_tlsf("&&[0 <= i < 1000000000] a"), "expands beyond the limit"),
        (in_tlsf("1 IN {0, 1 .. 1000000000}"), "expands beyond the limit"),
        (in_tlsf("X[f(2)] a", "f(k) = f(k * k)"), "larger than the limit"),
        (in_tlsf("f(99) == {}", "f(k) = k == 0 : {} otherwise : {f(k - 1)}"), "sets are nested deeper"),
    ],
    ids=lambda value: value[:30],
)
def test_past_a_limit(text, cause):
    assert cause in str(refusal(text, "case"))


def test_a_file_that_is_too_large(tmp_path):
    (tmp_path / "big.spec").write_bytes(b" " * (limits.MAX_SPEC_BYTES + 1))
    with pytest.raises(InputError, match="larger than the limit of 16 MiB"):
        read_spec(tmp_path / "big.spec")


def test_errors_stop_at_their_limit():
    assert len(refusal("machine m;" + "guarantee x;" * 500).diagnostics) == limits.MAX_ERRORS


def test_damaged_files_are_read_or_refused():
    campaign = fuzz(samples_in(DEFAULT_FOLDERS), count=2400, seed=1)
    assert not campaign.failures, [failure.report for failure in campaign.failures.values()]
    assert set(campaign.read) == set(campaign.refused) == set(READERS)
