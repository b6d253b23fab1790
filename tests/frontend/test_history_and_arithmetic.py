"""Random expressions, read as specs, against their meaning computed directly in Python."""

import itertools
import random

import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.aig import HIGH, LOW, Aig
from parasynth_hdl.model.formula import Op, fold, postorder
from parasynth_hdl.model.grounding import ground

NUMBERS = "machine m; input a[3], b[2], c;"


def holds(formula, bits):
    return Aig().encode(ground(formula, 1), {name: HIGH if high else LOW for name, high in bits.items()}) == HIGH


def random_number(rng, depth):
    """In the spec's syntax, and in Python's."""
    if not depth:
        return (rng.choice(["a", "b", "c", "a", "b", "3", "5"]),) * 2
    (x, px), (y, py) = random_number(rng, depth - 1), random_number(rng, rng.randrange(depth))
    symbol, k = rng.choice("+-*+-"), rng.choice([1, 2, 4])
    return rng.choice(
        [
            *[(f"({x} {symbol} {y})", f"({px} {symbol} {py})")] * 4,
            (f"(c ? {x} : {y})", f"({px} if c else {py})"),
            (f"({x} % {k})", f"({px} % {k})"),
            (f"({x} / {k})", f"({px} // {k})"),
            (f"({x} << 2)", f"({px} << 2)"),
            (f"({x} >> {k})", f"({px} >> {k})"),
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
    rng = random.Random(seed)
    for _ in range(25):
        (x, px), (y, py) = random_number(rng, 2), random_number(rng, 2)
        symbol = rng.choice(["==", "!=", "<", "<=", ">", ">="])
        spec = parse_spec(f"{NUMBERS} output y[4] = {x} + c; guarantee {x} + c {symbol} {y};")
        for a, b, c in itertools.product(range(8), range(4), range(2)):
            values = {"a": a, "b": b, "c": c}
            bits = {"c": c} | {f"{name}[{k}]": values[name] >> k & 1 for name in "ab" for k in range(3)}
            assert holds(spec.properties[0].formula, bits) == eval(f"{px} + c {symbol} {py}", values), (x, symbol, y)
            wired = sum(holds(bit, bits) << k for k, bit in enumerate(spec.signal("y").wiring.bits))
            assert wired == eval(f"({px} + c) % 16", values), x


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
        formula = ground(parse_spec(f"{header} input r[n], m[n]; guarantee {text};").properties[0].formula, n)
        for r, m in itertools.product(itertools.product((0, 1), repeat=n), repeat=2):
            bits = {f"{name}[{i}]": each[i] for name, each in (("r", r), ("m", m)) for i in range(n)}
            assert holds(formula, bits) == COUNTS[text](r, m), (n, r, m)


# A run is a prefix and then a loop. It is unrolled so often that any history repeats with the loop.
LOOP, LENGTH = 3, 24


def later(values):
    return [*values[1:], values[-LOOP]]


def earlier(values):
    return [False, *values[:-1]]


def until(left, right, weak):
    values = [weak] * LENGTH
    for _ in range(LENGTH + 1):
        values = [y or (x and then) for x, y, then in zip(left, right, later(values), strict=True)]
    return values


def since(left, right):
    return list(itertools.accumulate(zip(left, right, strict=True), lambda s, p: p[1] or (p[0] and s), initial=False))[
        1:
    ]


def each(function):
    return lambda *operands: list(map(function, *operands))


NOT, YES, NO = each(lambda x: not x), [True] * LENGTH, [False] * LENGTH
BOOLEAN = {"!{}": NOT, "({} & {})": each(min), "({} | {})": each(max), "({} -> {})": each(lambda x, y: y or not x)}
PAST = {
    "prev({})": earlier,
    "prev({}, 2)": lambda x: earlier(earlier(x)),
    "rose({})": lambda x: each(lambda now, before: now and not before)(x, earlier(x)),
    "fell({})": lambda x: each(lambda now, before: before and not now)(x, earlier(x)),
    "stable({})": lambda x: each(lambda now, before: now == before)(x, earlier(x)),
    "once({})": lambda x: since(YES, x),
    "historically({})": lambda x: NOT(since(YES, NOT(x))),
    "({} since {})": since,
}
FUTURE = {
    "(X {})": later,
    "(F {})": lambda x: until(YES, x, False),
    "(G {})": lambda x: until(x, NO, True),
    "({} U {})": lambda x, y: until(x, y, False),
    "({} W {})": lambda x, y: until(x, y, True),
    "({} R {})": lambda x, y: NOT(until(NOT(x), NOT(y), False)),
}
MEANING = {
    Op.NOT: NOT,
    Op.AND: each(lambda *xs: all(xs)),
    Op.OR: each(lambda *xs: any(xs)),
    Op.IMPLIES: BOOLEAN["({} -> {})"],
    Op.IFF: each(lambda x, y: x == y),
    Op.TRUE: lambda: YES,
    Op.FALSE: lambda: NO,
    **dict(zip((Op.NEXT, Op.EVENTUALLY, Op.ALWAYS, Op.UNTIL, Op.WEAK_UNTIL, Op.RELEASE), FUTURE.values(), strict=True)),
}


def random_formula(rng, depth, operators):
    """Its text, and its values on a run."""
    if not depth:
        name = rng.choice(["a[0]", "a[1]", "b"])
        return name, lambda run: run[name]
    pattern = rng.choice(list(operators))
    inner = BOOLEAN | PAST if pattern in PAST else operators
    parts = [random_formula(rng, rng.randrange(depth), inner) for _ in range(pattern.count("{}"))]
    return pattern.format(*(text for text, _ in parts)), lambda run: operators[pattern](*(f(run) for _, f in parts))


def values_on(formula, run):
    return fold(formula, lambda node, args: run[node.name] if node.op is Op.ATOM else MEANING[node.op](*args))


def with_hidden_signals(spec, run):
    run = dict(run)
    hidden = [(signal, i) for signal in spec.signals if signal.definition for i in range(1 + signal.per_process)]
    run |= {signal.bits(2)[i]: NO for signal, i in hidden}
    while True:
        before = dict(run)
        for signal, i in hidden:
            values = values_on(ground(signal.definition[0], 2, {"i": i}), run)
            run[signal.bits(2)[i]] = earlier(values) if signal.register else values
        if run == before:
            return run


def random_run(rng):
    def bit():
        prefix, loop = ([rng.random() < 0.5 for _ in range(LOOP)] for _ in range(2))
        return prefix + loop * (LENGTH // LOOP - 1)

    return {name: bit() for name in ("a[0]", "a[1]", "b")}


@pytest.mark.parametrize("seed", range(4))
def test_history_keeps_its_meaning_as_future_formulas_and_as_registers(seed):
    rng, with_registers = random.Random(seed), set()
    for _ in range(60):
        text, meaning = random_formula(rng, 4, BOOLEAN | PAST | FUTURE)
        if rng.random() < 0.6:
            text, meaning = f"G {text}", lambda run, body=meaning: until(body(run), NO, True)
        indexed = "forall j: " + text.replace("a[0]", "a[j]").replace("a[1]", "a[j + 1]")
        spec = parse_spec(f"ring h; input a[n], b; guarantee {text}; guarantee {indexed};")
        with_registers.add(bool(spec.registers))
        for _ in range(6):
            run = random_run(rng)
            swapped = run | {"a[0]": run["a[1]"], "a[1]": run["a[0]"]}
            found = [values_on(ground(p.formula, 2), with_hidden_signals(spec, run))[0] for p in spec.properties]
            assert found == [meaning(run)[0], meaning(run)[0] and meaning(swapped)[0]], text
    assert with_registers == {False, True}


@pytest.mark.parametrize("seed", range(4))
def test_history_in_a_guarded_system_keeps_its_meaning_without_next(seed):
    rng, accepted = random.Random(seed), 0
    operators = {key: value for key, value in (BOOLEAN | PAST | FUTURE).items() if "X" not in key and "2" not in key}
    for _ in range(120):
        text, meaning = random_formula(rng, 4, operators)
        text, meaning = f"G {text}", lambda run, body=meaning: until(body(run), NO, True)
        try:
            (found,) = parse_spec(f"guarded conjunctive h; input a[n], b; guarantee {text};").properties
        except InputError as refusal:
            assert "however long a cycle lasts" in str(refusal)
            continue
        accepted += found.with_history is not None
        assert all(node.op is not Op.NEXT for node in postorder(found.formula))
        for run in (random_run(rng) for _ in range(8)):
            assert values_on(ground(found.formula, 2), run)[0] == meaning(run)[0], text
    assert accepted > 20


def test_history_of_two_processes_at_once():
    spec = parse_spec("ring h; input a[n], b; guarantee forall i, j where i != j: G (b -> prev(a[i] | !a[j]));")
    rng = random.Random(0)
    for run in (random_run(rng) for _ in range(200)):
        same = earlier(each(lambda x, y: x == y)(run["a[0]"], run["a[1]"]))
        expected = all(map(lambda b, ok: ok or not b, run["b"], same))
        assert values_on(ground(spec.properties[0].formula, 2), run)[0] == expected
