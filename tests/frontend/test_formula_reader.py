import pytest
import spot

from parasynth.frontend import formula_spec
from parasynth.logic.proof.spot_bridge import to_spot
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import all_of, implies
from parasynth_hdl.model.spec import Direction, Role


def whole(spec):
    return implies(*(all_of(p.formula for p in spec.with_role(role)) for role in (Role.ASSUME, Role.GUARANTEE)))


def ports(spec):
    return [[signal.name for signal in spec.with_direction(way)] for way in (Direction.INPUT, Direction.OUTPUT)]


@pytest.mark.parametrize(
    "text",
    [
        "GFa -> GFb & G(a => Xc)",
        "a -> b <-> c",
        "a <-> b -> c",
        "a | b xor c & a U b",
        "a U b M c W a R b",
        "[]<>a /\\ ~b \\/ ()c V a",
        "a * b + !c ^ 1 --> FALSE",
        "X[2]a & F[1:2]b & G[1..2]c & X[!]a",
        'G("a b" <=> X1) & a=0 & Xb=1',
        "F!a & XXb & GF(c)",
    ],
)
def test_a_formula_means_what_it_does_to_spot(text):
    assert spot.are_equivalent(to_spot(whole(formula_spec(text, ["a"], None))), spot.formula(text))


def test_either_list_is_inferred_and_unused_names_stay():
    assert ports(formula_spec("G(a & b -> c)", ["z", "b"], None)) == [["z", "b"], ["a", "c"]]
    assert ports(formula_spec("G(a & b -> c)", None, ["c"])) == [["a", "b"], ["c"]]
    assert ports(formula_spec("GF c", [], None)) == [[], ["c"]]
    assert ports(formula_spec("i1 U (o1 & i2)", ["/^i/"], None)) == [["i1", "i2"], ["o1"]]


def test_listed_names_are_not_split_into_operators():
    spec = formula_spec("G(Go -> FFin) & X1 & Fo", ["Go", "X1"], ["Fin", "o"])
    assert repr(whole(spec)) == "G (Go -> F Fin) & X1 & F o"
    assert ports(formula_spec("G(Go -> F Fin)", ["Go"], None)) == [["Go"], ["Fin"]]


def test_a_doubtful_split_is_announced():
    spec = formula_spec("a -> Gnt", ["a"], None)
    assert ports(spec) == [["a"], ["nt"]]
    assert "'Gnt' is read as 'G nt'" in str(*spec.warnings)


@pytest.mark.parametrize(
    ("text", "ins", "outs", "message"),
    [
        ("a", None, None, "needs --ins or --outs"),
        ("a U b", ["a"], ["a", "b"], "'a' is in both"),
        (
            "req U grnt",
            ["req"],
            ["grant"],
            "<formula>:1:7: 'grnt' is in neither --ins nor --outs; did you mean 'grant'",
        ),
        ("G(a -> ", ["a"], None, "<formula>:1:7: expected a formula"),
        ("a b", ["a"], None, "<formula>:1:3: expected an operator"),
        ("a", ["/(/"], None, "no regular expression"),
    ],
)
def test_refusals(text, ins, outs, message):
    with pytest.raises(InputError) as raised:
        formula_spec(text, ins, outs)
    assert message in str(raised.value)
