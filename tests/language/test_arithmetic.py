"""Random expressions, read as specs, against their meaning computed directly in Python."""

import functools
import itertools
import operator
import random

import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.model.formula import Op, fold
from parasynth_hdl.model.grounding import ground

NUMBERS = "machine m; input a[3], b[2], c;"


OPERATORS = {
    Op.TRUE: lambda: -1,
    Op.FALSE: lambda: 0,
    Op.NOT: operator.invert,
    Op.AND: lambda *xs: functools.reduce(operator.and_, xs),
    Op.OR: lambda *xs: functools.reduce(operator.or_, xs),
    Op.XOR: operator.xor,
    Op.IFF: lambda x, y: ~(x ^ y),
    Op.IMPLIES: lambda x, y: ~x | y,
}


def truth_table(formula, rows, n=1):
    """Its value for each row of bits. All rows are computed at once, one in each bit of an integer."""

    def combine(node, args):
        if node.op is Op.ATOM:
            return sum(row[node.name] << k for k, row in enumerate(rows))
        return OPERATORS[node.op](*args)

    table = fold(ground(formula, n), combine)
    return [table >> k & 1 for k in range(len(rows))]


def random_number(rng, depth):
    """In the spec's syntax, and in Python's."""
    if not depth:
        return (rng.choice(["a", "b", "c", "a", "b", "3", "5"]),) * 2
    (x, px), (y, py) = random_number(rng, depth - 1), random_number(rng, rng.randrange(depth))
    symbol, k = rng.choice("+-*+-"), rng.choice([1, 2, 3, 4, 10])
    return rng.choice(
        [
            *[(f"({x} {symbol} {y})", f"({px} {symbol} {py})")] * 4,
            (f"(c ? {x} : {y})", f"({px} if c else {py})"),
            (f"({x} % {k})", f"({px} % {k})"),
            (f"({x} / {k})", f"({px} // {k})"),
            (f"({x} << 2)", f"({px} << 2)"),
            (f"({x} >> {k})", f"({px} >> {k})"),
            (f"({x} << b)", f"({px} << b)"),
            (f"({x} >> b)", f"({px} >> b)"),
            ("{2{b, c}}", "((b << 1 | c) * 9)"),
            (f"(-{x})", f"(-{px})"),
            (f"({x} + c)[3:1]", f"(({px} + c) >> 1 & 7)"),
            (f"(({x} + c) ^ (a - b))", f"(({px} + c) ^ (a - b))"),
            ("(~a & {c, b})", "(~a & (c << 2 | b))"),
            ("count(a)", "a.bit_count()"),
            ("a[b]", "(a >> b & 1)"),
        ]
    )


@pytest.mark.parametrize("seed", range(4))
def test_arithmetic_is_exact_and_wraps_only_into_a_signal(seed):
    rng, values = random.Random(seed), list(itertools.product(range(8), range(4), range(2)))
    bits = [(name, place, k) for place, name in enumerate("ab") for k in range(3)]
    rows = [{"c": each[2]} | {f"{name}[{k}]": each[place] >> k & 1 for name, place, k in bits} for each in values]
    for _ in range(25):
        (x, px), (y, py) = random_number(rng, 2), random_number(rng, 2)
        symbol = rng.choice(["==", "!=", "<", "<=", ">", ">="])
        spec = parse_spec(f"{NUMBERS} output y[4] = {x} + c; guarantee {x} + c {symbol} {y};")
        compared, total = (eval(f"lambda a, b, c: {px} + c {rest}") for rest in (f"{symbol} {py}", ""))
        assert truth_table(spec.properties[0].formula, rows) == [compared(*each) for each in values], (x, symbol, y)
        for k, bit in enumerate(spec.signal("y").wiring.bits):
            assert truth_table(bit, rows) == [total(*each) >> k & 1 for each in values], x


COUNTS = {
    "count i: r[i] <= 2": lambda r, m: sum(r) <= 2,
    "count i: r[i] & !m[i] == 2": lambda r, m: sum(x and not y for x, y in zip(r, m, strict=True)) == 2,
    "3 > count i where i != 0: r[i]": lambda r, m: sum(r[1:]) < 3,
    "count(r | m) >= n - 1": lambda r, m: sum(map(max, r, m)) >= len(r) - 1,
    "count(r) != 3": lambda r, m: sum(r) != 3,
    "onehot(r)": lambda r, m: sum(r) == 1,
    "onehot0(r & ~m)": lambda r, m: sum(x and not y for x, y in zip(r, m, strict=True)) <= 1,
    "|r & ~&m": lambda r, m: any(r) and not all(m),
    "r == m": lambda r, m: r == m,
    "forall j: m[j] -> count i where i < j: r[i] < 2": lambda r, m: all(sum(r[:j]) < 2 for j in range(len(r)) if m[j]),
    "forall i: (r ^ (exists j where j < i: m[j]))[i]": lambda r, m: all(r[i] != any(m[:i]) for i in range(len(r))),
}


@pytest.mark.parametrize("text", COUNTS)
@pytest.mark.parametrize("fixed", [False, True])
def test_counts_and_reductions_at_every_size(text, fixed):
    for n in range(1, 5):
        header = f"machine c; param n = {n};" if fixed else "ring c;"
        (written,) = parse_spec(f"{header} input r[n], m[n]; guarantee {text};").properties
        pairs = list(itertools.product(itertools.product((0, 1), repeat=n), repeat=2))
        rows = [{f"{name}[{i}]": x[i] for name, x in zip("rm", pair, strict=True) for i in range(n)} for pair in pairs]
        assert truth_table(written.formula, rows, n) == [COUNTS[text](*pair) for pair in pairs], n
