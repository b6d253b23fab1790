"""Random formulas about the past, read as specs, against their meaning computed directly in Python."""

import itertools
import random

import pytest

from parasynth.frontend import parse_spec
from parasynth_hdl.errors import InputError
from parasynth_hdl.model.formula import Op, fold, postorder
from parasynth_hdl.model.grounding import ground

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


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("prev(m) == 1", lambda before, now, then: before == 1),
        ("stable(m)", lambda before, now, then: before == now),
        ("(X m) != m", lambda before, now, then: then != now),
        ("prev(m) < (X m)", lambda before, now, then: before < then),
        ("m >= n - 1", lambda before, now, then: now == 1),
        ("forall i: a[prev(m)] -> i <= m", None),
    ],
)
def test_an_index_signal_in_other_cycles(text, meaning):
    spec = parse_spec(f"ring h; input a[n], b; output m = index i: a[i]; guarantee {text}; guarantee X ({text});")
    rng = random.Random(1)
    for run in (random_run(rng) for _ in range(40)):
        m = each(lambda first, second: second and not first)(run["a[0]"], run["a[1]"])
        for cycle, written in enumerate(spec.properties):
            before = earlier(m)[cycle]
            expected = (
                meaning(before, m[cycle], m[cycle + 1]) if meaning else m[cycle] or not run[f"a[{before:d}]"][cycle]
            )
            assert values_on(ground(written.formula, 2), run | {"m[0]": m})[0] == expected
